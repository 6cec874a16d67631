//! A move history in several files, as a terminal system's database writes it.

use chrono::Timelike;

use crate::import::{GateLog, LogReader, Options};

const HEADER: &str = "ime_time,ime_fm,ime_to,ime_ufv_gkey,ime_move_kind,iu_category,iu_freight_kind,\
    ret_nominal_length,ig_hazardous,iu_requires_power,ibcv_id,obcv_id,pod1_id\n";

fn row(day: u32, hour: u32, visit: u32, kind: &str, ship: &str) -> String {
    let way = match kind {
        "RECV" => "GATE,C4",
        "YARD" => "C4,Y-TRM-1",
        _ => "C4,GATE",
    };
    let visit = 7_100_000 + visit;
    format!("2026-03-{day:02} {hour:02}:00:00,{way},{visit},{kind},EXPRT,FCL,NOM40,0,0,T{visit},{ship},RTM\n")
}

fn read(files: &[&String]) -> GateLog {
    let mut reader = LogReader::default();
    for (week, rows) in files.iter().enumerate() {
        reader.add(&format!("{week}.csv"), format!("{HEADER}{rows}").as_bytes(), &Options::default()).unwrap();
    }
    reader.finish().unwrap()
}

fn arrivals() -> String {
    (0..60).map(|visit| row(2, 8 + visit / 10, visit, "RECV", "ALD7")).collect()
}

#[test]
fn a_box_that_comes_in_one_file_loads_in_another_whatever_their_order() {
    let loads: String = (0..58).map(|visit| row(9, 3 + visit / 20, visit, "LOAD", "ALD7")).collect();
    let rolled = row(16, 3, 58, "LOAD", "BIR2");
    let later = loads
        + &rolled
        + &row(9, 5, 59, "DLVR", "ALD7")
        + &row(9, 5, 99, "LOAD", "ALD7")
        + &row(9, 1, 3, "YARD", "ALD7");

    let log = read(&[&arrivals(), &later]);

    assert_eq!(log.entries.len(), 59);
    assert!(log.entries.iter().all(|logged| logged.loaded_at.is_some()));
    assert_eq!(log.entries.iter().filter(|logged| logged.voyage == "BIR2").count(), 1);
    assert_eq!(log.reading.left_out["a box that was taken back by road"], 1);
    assert_eq!(log.reading.left_out["a load with no arrival in the file"], 1);
    assert_eq!(read(&[&later, &arrivals()]).entries, log.entries);
    assert!(log.lacks_weights && log.reading.warnings.is_empty(), "{:?}", log.reading.warnings);
}

#[test]
fn rows_that_two_files_share_count_once() {
    let log = read(&[&arrivals(), &(arrivals() + &row(3, 8, 60, "RECV", "ALD7"))]);

    assert_eq!((log.entries.len(), log.reading.left_out["a repeat of an earlier row"]), (61, 60));
}

#[test]
fn times_that_are_cut_to_the_hour_are_spread_within_it() {
    let log = read(&[&arrivals()]);

    assert!(log.is_hourly);
    assert!(log.entries.iter().all(|logged| logged.arrived_at.hour() == 8 + (logged.origin.row - 2) / 10));
    assert!(!log.entries.is_sorted_by_key(|logged| logged.origin.row));
    assert!(!read(&[&arrivals().replacen("08:00", "08:01", 1)]).is_hourly);
}
