//! Lists as terminal systems and shipping lines export them.

use super::files::*;
use super::{at, bookings, faults, refusal};
use crate::import::{BookingEntry, DateOrder, Format, List, Options, read_bookings, read_gate_log, read_stock};
use crate::yard::{BayNumbers, Cargo};

fn list(headers: &str, cells: &[&str]) -> String {
    let row = |(cells, place): (&&str, u32)| format!("\nK{place};BEANR;40;17250;1;{cells}");
    format!("Booking;POD;Size;Weight;Qty;{headers}{}", cells.iter().zip(1..).map(row).collect::<String>())
}

fn cargo(headers: &str, cells: &[&str]) -> Vec<Cargo> {
    bookings(list(headers, cells)).iter().map(|entry| entry.cargo).collect()
}

fn for_call(file: &str) -> Result<List<BookingEntry>, String> {
    read_bookings(file.as_bytes(), &super::for_call()).map_err(|why| why.to_string())
}

fn references(entries: &[BookingEntry]) -> String {
    entries.iter().map(|entry| entry.reference.as_str()).collect()
}

#[test]
fn dangerous_goods_keep_every_class_under_any_usual_header() {
    let spellings = [
        ("IMO1;UN1;IMO2", "3;1263;8", "3 8"),
        ("IMO 1;IMO 2", ";6,1", "6.1"),
        ("IMO_DG", "3/1263", "3"),
        ("IMO", "3,8", "3 8"),
        ("Hazard Class", "Class 5.1 (8), UN1479 PG II", "5.1 8"),
        ("DG", "UN 3077", "9"),
        ("UN No", "336", "9"),
        ("IMO", "1", "1"),
    ];
    for (headers, cells, classes) in spellings {
        let [dangerous, plain] = cargo(headers, &[cells, ""])[..] else { panic!("{headers}") };
        assert_eq!(dangerous.imo_classes().map(String::from).collect::<Vec<_>>().join(" "), classes, "{headers}");
        assert!(plain.is_plain());
    }
    let mut sparse = vec!["0"; 3_000];
    sparse.push("3");
    assert_eq!(cargo("IMO", &sparse).iter().map(|cargo| cargo.imo_class.is_some()).rposition(|is| is), Some(3_000));
}

#[test]
fn an_overhang_counts_unless_it_is_zero() {
    for (headers, cells) in
        [("OOG Height;Over Width (cm)", ["0;20", "0;0"]), ("OH", ["35", "0"]), ("OOG", ["OH/20", "OH/0"])]
    {
        assert_eq!(
            cargo(headers, &cells).iter().map(|cargo| cargo.out_of_gauge).collect::<Vec<_>>(),
            [true, false],
            "{headers}"
        );
    }
}

#[test]
fn a_reefer_needs_its_plug_unless_it_is_not_running() {
    let spellings = [
        ("Temperature", ["0", ""]),
        ("Temp (C)", ["0.5", "NOR"]),
        ("Temp", ["(18)", ""]),
        ("Set Point", ["18- C", "n/a"]),
        ("Plug", ["0.5", "0"]),
        ("Type;Reqs Power", ["RF;Y", "RF;N"]),
        ("ISO;Reefer", ["45R1;", "45R1;N"]),
        ("ISO;NOR", ["45R1;N", "45R1;Y"]),
    ];
    for (headers, cells) in spellings {
        assert_eq!(
            cargo(headers, &cells).iter().map(|cargo| cargo.reefer).collect::<Vec<_>>(),
            [true, false],
            "{headers}"
        );
    }
}

#[test]
fn an_unread_column_that_hints_at_special_cargo_is_a_warning() {
    let warnings = for_call(&list("Flashpoint;Seal", &["23 C;S1"])).unwrap().reading.warnings;
    assert!(matches!(&warnings[..], [only] if only.contains("Flashpoint")), "{warnings:?}");
}

#[test]
fn a_flag_under_vgm_is_no_weight() {
    for (header, cells) in [
        ("VGM", ["1", "0"]),
        ("VGM", ["Y", "N"]),
        ("VGM", ["1E+00", "0E+00"]),
        ("VGM Method", ["1", "2"]),
        ("VGM", ["1", "17250"]),
    ] {
        assert!(bookings(list(header, &cells)).iter().all(|entry| entry.weight.kg() == 17_250), "{cells:?}");
    }
}

#[test]
fn whichever_size_column_is_filled_counts() {
    let entries = bookings("Order Reference,POD,ISO,Type,Weight\nK1,BEANR,,40HC,17250\nK2,BEANR,22G1,,17250");
    assert_eq!(entries.iter().map(|entry| entry.cargo.length.feet()).collect::<Vec<_>>(), [40, 20]);
}

#[test]
fn rows_that_are_no_exports_of_this_call_are_left_out_and_counted() {
    let spellings = [
        ("F/E", ["F", "E", "E"], "an empty box"),
        ("Status", ["F", "E", "E"], "an empty box"),
        ("Category", ["EXPRT", "STRGE", "Storage"], "a box in storage"),
        ("Status", ["OK", "Cancelled by shipper", "CXL"], "cancelled"),
        ("Voyage", ["31E", "032E", "131E"], "for another voyage"),
        ("Vessel;Voyage", ["MV NORTH WIND;031E", "South Wind;031E", "North Wind;032E"], "for another voyage"),
        (
            "I/B Actual Visit;O/B Actual Visit",
            ["GEN_TRUCK;NWI031E", "NW-1;GEN_TRUCK", "NW-1;XY9"],
            "for another voyage",
        ),
    ];
    for (headers, cells, reason) in spellings {
        let read = for_call(&list(headers, &cells)).unwrap();
        assert_eq!(
            (references(&read.entries), Vec::from_iter(read.reading.left_out)),
            ("K1".into(), vec![(reason, 2)]),
            "{headers}"
        );
    }
    assert!(for_call(&list("Voyage", &["A7", "A7"])).unwrap().reading.warnings[0].contains("taken to be this call's"));
    assert!(for_call(&list("Voyage", &["A7", "A8"])).unwrap_err().contains("several voyages"));
}

#[test]
fn a_short_year_is_settled_by_the_call_the_span_or_the_option_and_never_guessed() {
    let first = |read: List<BookingEntry>| read.entries[0].expected_at.unwrap();
    for date in ["26-Mar-14 0903", "14-Mar-26 0903", "26-03-14 09:03", "14/03/26 09:03"] {
        assert_eq!(first(for_call(&list("Expected", &[date])).unwrap()), at("2026-03-14T09:03:00Z"), "{date}");
    }
    let read = |dates: &[&str], date_order| {
        read_bookings(list("Expected", dates).as_bytes(), &Options { date_order, ..Options::default() })
    };
    assert_eq!(
        first(read(&["25-02-21 1351", "25-02-23 0800"], Some(DateOrder::DayFirst)).unwrap()),
        at("2025-02-21T13:51:00Z")
    );
    assert_eq!(first(read(&["26-Mar-14"], Some(DateOrder::YearFirst)).unwrap()), at("2026-03-14T00:00:00Z"));
    assert!(faults(read(&["26-Mar-14"], None).unwrap_err())[0].detail.contains("ymd"));
}

/// In each format, the cells of column `merged` in rows 2 and 3 are one, and row 4 is hidden.
fn workbooks(text: &str, merged: usize) -> [Vec<u8>; 4] {
    let (list, letter) = (rows(text), char::from(b'A' + merged as u8));
    let marked = |rows: Vec<String>, plain: &str, hidden: &str| {
        rows.iter()
            .enumerate()
            .map(|(place, row)| if place == 3 { row.replacen(plain, hidden, 1) } else { row.clone() })
            .collect::<String>()
    };
    let each = |write: fn(&Rows) -> String| list.iter().map(|row| write(&vec![row.clone()])).collect::<Vec<_>>();
    let excel = marked(each(xlsx_rows), "<row>", r#"<row hidden="1">"#)
        + &format!(r#"</sheetData><mergeCells><mergeCell ref="{letter}2:{letter}3"/></mergeCells><sheetData>"#);

    let area = [1, 1, 2, merged as u16, merged as u16].map(u16::to_le_bytes).concat();
    let old =
        [xls_rows(&list), record(0x0208, &[3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x20, 0, 0, 0]), record(0x00e5, &area)]
            .concat();

    let mut open = each(ods_rows);
    let spanning = ods_cells(&list[1][merged..=merged]).replacen("-cell", r#"-cell table:number-rows-spanned="2""#, 1);
    open[1] = format!(
        "<table:table-row>{}{spanning}{}</table:table-row>",
        ods_cells(&list[1][..merged]),
        ods_cells(&list[1][merged + 1..])
    );
    let open = marked(open, "<table:table-row>", r#"<table:table-row table:visibility="filter">"#);

    let xml_row = |(place, row): (usize, &Vec<String>)| {
        let cell = |(column, text): (usize, &String)| {
            let down = if (place, column) == (1, merged) { r#" ss:MergeDown="1""# } else { "" };
            format!(r#"<Cell ss:Index="{}"{down}><Data ss:Type="String">{text}</Data></Cell>"#, column + 1)
        };
        format!(
            "<Row>{}</Row>",
            row.iter().enumerate().filter(|(_, text)| !text.is_empty()).map(cell).collect::<String>()
        )
    };
    let xml = marked(list.iter().enumerate().map(xml_row).collect(), "<Row>", r#"<Row ss:Hidden="1">"#);
    let xml = format!(
        r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet><Table>{xml}</Table></Worksheet></Workbook>"#
    );
    [xlsx(&[("visible", excel)]), xls(&[], &old), ods(&open), xml.into_bytes()]
}

#[test]
fn a_merged_cell_holds_for_its_rows_and_a_hidden_row_is_left_out_in_every_format() {
    let files = workbooks("POD,Booking,Size,Weight\nBEANR,K1,20,17250\nBEANR,,40,9000\nBEANR,K2,20,17250", 1);
    for (file, format) in files.iter().zip([Format::Xlsx, Format::Xls, Format::Ods, Format::Xml]) {
        let List { entries, reading } = read_bookings(file, &Options::default()).unwrap();
        assert_eq!(
            (reading.format, references(&entries), reading.left_out.get("hidden")),
            (format, "K1K1".into(), Some(&1))
        );
    }
    assert!(refusal(&files[3][..files[3].len() - 40]).to_string().contains("cannot be read"));
}

#[test]
fn a_merged_quantity_is_never_counted_twice() {
    let file = |count| {
        workbooks(&format!("Booking,POD,Size,Weight,Qty\nK1,BEANR,20,17250,{count}\nK1,BEANR,20,9000,"), 4)[0].clone()
    };
    assert_eq!(bookings(file(2)).iter().map(|entry| entry.count).collect::<Vec<_>>(), [1, 1]);
    assert!(faults(refusal(file(5)))[0].detail.contains("merged over 2 rows"));
}

#[test]
fn a_position_given_twice_is_named_by_its_rows_and_not_renumbered() {
    let options = Options { bay_numbers: BayNumbers::OddEven, ..Options::default() };
    let file = "Container,Size,Bay,Row,Tier\nAAAU0000001,20,3,1,1\nAAAU0000002,20,3,1,1";

    let faults = faults(read_stock(file.as_bytes(), &options).unwrap_err());

    assert_eq!(faults[0].detail, "this position is also given in row 2; correct one of the positions");
}

#[test]
fn a_stock_list_keeps_what_stands_in_the_blocks_stacks() {
    let options = Options { block: Some("1A".into()), bay_numbers: BayNumbers::OddEven, ..Options::default() };
    let read = |rows: &[&str]| {
        let row = |(cells, place): (&&str, u32)| format!("\nAAAU{place:07},{cells},0");
        let file = format!(
            "Unit Nbr,Type ISO,Position,O/B Actual Visit,Weight (kg){}",
            rows.iter().zip(1..).map(row).collect::<String>()
        );
        read_stock(file.as_bytes(), &options)
    };
    let elsewhere = ["20,T-GEN_TRUCK,V1", "30,V-XY1-120482,V1", "20,,V1", "20,Y-TRM-CFS,V1", "53,Y-TRM-2B1809.5,V1"];
    let stock = read(&[&["40,Y-TRM-1A1809.5,V1", "20,Y-TRM-1A.03.02.1,GEN_TRUCK"], &elsewhere[..]].concat()).unwrap();

    let kept: Vec<_> = stock.entries.iter().map(|row| (row.slot.to_string(), row.call.as_deref())).collect();
    assert_eq!(kept, [("bay 9, row 9, tier 5".into(), Some("V1")), ("bay 2, row 2, tier 1".into(), None)]);
    assert_eq!(Vec::from_iter(stock.reading.left_out.into_values()), [1, 4]);
    let found = faults(read(&["40,1A-05-01-1,V1", "20,1A-03-02,V1", "20,1A-01-01-1,V1"]).unwrap_err());
    assert!(
        matches!(&found[..], [odd, cut] if odd.detail.contains("is for 20 ft") && cut.origin.row == 3),
        "{found:?}"
    );
}

#[test]
fn a_move_history_gives_each_box_its_arrival_its_load_time_and_its_last_position() {
    let file = "Time Completed,Move Kind,Unit Nbr,From Position,To Position,Unit POD,Unit O/B Actual Visit,Unit Type ISO,Unit Weight (kg)\n\
                25-02-21 1351,LOAD,CSQU3054383,Y-TRM-1A1809.5,V-XY1-120482,BEANR,XY1,45G1,21000\n\
                25-02-19 0700,YARD,CSQU3054383,Y-TRM-1A0201.1,Y-TRM-1A1809.5,BEANR,XY1,45G1,21000\n\
                25-02-17 0903,RECV,CSQU3054383,T-GEN_TRUCK,Y-TRM-1A0201.1,BEANR,XY1,45G1,21000";
    let [logged] = &read_gate_log(file.as_bytes(), &Options::default()).unwrap().entries[..] else {
        panic!("not one box")
    };

    assert_eq!((logged.arrived_at, logged.loaded_at), (at("2025-02-17T09:03:00Z"), Some(at("2025-02-21T13:51:00Z"))));
    assert_eq!(logged.stood.as_ref().map(|stood| (&*stood.block, stood.slot.bay.0)), Some(("1A", 18)));
}

#[test]
fn a_log_loses_only_the_rows_that_it_cannot_use_and_is_refused_when_too_few_are_left() {
    let read = |rows: &str| {
        read_gate_log(
            format!("Time In,Vessel,Voyage,POD,Size,Weight,Container\n{rows}").as_bytes(),
            &Options::default(),
        )
    };
    let (good, bad) =
        ("2026-03-02,Elm,1W,BEANR,20,9000,oops\n2026-03-02,Ash,1W,BEANR,20,9000,\n", "2026-03-02,Ash,1W,BEANR,20,0,\n");
    let log = read(&format!("{good}{bad},Ash,1W,BEANR,20,9000,")).unwrap();

    assert_eq!(log.entries.iter().map(|logged| &*logged.voyage).collect::<Vec<_>>(), ["Elm 1W", "Ash 1W"]);
    assert_eq!(Vec::from_iter(log.reading.left_out), [("a box that has not come", 1), ("having no usable weight", 1)]);
    assert!(
        read(&format!("{good}{}", bad.repeat(3))).unwrap_err().to_string().contains("no usable weight: 3. In row 4")
    );
    assert!(
        read(&format!("{good}03/04/2026,Ash,1W,BEANR,20,9000,")).unwrap_err().to_string().contains("order of dates")
    );
}
