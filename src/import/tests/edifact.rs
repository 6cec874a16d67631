//! What each EDIFACT message type gives.

use super::at;
use crate::import::edifact::{self, BoxFacts, Function, Message, Note, Order, Outcome, Transmission};
use crate::import::limits::{MAX_MESSAGES, MAX_SEGMENT_BYTES};
use crate::import::{CallIdentity, FileKind, ImportError, Options, file_kind};

pub const SHIP: &str = "TDT+20+031E+1++XYZ:172+++9321483:146::NORTH WIND'";
pub const BOX: &str = "EQD+CN+CSQU3054383+45G1++2+5'";

pub fn message(kind: &str, body: &str) -> String {
    format!("UNH+7+{kind}:D:00B:UN'{body}UNT+{}+7'", body.matches('\'').count() + 2)
}

pub fn interchange(messages: &[String]) -> String {
    format!("UNB+UNOC:3+XYZ+YARD+260501:0900+1'{}UNZ+{}+1'", messages.concat(), messages.len())
}

fn transmission(file: &str) -> Transmission {
    edifact::read(file.as_bytes(), &Options::default()).unwrap()
}

pub fn read(kind: &str, body: &str) -> Message {
    transmission(&interchange(&[message(kind, body)])).messages.remove(0)
}

pub fn order(kind: &str, body: &str) -> Order {
    match read(kind, body).outcome {
        Outcome::Order(order) => *order,
        other => panic!("{other:?}"),
    }
}

fn failure(kind: &str, body: &str) -> Note {
    match read(kind, body).outcome {
        Outcome::Failed(note) => note,
        other => panic!("{other:?}"),
    }
}

fn is_skipped(kind: &str, body: &str) -> bool {
    matches!(read(kind, body).outcome, Outcome::Skipped(_))
}

pub fn gate_in(details: &str) -> BoxFacts {
    order("CODECO", &format!("BGM+34+1+9'{SHIP}{BOX}{details}")).boxes.remove(0)
}

#[test]
fn the_boxes_of_a_booking_inherit_from_the_top_of_the_message() {
    let body = format!(
        "BGM+11+D1+5'RFF+ATX:K1'{SHIP}LOC+11+BEANR'NAD+CZ+4711++ALDER'\
         EQD+CN++22G1++2+5'EQN+4'MEA+AAE+EGW+KGM:17250'EQD+CN++4532++2+5'RFF+BN:K2'EQN+1:2'LOC+11+ESALG'"
    );
    let order = order("COPARN", &body);
    assert_eq!(order.function.value, Function::Replace);
    let boxes = order.boxes.iter().map(|facts| {
        let (booking, port) = (facts.booking.as_ref().unwrap(), facts.port.as_ref().unwrap());
        (booking.value.as_str(), port.value.as_str(), port.segment, facts.count.value, facts.reefer)
    });
    assert_eq!(boxes.collect::<Vec<_>>(), [("K1", "BEANR", 5, 4, None), ("K2", "ESALG", 13, 1, Some(true))]);
    assert_eq!(order.boxes[1].customer.as_deref(), Some("ALDER"));
    assert_eq!(order.call.unwrap().value.imo.as_deref(), Some("9321483"));
}

#[test]
fn a_release_of_empties_counts_only_its_full_exports() {
    assert!(is_skipped("COPARN", "BGM+12+D1+9'RFF+BN:K1'EQD+CN++22G1++2+4'"));
    assert!(is_skipped("COPARN", "BGM+108+D1+9'RFF+BN:K1'EQD+CN++22G1'"));
    assert!(is_skipped("COPARN", "BGM+12+D1+1'") && order("COPARN", "BGM+12+D1+1'RFF+BN:K1'").is_release);
    let order = order("COPARN", "BGM+12+D1+9'RFF+BN:K1'EQD+CN++22G1++2+4'EQD+CN++22G1++2+5'");
    assert_eq!((order.boxes.len(), order.skipped[0].segment), (1, 4));
}

#[test]
fn a_cancellation_needs_only_its_booking() {
    assert_eq!(order("COPARN", "BGM+11+D1+1'RFF+BN:K1'").booking.unwrap().value, "K1");
    assert!(failure("COPARN", "BGM+11+D1+1'").detail.contains("RFF+BN"));
}

#[test]
fn gate_outs_imports_empties_and_other_messages_are_skipped() {
    for (document, state) in [("36", "2+5"), ("111", "2+5"), ("34", "3+5"), ("109", "2+4")] {
        assert!(is_skipped("CODECO", &format!("BGM+{document}+1+9'EQD+CN+CSQU3054383+45G1++{state}'")));
    }
    assert!(is_skipped("BAPLIE", "BGM++1+9'"));
    assert!(is_skipped("COPRAR", &format!("BGM+43+1+9'{BOX}")));
}

#[test]
fn the_best_believable_weight_is_taken() {
    let weights = [
        ("G+KGM:9000|AET+KGM:9500|VGM+KGM:17250", 17_250),
        ("G+KGM:9000|EGW+TNE:17,25", 17_250),
        ("VGM+KGM:0|AET+LBR:38030", 17_250),
        ("T+KGM:3750|G+KGM:13500", 17_250),
        ("G+KGM:17250|T+KGM:17250", 17_250),
        ("G+KGM:400|T+KGM:2200", 2_600),
    ];
    for (measures, kg) in weights {
        let details: String = measures.split('|').map(|measure| format!("MEA+AAE+{measure}'")).collect();
        assert_eq!(gate_in(&details).weight.unwrap().kg(), kg, "{measures}");
    }
    let warnings = read("CODECO", &format!("BGM+34+1+9'{BOX}MEA+AAE+G+KGM:17250'MEA+AAE+T+KGM:3'")).warnings;
    assert_eq!(warnings[0].segment, 5);
}

#[test]
fn the_port_of_an_on_carriage_is_not_the_port_of_discharge() {
    assert_eq!(gate_in("TDT+30++1'LOC+11+FIHEL'").port, None);
    assert_eq!(gate_in("LOC+11+BEANR'TDT+30++1'LOC+11+FIHEL'").port.unwrap().value.as_str(), "BEANR");
}

#[test]
fn special_cargo_comes_from_temperatures_hazards_and_dimensions() {
    let special = gate_in("RNG+4+CEL:2:6'DGS+IMD+5.1+1479'DIM+9+CMT:::40'");
    assert!(special.reefer == Some(true) && special.out_of_gauge && special.imo_classes == ["5.1".parse().unwrap()]);
    let plain = gate_in("DIM+9+CMT:0:0:0.0'");
    assert!(plain.reefer.is_none() && !plain.out_of_gauge && plain.imo_classes.is_empty());
}

#[test]
fn dangerous_goods_mark_only_the_box_that_holds_them() {
    let body = format!("BGM+34+1+9'GID+1'SGP+AAAU0000060'DGS+IMD+3'{BOX}EQD+CN+AAAU0000060+22G1++2+5'");
    let classes: Vec<_> = order("CODECO", &body).boxes.iter().map(|facts| facts.imo_classes.first().copied()).collect();
    assert_eq!(classes, [None, "3".parse().ok()]);
}

#[test]
fn a_time_is_on_the_terminals_clocks_unless_it_has_a_zone() {
    let options = Options { time_zone: chrono_tz::Asia::Shanghai, ..Options::default() };
    for time in
        ["202605011600:203", "2605011600:201", "20260501160000:204", "202605011000?+02:303", "202605010800UTC:303"]
    {
        let file = message("CODECO", &format!("BGM+34+1+9'DTM+137:{time}'{BOX}"));
        let message = edifact::read(file.as_bytes(), &options).unwrap().messages.remove(0);
        assert_eq!(message.issued_at.map(|dated| dated.latest), Some(at("2026-05-01T08:00:00Z")), "{time}");
    }
}

#[test]
fn a_verified_weight_may_name_its_call_under_the_box() {
    let facts =
        order("VERMAS", &format!("BGM+749+1+9'{BOX}MEA+AAE+VGM+KGM:17250'TDT+20++1'RFF+VON:031E'")).boxes.remove(0);
    assert!(facts.verified);
    assert_eq!(facts.call.unwrap().value.voyage.as_deref(), Some("031E"));
}

#[test]
fn a_box_listed_twice_is_loaded_once() {
    let order = order("COPRAR", &format!("BGM+45+1+9'{SHIP}DTM+133:20260509:203'{BOX}TDT+10+OTHER'{BOX}"));
    assert_eq!((order.boxes.len(), order.departs_at), (1, Some(at("2026-05-09T00:00:00Z"))));
    assert_eq!(order.boxes[0].call.as_ref().unwrap().value.voyage.as_deref(), Some("031E"));
}

#[test]
fn a_failure_names_its_segment() {
    assert_eq!(failure("CODECO", "BGM+34+1+9'EQD+CN+CSQU30543+45G1++2+5'").segment, 3);
    assert_eq!(failure("CODECO", &format!("BGM+34+1+9'{BOX}DTM+7:202613450800:203'")).text, "DTM+7:202613450800:203");
    assert_eq!(failure("COPARN", "BGM+11+1+9'RFF+BN:K1'EQD+CN++22G1'EQN+many'").segment, 5);
    assert_eq!(failure("COPARN", "BGM+11+1+77'").segment, 2);
    assert_eq!(failure("CODECO", &format!("BGM+34+1+9'FTX+{}'{BOX}", "x".repeat(MAX_SEGMENT_BYTES))).segment, 3);
    assert_eq!(failure("VERMAS", &format!("BGM+749+1+9'{BOX}MEA+AAE+VGM+KGM:17'")).segment, 4);
}

#[test]
fn each_message_stands_alone_and_a_cut_off_one_fails() {
    let good = message("CODECO", &format!("BGM+34+1+9'{BOX}MEA+AAE+G+KGM:17250'"));
    let file = [&message("CODECO", ""), good.as_str(), &good[..good.find("50'").unwrap()]].concat();
    let outcomes: Vec<_> = transmission(&file).messages.into_iter().map(|message| message.outcome).collect();
    assert!(matches!(outcomes[..], [Outcome::Failed(_), Outcome::Order(_), Outcome::Failed(_)]));
}

#[test]
fn wrong_counts_and_missing_envelopes_are_warnings() {
    let miscounted = message("CODECO", &format!("BGM+34+1+9'{BOX}")).replace("UNT+4", "UNT+9");
    let read = transmission(&(interchange(std::slice::from_ref(&miscounted)).replace("UNZ+1", "UNZ+5") + &miscounted));
    assert!(read.warnings[0].contains("UNZ") && read.warnings[1].contains("no UNB"));
    assert!(read.messages.iter().all(|one| matches!(one.outcome, Outcome::Order(_)) && one.warnings.len() == 1));
}

#[test]
fn the_fingerprint_follows_sender_and_content_but_not_the_envelope() {
    let file = interchange(&[message("CODECO", &format!("BGM+34+1+9'{BOX}"))]);
    let fingerprint = |file: &str| transmission(file).messages.remove(0).fingerprint;
    assert_eq!(fingerprint(&file), fingerprint(&file.replace("0900+1", "1100+2").replace('\'', "'\r\n")));
    assert_ne!(fingerprint(&file), fingerprint(&file.replace("+XYZ+", "+ZYX+")));
    assert_ne!(fingerprint(&file), fingerprint(&file.replace("45G1", "22G1")));
}

#[test]
fn an_interchange_is_found_under_a_mail_header_or_inside_json() {
    let file = interchange(&[message("CODECO", &format!("BGM+34+1+9'{BOX}"))]);
    for wrapped in [format!("Subject: moves\n\n{file}"), serde_json::json!({"id": 1, "raw": file}).to_string()] {
        assert_eq!((file_kind(wrapped.as_bytes()), transmission(&wrapped).messages.len()), (FileKind::Edifact, 1));
    }
}

#[test]
fn a_file_with_no_message_or_too_many_is_refused() {
    let refusal = |file: &str| edifact::read(file.as_bytes(), &Options::default()).unwrap_err();
    assert!(matches!(refusal("Booking,POD"), ImportError::Unreadable(_)));
    assert!(matches!(refusal(&"UNH+'".repeat(MAX_MESSAGES + 1)), ImportError::TooLarge(_)));
}

#[test]
fn a_call_matches_on_its_voyage_and_one_mark_of_the_vessel() {
    let call = |voyage: &str, vessel: &str, imo: &str| {
        let [voyage, vessel, imo] = [voyage, vessel, imo].map(|text| (!text.is_empty()).then(|| text.to_owned()));
        CallIdentity { voyage, vessel, imo, ..CallIdentity::default() }
    };
    let ours = call("031E", "North Wind", "9321483");
    assert!(ours.matches(&call("031e", "NORTHWIND", "")) && ours.matches(&call("031E", "", "")));
    assert!(ours.matches(&call("031E", "N. WIND", "9321483")));
    assert!(!ours.matches(&call("031E", "SOUTH WIND", "")) && !ours.matches(&call("032E", "North Wind", "")));
}
