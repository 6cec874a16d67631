//! Headers, cells and rows, as a booking list shows them.

use super::{at, bookings, faults, refusal};
use crate::import::{BookingEntry, DateOrder, Field, ImportError, Options, read_bookings};

/// A list of one booking with more columns.
fn with(headers: &str, cells: &str) -> String {
    format!("Booking;POD;Size;Weight;{headers}\nK1;BEANR;20;17250;{cells}")
}

fn one(file: impl AsRef<[u8]>) -> BookingEntry {
    bookings(file).remove(0)
}

fn weighing(header: &str, cell: &str) -> String {
    format!("Booking;POD;Size;Qty;{header}\nK1;BEANR;20;2;{cell}")
}

#[test]
fn a_weight_is_settled_by_its_unit_or_else_by_what_a_box_can_weigh() {
    let spellings = [
        (
            "Weight",
            "17250|17,250|17.250|17 250|17'250|17,25|17.25|17.250,0|17,250.00|17250 kg|17,25t|38,030 lbs|1.725E+04",
        ),
        ("Gross Weight (t)", "17,25|17.250|17250 KG"),
        ("VGM [lb]", "38030|38.030"),
        ("Total weight", "34500"),
    ];
    for (header, cells) in spellings {
        for cell in cells.split('|') {
            assert_eq!(one(weighing(header, cell)).weight.kg(), 17_250, "{header} {cell}");
        }
    }
}

#[test]
fn a_weight_that_fits_no_box_is_refused() {
    for (header, cell) in
        [("Weight (t)", "17250"), ("Weight kg", "17,25"), ("Weight", "53462"), ("Weight", "-17250"), ("Weight", "500")]
    {
        assert!(faults(refusal(weighing(header, cell)))[0].detail.contains(cell), "{header} {cell}");
    }
}

#[test]
fn a_verified_weight_wins_in_the_rows_that_have_one() {
    let list = bookings(with("VGM", "18100\nK2;BEANR;20;9000;\nK3;BEANR;20;9500;0"));
    assert_eq!(list.iter().map(|entry| entry.weight.kg()).collect::<Vec<_>>(), [18_100, 9_000, 9_500]);
}

#[test]
fn a_net_weight_is_not_taken_for_the_gross() {
    assert!(refusal(weighing("Weight (net)", "17250")).to_string().contains("no column was found for Weight"));
}

#[test]
fn every_spelling_of_a_time_gives_the_same_instant() {
    let spellings = "2026-05-21T14:30:00Z|2026-05-21 16:30+02:00|2026-05-21T09:30:00-0500|2026/5/21 14:30|\
                     21/05/2026 14:30|5/21/26 2:30 PM|21.05.2026 14.30|21-May-26 2:30pm|\
                     Thu, May 21st, 2026 14:30 UTC|21. Mai 2026 14:30 Uhr|21MAY26 1430|\
                     2026年5月21日 14:30|46163.6041666667|46163,6042|202605211430|1779373800";
    for cell in spellings.split('|') {
        assert_eq!(one(with("Expected", cell)).expected_at, Some(at("2026-05-21T14:30:00Z")), "{cell}");
    }
    assert_eq!(one(with("Expected", "21/05/2026 12:10 AM")).expected_at, Some(at("2026-05-21T00:10:00Z")));
}

#[test]
fn one_day_over_twelve_settles_the_order_for_the_file() {
    let first = |other: &str| one(with("Expected", &format!("06/05/2026\nK2;BEANR;20;9000;{other}"))).expected_at;
    assert_eq!(first("21/05/2026"), Some(at("2026-05-06T00:00:00Z")));
    assert_eq!(first("05/21/2026"), Some(at("2026-06-05T00:00:00Z")));
}

#[test]
fn ambiguous_dates_are_refused_until_an_order_is_given() {
    let file = with("Expected", "06/05/2026");
    assert!(refusal(&file).to_string().contains("06/05/2026"));
    let options = Options { date_order: Some(DateOrder::MonthFirst), ..Options::default() };
    assert_eq!(
        read_bookings(file.as_bytes(), &options).unwrap().entries[0].expected_at,
        Some(at("2026-06-05T00:00:00Z"))
    );
    assert_eq!(one(with("Expected (DD/MM/YYYY)", "06/05/2026")).expected_at, Some(at("2026-05-06T00:00:00Z")));
}

#[test]
fn dates_in_both_orders_are_refused() {
    let fault = faults(refusal(with("Expected", "21/05/2026\nK2;BEANR;20;9000;05/22/2026"))).remove(0);
    assert!(fault.origin.row == 3 && fault.detail.contains("21/05/2026"));
}

#[test]
fn a_time_with_no_zone_is_on_the_terminals_clocks() {
    let options = Options { time_zone: chrono_tz::Europe::Berlin, ..Options::default() };
    let read = |header, cell| read_bookings(with(header, cell).as_bytes(), &options);
    assert_eq!(read("Expected", "2026-07-01 10:00").unwrap().entries[0].expected_at, Some(at("2026-07-01T08:00:00Z")));
    assert_eq!(
        read("Expected (UTC)", "2026-07-01 10:00").unwrap().entries[0].expected_at,
        Some(at("2026-07-01T10:00:00Z"))
    );
    assert!(read("Expected", "2026-03-29 02:30").unwrap_err().to_string().contains("skip"));
    assert!(read("Expected", "2026-10-25 02:30").unwrap().reading.warnings[0].contains("twice"));
}

#[test]
fn a_window_may_be_one_cell_or_several_columns() {
    let lists = [
        ("Delivery", "21.05.2026 08:00-12:00"),
        ("Expected", "2026-05-21 08:00 - 12:00"),
        ("Delivery Date;From;To", "21.05.2026;08:00;12:00"),
        ("Expected Date;Time;Expected Until", "2026-05-21;8:00 AM;2026-05-21 12:00"),
    ];
    for (headers, cells) in lists {
        let entry = one(with(headers, cells));
        let window = (Some(at("2026-05-21T08:00:00Z")), Some(at("2026-05-21T12:00:00Z")));
        assert_eq!((entry.expected_at, entry.expected_until), window, "{headers}");
    }
}

#[test]
fn cells_settle_a_vague_header() {
    assert_eq!(one("BKG,POD,Equipment,VGM\nK1,BEANR,45G1,17250").cargo.length.feet(), 40);
    assert_eq!(one(with("Equipment", "csqu 305438-3")).containers[0].as_str(), "CSQU3054383");
    assert_eq!(one(with("Containers", "4")).count, 4);
    assert_eq!(one(with("IMO", "9811000")).cargo.imo_class, None);
}

#[test]
fn headers_match_loosely() {
    let headers = [
        "Booking #,Shipper Name,Port of Discharge,Size / Type,Gross Wt. (KGS),No. of Containers",
        "bookingRef,customer_name,POD Code,ISO Code,grossWeightKg,QTY",
        "订舱号 Booking No,客户,卸货港/POD,箱型,重量（千克）,箱量",
        "Line Booking,Exporter,Disch. Port,Cntr Type,Est. weight,Quantiy",
        "Buchungsnummer,Kunde,Löschhafen,Größe,Gewicht,Anzahl",
    ];
    for header in headers {
        let entry = one(format!("{header}\nK1,Alder,BEANR,40HC,17250,3"));
        assert_eq!(
            (entry.reference.as_str(), entry.customer.as_deref(), entry.count),
            ("K1", Some("Alder"), 3),
            "{header}"
        );
    }
}

#[test]
fn the_port_of_discharge_wins_and_unused_columns_are_named() {
    let file = "Booking Date,FPOD,POL,Booking,POD,Size,Weight,Qty\n2026-01-05,FIHEL,CNSHA,K1,BEANR,20,17250,1";
    let list = read_bookings(file.as_bytes(), &Options::default()).unwrap();
    assert_eq!(list.entries[0].port.as_str(), "BEANR");
    assert_eq!(list.reading.sheets[0].ignored_columns, ["Booking Date", "FPOD", "POL"]);

    let list = read_bookings(file.replace(",POD", ",Other").as_bytes(), &Options::default()).unwrap();
    assert!(list.entries[0].port.as_str() == "FIHEL" && list.reading.warnings[0].contains("FPOD"));
}

#[test]
fn an_alias_from_the_settings_wins() {
    let options = Options { aliases: [("Via Hub".into(), Field::Port)].into(), ..Options::default() };
    let list = read_bookings(with("VIA_HUB", "ESALG").as_bytes(), &options).unwrap();
    assert_eq!(list.entries[0].port.as_str(), "ESALG");
}

#[test]
fn two_columns_of_one_name_that_differ_are_refused() {
    assert!(refusal(with("POD", "ESALG")).to_string().contains("columns B and E"));
}

#[test]
fn a_unit_may_stand_on_a_second_header_line() {
    assert_eq!(one("Booking,POD,Size,Weight\n,,ft,lb\nK1,BEANR,20,38030").weight.kg(), 17_250);
}

#[test]
fn special_cargo_is_read_from_marks_types_and_classes() {
    let cargo = one(with("Type;IMO Class;OOG", "RF;5,1;x")).cargo;
    assert!(cargo.reefer && cargo.out_of_gauge && cargo.imo_class == "5.1".parse().ok());
    assert!(one(with("Reefer;DG;OOG;Temp", "N;no;-;")).cargo.is_plain());
    assert!(one(with("Temp", "-18 °C")).cargo.reefer);
    assert_eq!(one(with("DG", "Y")).cargo.imo_class, "9".parse().ok());
}

#[test]
fn a_size_may_carry_its_quantity() {
    let entry = one("Booking,POD,Equipment,Weight\nK1,BEANR,3 x 40'HC,17250");
    assert_eq!((entry.count, entry.cargo.length.feet()), (3, 40));
}

#[test]
fn rows_of_like_boxes_add_up_and_a_box_listed_twice_is_refused() {
    let file = with("Container", "CSQU3054383\nK1;BEANR;20;17250;\nK1;BEANR;45HC;17250;AAAU0000060");
    assert_eq!(bookings(&file).iter().map(|entry| entry.count).collect::<Vec<_>>(), [2, 1]);
    assert!(faults(refusal(file.replace("AAAU0000060", "CSQU3054383")))[0].detail.contains("also in row 2"));
}

#[test]
fn a_doubtful_number_is_a_warning_unless_numbers_are_strict() {
    let file = with("Container", "CSQU3054384");
    assert!(read_bookings(file.as_bytes(), &Options::default()).unwrap().reading.warnings[0].contains("check digit"));
    let strict = Options { strict_numbers: true, ..Options::default() };
    assert_eq!(faults(read_bookings(file.as_bytes(), &strict).unwrap_err()).len(), 1);
}

#[test]
fn a_refusal_lists_every_bad_row_with_its_column() {
    let file = with("Qty", "1\n\nK2;USLAX;30;9000;1\n;BEANR;20;9000;2.5\n7.7E+11;BEANR;20;#REF!;");
    let options = Options { ports: vec!["BEANR".parse().unwrap()], ..Options::default() };
    let found = faults(read_bookings(file.as_bytes(), &options).unwrap_err());
    let places: Vec<_> = found.iter().map(|fault| (fault.origin.row, fault.column.as_deref().unwrap())).collect();
    assert_eq!(
        places,
        [(4, "POD"), (4, "Size"), (5, "Booking"), (5, "Qty"), (6, "Booking"), (6, "Qty"), (6, "Weight")]
    );
}

#[test]
fn totals_and_notes_are_skipped_but_a_shipper_named_total_is_not() {
    let file =
        "Shipper,Booking,POD,Size,Weight,Qty\nTotal,K1,BEANR,20,17250,3\nTotal,,,,,3\nPrinted on Monday\n,,,,17250,3";
    let list = read_bookings(file.as_bytes(), &Options::default()).unwrap();
    assert_eq!(list.entries.len(), 1);
    let skipped = list.reading.sheets[0].skipped_rows.iter().map(|skipped| (skipped.row, skipped.reason));
    assert_eq!(skipped.collect::<Vec<_>>(), [(3, "a total"), (4, "a note"), (5, "a total")]);
}

#[test]
fn a_separator_inside_an_unquoted_weight_is_refused() {
    for row in ["K1,BEANR,20,17,250,3,urgent", "K1,BEANR,20,17,250,3,"] {
        let file = format!("Booking,POD,Size,Weight,Qty,Remarks\n{row}");
        assert!(faults(refusal(file))[0].detail.contains("more fields"));
    }
}

#[test]
fn a_quote_that_would_swallow_rows_is_refused() {
    for later in ["Elm", "\"Elm\""] {
        let file = with("Shipper", &format!("\"Alder\nK2;BEANR;20;9000;{later}"));
        assert!(matches!(refusal(file), ImportError::Unreadable(detail) if detail.contains("row 2")));
    }
}

#[test]
fn one_short_name_is_enough_to_tell_the_code_page() {
    let western =
        ["SØN", "Größe AG", "Conceição", "Æbelø", "L’Été – Café"].map(|name| (encoding_rs::WINDOWS_1252, name));
    let chinese = ["中远", "华为", "海尔集团", "TCL集团"].map(|name| (encoding_rs::GB18030, name));
    for (encoding, name) in western.into_iter().chain(chinese) {
        assert_eq!(one(encoding.encode(&with("Shipper", name)).0).customer.as_deref(), Some(name));
    }
}
