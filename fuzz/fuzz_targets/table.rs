//! Any bytes give a sound list or a refusal.

#![no_main]

use std::io::{Cursor, Write};

use stackplan_fuzz::import::{Options, OwnCall, read_bookings, read_gate_log, read_history, read_stock, read_stow_plan};

libfuzzer_sys::fuzz_target!(init: let_the_reader_catch_panics(), |bytes: &[u8]| read(bytes));

fn read(bytes: &[u8]) {
    // A mutated zip fails its checksum at once, so XML is zipped here, to reach the ODS reader. Excel's own stays bare.
    let zipped = (bytes.starts_with(b"<") && !bytes.starts_with(b"<Workbook")).then(|| as_ods(bytes));
    let bytes = zipped.as_deref().unwrap_or(bytes);
    let notation = Some("{block}{bay}{row_letter}{tier}".into());
    let call = OwnCall { id: "V1".into(), voyage: "031E".into(), vessel: "Elm".into(), departs_at: Default::default() };
    let (call, block) = (bytes.len() % 5 < 2).then(|| (call, "A1".into())).unzip();
    let options = Options { time_zone: chrono_tz::Europe::Berlin, notation, call, block, ..Options::default() };
    match bytes.len() % 6 {
        0 => _ = read_stock(bytes, &options),
        1 => assert!(
            read_history(bytes, &options).iter().flat_map(|list| &list.entries).all(|call| !call.arrivals.is_empty())
        ),
        2 => assert!(
            read_gate_log(bytes, &options).iter().all(|list| list.entries.is_sorted_by_key(|entry| entry.arrived_at))
        ),
        3 => assert!(read_stow_plan(bytes, &options).iter().flat_map(|list| &list.entries).all(|row| row.slot.count > 0)),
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
