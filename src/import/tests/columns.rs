//! Columns that are known by their cells, or by what the sender says of them.

use super::{faults, for_call};
use crate::import::{
    BookingEntry, ImportError, List, Options, read_bookings, read_discharge_list, read_stock, read_stow_plan,
};

pub(super) fn options() -> Options {
    Options { ports: ["SGSIN", "BEANR"].map(|port| port.parse().unwrap()).to_vec(), ..for_call() }
}

pub(super) fn read(file: &str) -> Result<List<BookingEntry>, ImportError> {
    read_bookings(file.as_bytes(), &options())
}

/// Bookings K1, K2 and so on, each with one of `cells` under `header`.
pub(super) fn with_column(header: &str, cells: &[&str]) -> List<BookingEntry> {
    let row = |(cell, place): (&&str, u32)| format!("\nK{place};BEANR;40;17250;1;{cell}");
    read(&format!("Booking;POD;Size;Weight;Qty;{header}{}", cells.iter().zip(1..).map(row).collect::<String>()))
        .unwrap()
}

/// Each entry's reference, with the class of its dangerous goods.
pub(super) fn booked(list: &List<BookingEntry>) -> String {
    let class = |entry: &BookingEntry| entry.cargo.imo_class.map(|class| format!("/{class}")).unwrap_or_default();
    Vec::from_iter(list.entries.iter().map(|entry| format!("{}{}", entry.reference, class(entry)))).join(" ")
}

#[track_caller]
pub(super) fn assert_warns<T>(list: &List<T>, words: &[&str]) {
    let warnings = &list.reading.warnings;
    assert!(warnings.iter().any(|warning| words.iter().all(|word| warning.contains(word))), "{words:?}: {warnings:?}");
}

#[test]
fn a_list_with_no_known_header_is_read_by_its_cells_and_each_guess_is_said() {
    let list = read(
        "Danh sách hàng xuất;;;;;\nSTT;Mã đặt chỗ;Cảng dỡ;Loại cont;Trọng lượng;Số lượng\n\
         1;HPH-7701;SGSIN;20DC;21400;2\n2;HPH-7702;BEANR;45R1;17800;5\n3;HPH-7703;SGSIN;40HC;9150;1",
    )
    .unwrap();

    let facts = |entry: &BookingEntry| {
        format!("{} {} {} {} {}", entry.reference, entry.port, entry.cargo, entry.weight.kg(), entry.count)
    };
    assert_eq!(
        Vec::from_iter(list.entries.iter().map(facts)),
        ["HPH-7701 SGSIN 20 ft 21400 2", "HPH-7702 BEANR 40 ft reefer 17800 5", "HPH-7703 SGSIN 40 ft 9150 1"]
    );
    for (header, field) in
        [("Mã đặt chỗ", "reference"), ("Cảng dỡ", "port"), ("Trọng lượng", "weight"), ("Số lượng", "count")]
    {
        assert_warns(&list, &[header, field, "by its cells"]);
    }
}

#[test]
fn nothing_is_guessed_between_two_columns_that_fit_alike() {
    let refusal = read("Aa;Bb;POD;Size;Weight\nK1;S901;BEANR;40;17250\nK2;S902;BEANR;20;9000").unwrap_err();

    assert!(faults(refusal)[0].detail.contains("no column was found for Booking"));
}

#[test]
fn sizes_are_found_under_any_header_but_a_voyage_or_a_tare_is_none() {
    let list =
        read("Booking;POD;Aa;Bb;Cc;ISO;Weight\nK1;BEANR;401W;2200;20RF;;17250\nK2;BEANR;401W;4510;40HC;;9000").unwrap();

    assert_eq!(Vec::from_iter(list.entries.iter().map(|entry| entry.cargo.to_string())), ["20 ft reefer", "40 ft"]);
}

#[test]
fn a_column_that_says_dangerous_empty_or_import_counts_whatever_it_is_called() {
    let columns = [
        ["General", "Dangerous", "Empty", "Import"],
        ["GP", "DG", "MT", "IMP"],
        ["", "Hàng nguy hiểm", "Rỗng", "Nhập"],
        ["Lleno", "Peligroso", "Vacío", "Importación"],
        ["Cheio", "Carga perigosa", "Vazio", "Importação"],
        ["Dolu", "Tehlikeli", "BOŞ", "İthalat"],
        ["Timber", "위험물", "Empty", "Import"],
        ["Isi", "Berbahaya", "Kosong", "Impor"],
    ];
    for (header, cells) in
        ["Xyz", "Status", "Category"].into_iter().flat_map(|header| columns.map(|cells| (header, cells)))
    {
        assert_eq!(booked(&with_column(header, &cells)), "K1 K2/9", "{header}: {cells:?}");
    }
}

#[test]
fn a_code_among_other_things_is_quoted_and_not_obeyed() {
    for cells in [["MT", "MT", "MT"], ["Elm", "DG", "Oak"], ["Timber", "Hazardous waste in drums", "Paper"]] {
        let list = with_column("Xyz", &cells);
        assert_eq!(booked(&list), "K1 K2 K3");
        assert_warns(&list, &["Xyz", cells[1]]);
    }
    assert_eq!(with_column("Xyz", &["Non hazardous goods", "Empty drums"]).reading.warnings, [""; 0]);
}

#[test]
fn a_flag_says_that_a_box_is_empty_or_full() {
    for (header, cells) in [
        ("Empty", ["", "Y"]),
        ("Is empty?", ["0", "1"]),
        ("Full", ["Y", "N"]),
        ("Vacío", ["No", "Sí"]),
        ("Import", ["N", "Y"]),
    ] {
        assert_eq!(booked(&with_column(header, &cells)), "K1", "{header}");
    }
    assert_eq!(booked(&with_column("Empty released", &["N", "Y"])), "K1 K2");
}

#[test]
fn a_column_of_danger_is_known_in_other_languages_and_by_its_classes() {
    for header in [
        "Loại nguy hiểm",
        "Carga peligrosa",
        "Classe de perigo",
        "Tehlikeli Madde",
        "위험물 등급",
        "Barang berbahaya",
        "Xyz",
    ] {
        assert_eq!(booked(&with_column(header, &["5.1", ""])), "K1/5.1 K2", "{header}");
    }
    assert_eq!(booked(&with_column("Hàng nguy hiểm", &["Có", "Không"])), "K1/9 K2");
    assert_eq!(booked(&with_column("Xyz", &["2.2", "2.3"])), "K1 K2");
}

#[test]
fn a_column_that_says_a_box_is_held_is_read_or_warned_of() {
    let read = |header: &str, [one, other]: [&str; 2]| {
        let file = format!("Container;Size;{header}\nCSQU3054383;40;{one}\nAAAU0000060;40;{other}");
        read_discharge_list(file.as_bytes(), &options()).unwrap()
    };
    for header in ["Customs Status", "Xyz"] {
        let holds =
            Vec::from_iter(read(header, ["On hold", "Cleared"]).entries.into_iter().map(|row| row.papers.holds));
        assert_eq!(holds, [Some(vec!["On hold".to_owned()]), Some(Vec::new())], "{header}");
        assert_warns(&read(header, ["Blocked", "T1"]), &[header, "Blocked"]);
    }
    assert_eq!(read("Xyz", ["Hold", "Deck"]).entries[0].papers.holds, None);
}

#[test]
fn a_class_may_be_in_exponent_form() {
    for header in ["Xyz", "IMO class"] {
        assert_eq!(booked(&with_column(header, &["5.1E+00", "", "3,00e+00"])), "K1/5.1 K2 K3/3", "{header}");
    }
}

#[test]
fn a_word_that_is_not_understood_is_quoted() {
    for header in ["Status", "Category", "F/E", "Hazard", "Tehlikeli", "Delivery date;Delivery time"] {
        let cell = if header.contains(';') { "2026-05-14;Zork" } else { "Zork" };
        let list = with_column(header, &[cell, cell]);
        assert_eq!(booked(&list), "K1 K2");
        assert_warns(&list, &["\"Zork\""]);
    }
}

#[test]
fn the_port_where_a_box_leaves_this_ship_wins() {
    for header in ["SPOD", "T/S Port", "Transshipment port"] {
        let list = read(&format!(
            "Booking;POD;{header};Size;Weight\nK1;NOOSL;BEANR;40;9000\nK2;BEANR;SGSIN;40;9000\nK3;SGSIN;;40;9000\nK4;SGSIN;MYPKG;40;9000"
        ))
        .unwrap();
        let ports = Vec::from_iter(list.entries.iter().map(|entry| entry.port.as_str()));
        assert_eq!(ports, ["BEANR", "SGSIN", "SGSIN", "SGSIN"], "{header}");
        assert_warns(&list, &["row 3", "SGSIN", "BEANR"]);
    }
    let list = read("Booking;POD;Xyz;Size;Weight\nK1;NOOSL;BEANR;40;9000\nK2;BEANR;SGSIN;40;9000").unwrap();
    assert_eq!(Vec::from_iter(list.entries.iter().map(|entry| entry.port.as_str())), ["BEANR", "BEANR"]);
}

#[test]
fn a_rating_is_not_guessed_to_be_a_weight() {
    let list = read("Booking;POD;Size;Box gross kg;Xyz\nK1;BEANR;40;30480;17250\nK2;BEANR;20;30480;9100").unwrap();

    assert_eq!(Vec::from_iter(list.entries.iter().map(|entry| entry.weight.kg())), [17_250, 9_100]);
    assert_warns(&list, &["Box gross kg", "rating"]);
    let alone = read("Booking;POD;Size;Box gross kg\nK1;BEANR;40;32000\nK2;BEANR;20;32000").unwrap_err();
    assert!(alone.to_string().contains("rating"), "{alone}");
}

#[test]
fn rows_for_another_voyage_are_left_out_whatever_their_column_is_called() {
    assert_eq!(booked(&with_column("Xyz", &["031E", "032E", "031E"])), "K1 K3");
}

#[test]
fn an_import_in_a_stock_list_is_for_no_call() {
    let file =
        "Unit,Size,Position,Voyage,Move\nCSQU3054383,20,A-03-02-1,031E,Export\nTSTU0000014,20,A-05-02-1,031E,Import";

    let stock = read_stock(file.as_bytes(), &Options::default()).unwrap();

    assert_eq!(Vec::from_iter(stock.entries.iter().map(|row| row.voyage.as_deref())), [Some("031E"), None]);
}

#[test]
fn only_full_loads_are_slots_of_a_stow_plan() {
    let columns = [
        ("Activity", ["DIS", "LOD"]),
        ("Xyz", ["D", "L"]),
        ("Xyz", ["Discharge", "Load"]),
        ("F/E", ["E", "F"]),
        ("Xyz", ["MTY", "FCL"]),
    ];
    for (header, [other, load]) in columns {
        let file = format!("Seq,Size,{header}\n1,40,{other}\n2,20,{load}");
        let plan = read_stow_plan(file.as_bytes(), &options()).unwrap();
        assert_eq!(Vec::from_iter(plan.entries.iter().map(|row| row.slot.step)), [2], "{header}: {other}");
    }
}

#[test]
fn a_stow_plan_may_have_cells_in_place_of_steps_and_a_queue_for_each_crane() {
    let slots = |file: &str| {
        let plan = read_stow_plan(file.as_bytes(), &options()).unwrap();
        serde_json::Value::from_iter(plan.entries.iter().map(|row| serde_json::json!([row.slot.queue, row.slot.cell])))
    };
    let cells = serde_json::json!([[null, "0140182"], [null, "0020004"]]);

    assert_eq!(slots("Stowage,Size\n0140182,40\n20004,40"), cells);
    assert_eq!(slots("Xyz,Size\n140182,40\n020004,40"), cells);
    assert_eq!(slots("Bay,Row,Tier,Size\n14,1,82,40\n2,0,4,40"), cells);
    assert_eq!(slots("POW,Seq,Size\nQC1,1,40\nQC2,1,40"), serde_json::json!([["QC1", null], ["QC2", null]]));
    let in_the_yard = "Seq,Bay,Row,Tier,Position,Size\n1,14,1,2,A-14-01-2,40\n2,14,1,1,A-14-01-1,40";
    assert_eq!(slots(in_the_yard), serde_json::json!([[null, null], [null, null]]));
}
