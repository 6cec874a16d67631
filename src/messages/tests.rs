//! Messages applied to a terminal in memory.

use std::cell::Cell;

use uuid::Uuid;

use super::receipt::Verdict;
use super::*;
use crate::import::{Options, dcsa, edifact};
use crate::planner::{Budget, Strategy};
use crate::terminal::{
    Arrival, BlockRecord, BlockState, CallRecord, ContainerRecord, Known, Result, Search, Terminal, Truck,
};
use crate::yard::{Block, ContainerNumber};

const BOX: &str = "CSQU3054383";
const SHIP: &str = "TDT+20+031E+1+++++:::NORTH WIND";

#[derive(Default)]
struct BestFit(Cell<u128>);

impl Gate for BestFit {
    fn arrival_id(&self) -> Uuid {
        Uuid::from_u128(self.0.replace(self.0.get() + 1))
    }

    fn receive(&self, terminal: &mut Terminal, truck: &Truck, known: &Known) -> Result<Arrival> {
        terminal.arrive(truck, known, |request| (request.put_to(&Strategy::BestFit, &Budget::FULL), Search::FULL))
    }
}

/// One block, and calls 031E and 032E of the NORTH WIND.
struct Office {
    batch: Batch,
    gate: BestFit,
    lesser_role: Option<String>,
}

impl Office {
    fn open() -> Self {
        let mut terminal = Terminal::default();
        terminal.now = "2026-03-10T12:00:00Z".parse().unwrap();
        let layout = Block::plain(6, 2, 3);
        terminal.blocks.insert("A".into(), BlockState::new(BlockRecord::new("A", layout, terminal.now)));
        let calls = [("031E", 1), ("032E", 2)].map(|(voyage, serial)| {
            serde_json::from_value::<CallRecord>(serde_json::json!({
                "id": voyage, "serial": serial, "revision": Uuid::nil(), "status": "open", "vessel": "North Wind",
                "voyage": voyage, "departs_at": "2026-03-20T18:00:00Z", "blocks": ["A"], "stray_blocks": [],
                "ports": ["SGSIN", "NLRTM"], "loading_order": "stow_plan", "quay_cranes": 1, "tally": {},
            }))
            .unwrap()
        });
        for call in &calls {
            terminal.put_call(call.clone(), Default::default(), None).unwrap();
        }
        terminal.finish().unwrap();
        let held = terminal.calls.keys().cloned().collect();
        let batch = Batch::new(terminal, held, Directory::new(&calls), Remembered::default());
        Self { batch, gate: BestFit::default(), lesser_role: None }
    }

    fn apply(&mut self, (mut receipt, steps): (Receipt, Vec<Step>)) -> (Verdict, String) {
        for step in &steps {
            receipt.record(step.message, self.batch.apply(step, &mut Choices::default(), &self.gate).unwrap());
        }
        self.batch.flush().unwrap();
        let message = receipt.messages.remove(0);
        (message.outcome, message.detail)
    }

    /// One message, written at this hour of 9 March. `body` has a `'` between its segments.
    fn send(&mut self, kind: &str, bgm: &str, hour: u32, body: &str) -> (Verdict, String) {
        let segments = body.split('\'').count() + 4;
        let text = format!("UNH+1+{kind}:D:00B:UN'BGM+{bgm}'DTM+137:20260309{hour:02}00:203'{body}'UNT+{segments}+1'");
        let sending = Sending { lesser_role: self.lesser_role.clone(), dry_run: false, now: self.batch.terminal.now };
        self.apply(of_edifact(edifact::read(text.as_bytes(), &Options::default()).unwrap(), &sending))
    }

    fn book(&mut self, function: u32, hour: u32, count: u32) -> Verdict {
        let body = format!("RFF+BN:B1'{SHIP}'LOC+11+NLRTM'EQD+CN++22G1++2+5'EQN+{count}'MEA+AAE+G+KGM:12000");
        self.send("COPARN", &format!("11+D{hour}+{function}"), hour, &body).0
    }

    fn gate_in(&mut self, size: &str) -> (Verdict, String) {
        let body = format!(
            "{SHIP}'EQD+CN+{BOX}+{size}++2+5'RFF+BN:B1'DTM+7:202603100800:203'LOC+11+NLRTM'MEA+AAE+G+KGM:12000"
        );
        self.send("CODECO", "34+G1+9", 8, &body)
    }

    fn weigh(&mut self, hour: u32, kg: u32) -> Verdict {
        self.send("VERMAS", "749+V1+9", hour, &format!("EQD+CN+{BOX}'MEA+AAE+VGM+KGM:{kg}")).0
    }

    fn event(&mut self, members: &str) -> Verdict {
        self.apply(of_dcsa(dcsa::read(format!("{{{members}}}").as_bytes(), &Options::default()).unwrap())).0
    }

    fn booked(&self) -> u32 {
        self.batch.terminal.calls["031E"].record.tally.booked
    }

    fn standing(&self) -> Option<&ContainerRecord> {
        self.batch.terminal.containers.get(&BOX.parse::<ContainerNumber>().unwrap())
    }
}

#[test]
fn each_function_of_a_coparn_changes_the_booking_in_its_own_way() {
    let mut office = Office::open();
    let [original, add, delete, replace, cancel] = [9, 2, 3, 5, 1];

    for (hour, (function, count, booked)) in
        (1..).zip([(original, 4, 4), (add, 2, 6), (delete, 1, 5), (replace, 3, 3), (cancel, 1, 0)])
    {
        assert_eq!((office.book(function, hour, count), office.booked()), (Verdict::Applied, booked), "{function}");
    }
}

#[test]
fn a_repeat_changes_nothing_and_an_older_message_never_undoes_a_newer() {
    let mut office = Office::open();
    office.book(5, 10, 3);
    office.book(2, 11, 1);

    assert_eq!([office.book(2, 11, 1), office.book(9, 9, 8)], [Verdict::Unchanged, Verdict::Skipped]);
    assert_eq!(office.booked(), 4);
}

#[test]
fn a_sender_who_may_not_book_can_still_report_the_gate() {
    let mut office = Office { lesser_role: Some("gate".into()), ..Office::open() };

    assert_eq!([office.book(9, 1, 2), office.gate_in("22G1").0], [Verdict::Failed, Verdict::Applied]);
    assert_eq!(office.booked(), 0);
}

#[test]
fn a_message_for_no_open_call_fails_and_names_its_segment() {
    let body = "RFF+BN:B1'TDT+20+099W+1'LOC+11+NLRTM'EQD+CN++22G1++2+5";

    let (verdict, detail) = Office::open().send("COPARN", "11+D1+9", 1, body);

    assert_eq!(verdict, Verdict::Failed);
    assert!(detail.starts_with("segment 5 (TDT+20+099W+1): no open call"), "{detail}");
}

#[test]
fn the_newest_verified_weight_wins_before_the_gate_and_after_it() {
    let mut office = Office::open();
    let kg = |office: &Office| office.standing().unwrap().weight_kg.unwrap().kg();
    office.weigh(5, 21_000);
    office.gate_in("22G1");

    assert_eq!((office.weigh(4, 19_000), kg(&office)), (Verdict::Skipped, 21_000));
    assert_eq!((office.weigh(6, 23_000), kg(&office)), (Verdict::Applied, 23_000));
}

#[test]
fn a_load_list_corrects_the_boxes_that_stand_and_counts_the_others() {
    let mut office = Office::open();
    office.gate_in("22G1");
    let body = format!("{SHIP}'EQD+CN+{BOX}+22G1++2+5'LOC+11+SGSIN'EQD+CN+TSTU0000014+22G1++2+5");

    let (_, detail) = office.send("COPRAR", "45+L1+9", 9, &body);

    assert_eq!(detail, "2 listed, 1 corrected, 1 missing, 0 not listed");
    assert_eq!(office.standing().unwrap().port.as_ref().unwrap().as_str(), "SGSIN");
}

#[test]
fn a_retracted_event_takes_its_box_out_and_stays_retracted() {
    let mut office = Office::open();
    office.book(9, 1, 2);
    let gate_in = format!(
        r#""eventID": "E1", "equipmentEventTypeCode": "GTIN", "eventClassifierCode": "ACT", "emptyIndicatorCode": "LADEN",
        "equipmentReference": "{BOX}", "eventDateTime": "2026-03-10T08:00:00Z", "carrierBookingReference": "B1""#
    );

    assert_eq!((office.event(&gate_in), office.standing().is_some()), (Verdict::Applied, true));
    assert_eq!(office.event(r#""eventID": "E2", "retractedEventID": "E1""#), Verdict::Applied);
    assert_eq!((office.event(&gate_in), office.standing().is_some()), (Verdict::Skipped, false));
}

#[test]
fn a_reefer_that_a_load_list_marks_as_not_running_loses_its_plug() {
    for mark in ["FTX+ABS++117:ZZZ:184", "FTX+HAN++DRY"] {
        let mut office = Office::open();
        office.gate_in("45R1");
        assert!(office.standing().unwrap().cargo.reefer);

        office.send("COPRAR", "45+L1+9", 9, &format!("{SHIP}'EQD+CN+{BOX}+45R1++2+5'{mark}"));

        assert!(!office.standing().unwrap().cargo.reefer, "{mark}");
    }
}

#[test]
fn a_platform_that_comes_through_the_gate_gets_nothing_on_top() {
    let mut office = Office::open();

    office.gate_in("29P0");

    assert!(office.standing().unwrap().cargo.out_of_gauge);
}

#[test]
fn either_of_two_voyage_numbers_finds_the_call() {
    for voyages in ["TDT+20+LINE7+1'RFF+VON:031E", "RFF+VON:031E'TDT+20+LINE7+1", "TDT+20+031E+1'RFF+VON:LINE7"] {
        let mut office = Office::open();

        office.send("COPARN", "11+D1+9", 1, &format!("RFF+BN:B1'{voyages}'LOC+11+NLRTM'EQD+CN++22G1++2+5"));

        assert_eq!(office.booked(), 1, "{voyages}");
    }
}
