//! Any bytes give a sound list or a refusal.

#![no_main]

use std::io::{Cursor, Write};

use stackplan_fuzz::import::{
    LogReader, MoveLogReader, Options, OwnBlock, OwnCall, read_bookings, read_discharge_list, read_history, read_moves,
    read_stock, read_stow_plan,
};
use stackplan_fuzz::yard::BayNumbers;

libfuzzer_sys::fuzz_target!(init: let_the_reader_catch_panics(), |bytes: &[u8]| read(bytes));

fn read(bytes: &[u8]) {
    // A mutated zip fails its checksum at once, so XML is zipped here, to reach the ODS reader. Others stay bare.
    let is_bare = [&b"<Workbook"[..], b"<html", b"<table>"].iter().any(|start| bytes.starts_with(start));
    let zipped = (bytes.starts_with(b"<") && !is_bare).then(|| as_ods(bytes));
    let bytes = zipped.as_deref().unwrap_or(bytes);
    let notation = Some("{block}{bay}{row_letter}{tier}".into());
    let call = OwnCall { id: "V1".into(), voyage: "031E".into(), vessel: "Elm".into(), departs_at: Default::default() };
    let mut options = Options { time_zone: chrono_tz::Europe::Berlin, notation, ..Options::default() };
    let ports = ["NLRTM", "SGSIN"].iter().flat_map(|port| port.parse()).collect();
    let block = |id: &str, bay_numbers| OwnBlock { id: id.into(), notation: None, bay_numbers };
    match bytes.len() % 5 {
        0 | 1 => (options.call, options.block, options.ports) = (Some(call), Some("A1".into()), ports),
        2 => {
            options.yard = vec![block("A1", BayNumbers::Plain), block("S1", BayNumbers::OddEven)];
            (options.open_calls, options.served_ports) = (vec![call], ports);
        }
        _ => {}
    }
    if bytes.len().is_multiple_of(7) {
        let choices = ["column A=reference", "column C=position", "POD=ignore", "Weight=cell", "Size=expected_at"];
        options.columns = choices.iter().flat_map(|choice| choice.parse()).collect();
    }
    match bytes.len() % 9 {
        0 => _ = read_stock(bytes, &options),
        1 => assert!(
            read_history(bytes, &options).iter().flat_map(|list| &list.entries).all(|call| !call.arrivals.is_empty())
        ),
        2 => {
            let mut reader = LogReader::default();
            let log = ["one", "two"]
                .iter()
                .try_for_each(|name| reader.add(name, bytes, &options))
                .and_then(|()| reader.finish());
            assert!(log.iter().all(|log| log.entries.is_sorted_by_key(|entry| entry.arrived_at)));
        }
        3 => {
            assert!(read_stow_plan(bytes, &options).iter().flat_map(|list| &list.entries).all(|row| row.slot.count > 0))
        }
        4 => _ = read_discharge_list(bytes, &options),
        5 => assert!(
            read_moves(bytes, &options)
                .iter()
                .flat_map(|list| &list.entries)
                .all(|row| row.to.is_none() == row.kind.takes_away())
        ),
        6 => {
            let mut reader = MoveLogReader::default();
            _ = reader.add("one", bytes, &options).map(|()| reader.finish());
        }
        _ => {
            for entry in read_bookings(bytes, &options).iter().flat_map(|list| &list.entries) {
                assert!(!entry.reference.is_empty() && entry.count as usize >= entry.containers.len().max(1));
            }
        }
    }
}

/// libFuzzer aborts on any panic. Those of the workbook libraries are caught by design, so they may unwind.
fn let_the_reader_catch_panics() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        if !["calamine-", "cfb-"].iter().any(|library| file.contains(library)) {
            abort(panic);
        }
    }));
}

fn as_ods(content: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    zip.start_file("content.xml", stored).unwrap();
    zip.write_all(content).unwrap();
    zip.finish().unwrap().into_inner()
}
