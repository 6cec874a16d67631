//! What EDIFACT segments mean where real senders differ.

use super::at;
use super::edifact::{BOX, SHIP, gate_in, interchange, message, order, read};
use crate::import::Options;
use crate::import::edifact::{self, Outcome};

fn warnings(details: &str) -> String {
    format!("{:?}", read("CODECO", &format!("BGM+34+1+9'{SHIP}{BOX}{details}")).warnings)
}

#[test]
fn only_an_overhang_is_out_of_gauge() {
    let qualifiers = (1..=16).filter(|qualifier| gate_in(&format!("DIM+{qualifier}+CMT:::40'")).out_of_gauge);
    assert_eq!(qualifiers.collect::<Vec<_>>(), [5, 6, 7, 8, 9, 13, 15, 16]);
}

#[test]
fn the_weight_of_goods_is_the_boxs_only_for_a_goods_item_and_for_want_of_another() {
    let kg = |details: &str| gate_in(details).weight.map(|weight| weight.kg());
    assert_eq!(kg("DGS+IMD+3+1263'FTX+AAD+++PAINT'MEA+AAE+G+KGM:1800'"), None);
    assert_eq!(kg("DGS+IMD+3+1263'MEA+AAE+VGM+KGM:18000'"), Some(18_000));

    let item = format!("BGM+34+1+9'{SHIP}GID+1'MEA+AAE+G+KGM:7000'GID+2'MEA+AAE+G+KGM:2000'{BOX}");
    let of_item = |own: &str| order("CODECO", &format!("{item}{own}")).boxes[0].weight.unwrap().kg();
    assert_eq!(["", "MEA+AAE+T+KGM:4000'", "MEA+AAE+G+KGM:20000'"].map(of_item), [9_000, 13_000, 20_000]);
    assert!(read("CODECO", &item).warnings[0].detail.contains("from its goods"));
}

#[test]
fn a_tare_that_makes_a_box_too_heavy_is_added_with_a_warning() {
    let details = |kg| format!("MEA+AAE+G+KGM:{kg}'MEA+AAE+T+KGM:3900'");
    assert_eq!(gate_in(&details(30_000)).weight.unwrap().kg(), 33_900);
    assert_eq!([30_000, 20_000].map(|kg| warnings(&details(kg)).contains("includes the tare")), [true, false]);
}

#[test]
fn every_class_of_a_box_counts() {
    let classes = gate_in("DGS+IMD+3:6.1+1263'DGS+IMD+8+1760'DGS+IMD+3+1170'").imo_classes;
    assert_eq!(classes.into_iter().map(String::from).collect::<Vec<_>>(), ["3", "6.1", "8"]);
}

#[test]
fn the_gate_time_may_be_an_execution_time_in_a_named_zone() {
    assert_eq!(gate_in("DTM+203:202605011600SGT:303'").gate_at, Some(at("2026-05-01T08:00:00Z")));
    assert!(warnings("DTM+7:202605011600CST:303'").contains("taken to be in UTC"));
}

#[test]
fn a_truck_as_main_carriage_is_no_vessel_wherever_it_stands() {
    const TRUCK: &str = "TDT+20+T77+3+++++:::TRK 204'";
    for body in [format!("{SHIP}{BOX}{TRUCK}"), format!("{TRUCK}{SHIP}{BOX}"), format!("{SHIP}{TRUCK}{BOX}")] {
        let facts = order("CODECO", &format!("BGM+34+1+9'{body}")).boxes.remove(0);
        assert_eq!(
            (facts.call.unwrap().value.voyage.as_deref(), facts.truck.as_deref()),
            (Some("031E"), Some("TRK 204"))
        );
    }
}

#[test]
fn a_move_at_another_place_is_skipped() {
    let options = Options { place: "DEHAM".parse().ok(), ..Options::default() };
    let is_skipped = |place: &str| {
        let file = interchange(&[message("CODECO", &format!("BGM+34+1+9'{SHIP}{BOX}LOC+165+{place}'"))]);
        matches!(edifact::read(file.as_bytes(), &options).unwrap().messages[0].outcome, Outcome::Skipped(_))
    };
    assert_eq!(["NLRTM:139:6", "DEHAM:139:6+CTA", "CTA", "EUROG:TER"].map(is_skipped), [true, false, false, false]);
}

#[test]
fn a_stray_sign_before_a_tag_is_read_past_or_warned_of() {
    let booking = |quantity| format!("BGM+11+1+9'RFF+BN:K1'{SHIP}EQD+CN++22G1++2+5'{quantity}");
    assert_eq!(order("COPARN", &booking("&EQN+3'")).boxes[0].count.value, 3);
    assert!(read("COPARN", &booking("+EQN+3'")).warnings[0].detail.contains("no tag"));
}

#[test]
fn a_code_that_is_declared_iso_is_read_as_such() {
    let feet = |code| {
        order("CODECO", &format!("BGM+34+1+9'{SHIP}EQD+CN+CSQU3054383+{code}++2+5'")).boxes[0].length.unwrap().feet()
    };
    assert_eq!(["45HR:6346:5", "45HR:102:5", "45HR", "45HC:102:5"].map(feet), [40, 40, 45, 45]);
}
