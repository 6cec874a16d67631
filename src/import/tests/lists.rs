//! Stock lists, service histories and gate logs.

use super::{at, faults};
use crate::import::{Options, read_gate_log, read_history, read_stock};
use crate::yard::{Bay, Row, Slot, Tier};

const SLOT: Slot = Slot { bay: Bay(3), row: Row(2), tier: Tier(4) };

#[test]
fn a_position_is_three_columns_or_one_label() {
    let options = Options { notation: Some("{block}{bay}{row_letter}{tier}".into()), ..Options::default() };
    let positions = [("Block,Bay,Row,Tier", "A1,03,B,4"), ("Position", "A1-03-02-4"), ("Location", "A103B4")];
    for (headers, cells) in positions {
        let file = format!("number,length_ft,{headers}\nCSQU3054383,20,{cells}");
        let stock = read_stock(file.as_bytes(), &options).unwrap().entries.remove(0);
        assert_eq!((stock.block.as_deref(), stock.slot, stock.weight), (Some("A1"), SLOT, None), "{cells}");
    }
}

#[test]
fn stock_keeps_its_call_and_special_cargo() {
    let file = "Unit,Slot,ISO,Voyage,POD,VGM,IMDG\nCSQU3054383,3-2-4,45R1,031E,BEANR,21.5 t,3";
    let stock = read_stock(file.as_bytes(), &Options::default()).unwrap().entries.remove(0);
    assert_eq!((stock.voyage.as_deref(), stock.weight.unwrap().kg(), stock.block), (Some("031E"), 21_500, None));
    assert!(stock.cargo.reefer && stock.cargo.imo_class.is_some());
}

#[test]
fn two_boxes_in_one_slot_and_a_tier_of_zero_are_refused() {
    let file = "Container,Bay,Row,Tier,Size\nCSQU3054383,1,1,1,20\nAAAU0000060,1,1,1,20\nAAAU0000076,1,2,0,20";
    let found = faults(read_stock(file.as_bytes(), &Options::default()).unwrap_err());
    assert_eq!(found.iter().map(|fault| fault.origin.row).collect::<Vec<_>>(), [3, 4]);
}

#[test]
fn history_is_grouped_in_calls_oldest_first() {
    let file = "voyage,customer,expected_at,expected_until,arrived_at\n\
                031E,Alder,2026-02-09 08:00,2026-02-09 12:00,2026-02-09 13:10\n\
                030E,Elm,,,2026-02-03 09:00\n\
                030e,Alder,2026-02-02 08:00,,2026-02-02 07:00";
    let calls = read_history(file.as_bytes(), &Options::default()).unwrap().entries;
    let customers = calls.iter().map(|call| call.arrivals.iter().map(|arrival| arrival.customer.as_str()).collect());
    assert_eq!(customers.collect::<Vec<Vec<_>>>(), [vec!["Alder", "Elm"], vec!["Alder"]]);
    assert_eq!(calls[1].arrivals[0].expected_until, Some(at("2026-02-09T12:00:00Z")));
}

#[test]
fn a_gate_log_gives_its_export_arrivals_in_order_of_time() {
    let file = "Date,Time,In/Out,F/E,Voyage,Port,Size,Weight,ETD\n\
                14/02/2026,09:30,IN,F,031E,BEANR,40,21000,20/02/2026\n\
                14/02/2026,09:40,OUT,F,,,40,,\n\
                14/02/2026,09:50,IN,E,031E,BEANR,40,3800,\n\
                03/02/2026,16:05,IN,F,031e,ESALG,20,9000,";
    let log = read_gate_log(file.as_bytes(), &Options::default()).unwrap();
    let moves: Vec<_> = log.entries.iter().map(|entry| (entry.arrived_at, entry.voyage.as_str())).collect();
    assert_eq!(moves, [(at("2026-02-03T16:05:00Z"), "031E"), (at("2026-02-14T09:30:00Z"), "031E")]);
    assert_eq!(log.entries[1].departs_at, Some(at("2026-02-20T00:00:00Z")));
    assert_eq!(log.reading.sheets[0].skipped_rows.len(), 2);
}
