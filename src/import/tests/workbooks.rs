//! Workbooks, and the limits on every format.

use super::files::*;
use super::{at, bookings, faults, refusal};
use crate::import::limits::*;
use crate::import::{FileKind, Format, ImportError, Options, file_kind, read_bookings};

const LIST: &str = "Booking,POD,Size,Weight,Qty\nK1,BEANR,20,17250,3";

fn assert_too_large(file: impl AsRef<[u8]>, what: &str) {
    match refusal(file) {
        ImportError::TooLarge(detail) => assert!(detail.contains(what), "{detail}"),
        other => panic!("{other:?}"),
    }
}

fn sheet(text: &str) -> (&'static str, String) {
    ("visible", xlsx_rows(&rows(text)))
}

#[test]
fn the_format_is_told_from_the_content() {
    let files = [
        (Format::Csv, LIST.into()),
        (Format::Tsv, LIST.replace(',', "\t").into()),
        (Format::Xlsx, xlsx(&[sheet(LIST)])),
        (Format::Xls, xls(&[], &xls_rows(&rows(LIST)))),
        (Format::Ods, ods(&ods_rows(&rows(LIST)))),
    ];
    for (format, file) in files {
        let list = read_bookings(&file, &Options::default()).unwrap();
        assert_eq!((list.reading.format, list.entries[0].count, file_kind(&file)), (format, 3, FileKind::Table));
    }
}

#[test]
fn a_date_cell_needs_no_date_order() {
    let list = rows("Booking,POD,Size,Weight,Expected\nK1,BEANR,20,17250,1");
    let excel = xlsx_rows(&list).replace("<c><v>1</v>", r#"<c s="1"><v>46115.354166666664</v>"#);
    let open =
        ods_rows(&list).replace(r#""float" office:value="1""#, r#""date" office:date-value="2026-04-03T08:30:00""#);
    for file in [xlsx(&[("visible", excel)]), ods(&open)] {
        assert_eq!(bookings(file)[0].expected_at, Some(at("2026-04-03T08:30:00Z")));
    }
}

#[test]
fn every_visible_sheet_with_the_header_is_read_and_the_others_are_named() {
    let hidden = ("hidden", sheet(&LIST.replace("K1", "K9")).1);
    let file = xlsx(&[sheet("Read me"), sheet(LIST), hidden, sheet(&LIST.replace("K1", "K2"))]);
    let list = read_bookings(&file, &Options::default()).unwrap();
    assert_eq!(list.entries.iter().map(|entry| entry.reference.as_str()).collect::<Vec<_>>(), ["K1", "K2"]);
    assert!(list.reading.warnings[0].contains("S1") && list.reading.warnings[1].contains("S3"));
}

#[test]
fn a_copy_of_a_sheet_is_refused_until_one_is_named() {
    let file = xlsx(&[sheet(LIST), sheet(&LIST.replace(",3", ",5"))]);
    assert!(faults(refusal(&file))[0].detail.contains("name the sheet"));
    let options = Options { sheet: Some("s2".into()), ..Options::default() };
    assert_eq!(read_bookings(&file, &options).unwrap().entries[0].count, 5);
}

#[test]
fn repeated_blank_rows_cost_nothing_and_repeated_values_count() {
    let list = rows("Booking,POD,Size,Weight\nK1,BEANR,20,17250");
    let repeated = |count: &str, cells: &str| {
        format!(r#"<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>"#)
    };
    let header = repeated("1", &ods_cells(&list[0]));
    let padding = repeated("1048000", r#"<table:table-cell table:number-columns-repeated="16384"/>"#);
    assert_eq!(bookings(ods(&(header + &repeated("4", &ods_cells(&list[1])) + &padding)))[0].count, 4);

    assert_too_large(ods(&repeated("99999999999999999999999", &ods_cells(&list[1][..1]))), "rows");
    let wide = r#"<table:table-cell table:number-columns-repeated="16384"><text:p>x</text:p></table:table-cell>"#;
    assert_too_large(ods(&repeated("1", wide)), "columns");
    assert_too_large(ods(&repeated("90000", &ods_cells(&["x".repeat(1 << 20)]))), "bytes of text");
}

#[test]
fn a_far_away_cell_is_refused() {
    let far = sheet(LIST).1 + r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>"#;
    assert_too_large(xlsx(&[("visible", far)]), "rows");
    let far = [xls_rows(&rows(LIST)), xls_cell(0x0203, 65_535, 255, &[0; 8])].concat();
    assert_too_large(xls(&[], &far), "cells");
    assert_too_large(format!("{LIST}{}x", ",".repeat(MAX_COLUMNS)), "columns");
}

#[test]
fn a_long_shared_string_counts_each_time_that_it_is_used() {
    let strings = record(0x00fc, &[vec![0; 8], xls_string("short"), xls_string(&"x".repeat(4_000))].concat());
    let cells: Vec<u8> = (0..9_000).flat_map(|row| xls_cell(0x00fd, row, 0, &1u32.to_le_bytes())).collect();
    assert_too_large(xls(&strings, &cells), "bytes of text");
}

#[test]
fn a_workbook_that_would_unzip_past_the_limit_is_refused_unopened() {
    let mut file = ods("");
    let entry = file.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    file[entry + 24..entry + 28].copy_from_slice(&(MAX_UNZIPPED_BYTES as u32 + 1).to_le_bytes());
    assert_too_large(file, "unzipped");
}

#[test]
fn a_file_that_is_too_long_or_too_deep_is_refused() {
    assert_too_large(vec![b'x'; MAX_FILE_BYTES + 1], "bytes");
    assert_too_large(ods(&"<a>".repeat(MAX_DEPTH)), "nesting");
}

#[test]
fn a_damaged_workbook_is_unreadable_and_never_panics() {
    // A run of numbers that ends before it starts makes calamine subtract past zero.
    let backwards = xls(&[], &record(0x00bd, &[0, 0, 9, 0, 1, 0]));
    let whole = xlsx(&[sheet(LIST)]);
    for file in [&backwards[..], &backwards[..600], &whole[..whole.len() / 2]] {
        assert!(matches!(refusal(file), ImportError::Unreadable(_)));
    }
}

#[test]
fn a_file_of_another_kind_is_named() {
    let files =
        [("", "empty"), ("%PDF-1.7", "PDF"), ("<html><table>", "HTML"), ("UNB+UNOA:1'", "EDIFACT"), ("{}", "JSON")];
    for (file, what) in files {
        assert!(matches!(refusal(file), ImportError::Unreadable(detail) if detail.contains(what)), "{what}");
    }
}
