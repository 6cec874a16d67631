//! Values and formats as other countries and other programs write them.

use super::files::*;
use super::{at, bookings, faults, refusal};
use crate::import::{ImportError, Options, edifact, read_bookings, read_gate_log};

const HEADER: &str = "Booking,POD,Size,Weight";

fn expected(headers: &str, rows: &[&str]) -> Vec<String> {
    let row = |(cells, place): (&&str, u32)| format!("\nK{place};BEANR;40;17250;{cells}");
    let file = format!("Booking;POD;Size;Weight;{headers}{}", rows.iter().zip(1..).map(row).collect::<String>());
    bookings(file).iter().map(|entry| entry.expected_at.unwrap().format("%d %H:%M").to_string()).collect()
}

fn xml_workbook(styles: &str, last_cells: &str) -> Vec<u8> {
    let cells =
        |text: &str| text.split(',').map(|text| format!("<Cell><Data>{text}</Data></Cell>")).collect::<String>();
    let rows =
        format!("<Row>{}</Row><Row>{}{last_cells}</Row>", cells("Booking,POD,Size,Weight,IMO"), cells("K1,BEANR,40"));
    let sheet = format!("<Styles>{styles}</Styles><Worksheet><Table>{rows}</Table></Worksheet>");
    format!(r#"<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">{sheet}</Workbook>"#).into_bytes()
}

#[test]
fn morning_and_afternoon_are_read_in_any_usual_words_before_or_after_the_time() {
    for time in [
        "3:20:00 p. m.",
        "3:20 p.m",
        "下午 3:20:00",
        "下午3:20",
        "오후 3:20",
        "3:20 오후",
        "3:20 CH",
        "PM 3:20",
        "午後3:20",
    ] {
        assert_eq!(expected("Expected", &[&format!("2026/05/14 {time}")]), ["14 15:20"], "{time}");
        assert_eq!(expected("Delivery date;Delivery time", &[&format!("2026/05/14;{time}")]), ["14 15:20"], "{time}");
    }
    for time in ["12:20 a. m.", "上午 12:20", "오전 12:20", "12:20 SA"] {
        assert_eq!(expected("Expected", &[&format!("2026. 5. 14. {time}")]), ["14 00:20"], "{time}");
    }
}

#[test]
fn a_time_of_day_needs_no_colon() {
    let columns = [
        ["0830", "0030", "1520"],
        ["830", "30", "1520"],
        ["08.30", "00.30", "15.20"],
        ["8.3", "0.3", "15.2"],
        ["8h30", "0h30", "15h20"],
        ["083000", "003000", "152000"],
        ["0830-1200", "0030-0400", "1520-1800"],
        ["0.354167", "0.020833", "0.638889"],
    ];
    for times in columns {
        let rows = times.map(|time| format!("2026-05-14;{time}"));
        let read = expected("Delivery date;Delivery time", &rows.each_ref().map(String::as_str));
        assert_eq!(read, ["14 08:30", "14 00:30", "14 15:20"], "{times:?}");
    }
    assert_eq!(expected("Date;Time", &["2026-05-14;00.30"]), ["14 00:30"]);
    assert_eq!(expected("Date;Time", &["2026-05-14;8", "2026-05-14;15"]), ["14 08:00", "14 15:00"]);
}

#[test]
fn a_table_in_a_web_page_is_a_list() {
    let page = "<HTML><style>td {x: '<td>'}</style><body><table><tr><td><table><tr><td colspan=4>Bookings</table>
        <table><tr><th>Booking<th>Customer<th>POD<th>Size<th>Weight<br>(t)
        <tr><td rowspan=2>K1<td><b>M&uuml;ller</b> &amp; Co<td>BEANR<td>20<td>17.25&nbsp;
        <tr><td colspan=1>Elm<td>BEANR<td>40<td>9
        <tr style='DISPLAY: none'><td>K9<td><td>BEANR<td>40<td>9</table></table></body></HTML>";

    let read = bookings(page).into_iter().map(|entry| (entry.reference, entry.customer.unwrap(), entry.weight.kg()));

    assert_eq!(Vec::from_iter(read), [("K1".into(), "Müller & Co".into(), 17_250), ("K1".into(), "Elm".into(), 9_000)]);
    let cut_off = &page[..page.find("<tr style").unwrap()];
    assert!(matches!(refusal(cut_off), ImportError::Unreadable(detail) if detail.contains("cut off")));
}

#[test]
fn x12_is_refused_by_its_name() {
    let file = "ISA*00*          *00*          *ZZ*LINE~\nGS*RO*LINE*YARD~\nST*301*0001~\nB1*LINE*K1~\nSE*3*0001~";

    for error in [refusal(file), edifact::read(file.as_bytes(), &Options::default()).unwrap_err()] {
        assert!(error.to_string().contains("X12"), "{error}");
    }
}

#[test]
fn a_formula_with_no_stored_result_is_refused_by_its_cell() {
    let list = rows("Booking,POD,Size,Weight,IMO\nK1,BEANR,40,17250,7");
    let excel = |cell: &str| xlsx(&[("visible", xlsx_rows(&list).replace("<c><v>7</v></c>", cell))]);
    let open = ods_rows(&list).replace(r#"office:value-type="float" office:value="7""#, r#"table:formula="of:=F2""#);
    let old = xml_workbook("", r#"<Cell><Data>17250</Data></Cell><Cell Formula="=RC[1]"/>"#);

    for file in [excel("<c><f>F2</f></c>"), excel("<c><f>F2</f><v></v></c>"), ods(&open), old] {
        let fault = faults(refusal(file)).remove(0);
        assert_eq!((fault.origin.row, fault.column.as_deref()), (2, Some("IMO")));
        assert!(fault.detail.contains("E2") && fault.detail.contains("formula"), "{fault}");
    }
    assert!(bookings(excel(r#"<c t="str"><f>F2</f><v></v></c>"#))[0].cargo.is_plain());
    assert!(!bookings(excel("<c><f>F2</f><v>3</v></c>"))[0].cargo.is_plain());
}

#[test]
fn a_total_that_was_never_worked_out_does_no_harm() {
    let list = xlsx_rows(&rows(&format!("{HEADER}\nK1,BEANR,40,17250\nTotal,,,7")));

    assert_eq!(bookings(xlsx(&[("visible", list.replace("<c><v>7</v></c>", "<c><f>SUM(D2)</f></c>"))])).len(), 1);
}

#[test]
fn a_unit_in_the_format_of_a_cell_counts() {
    let list = rows(&format!("{HEADER}\nK1,BEANR,40,26000"));
    let excel = xlsx_rows(&list).replace("<c><v>26000", r#"<c s="2"><v>26000"#);
    let open = ods_rows(&list).replace(r#""26000"/>"#, r#""26000"><text:p>26,000 lbs</text:p></table:table-cell>"#);
    let style = r#"<Style ID="s2"><NumberFormat Format="0\ \l\b"/></Style>"#;
    let old = xml_workbook(style, r#"<Cell StyleID="s2"><Data Type="Number">26000</Data></Cell>"#);
    let format = record(0x041e, &[&164u16.to_le_bytes()[..], &xls_string(r#"0 "lbs""#)].concat());
    let styles = [0u16, 164].map(|format| record(0x00e0, &[&[0, 0][..], &format.to_le_bytes(), &[0; 16]].concat()));
    let weight = record(0x0203, &[&[1, 0, 3, 0, 1, 0][..], &26000f64.to_le_bytes()].concat());
    let cells = [xls_rows(&rows(&format!("{HEADER}\nK1,BEANR,40"))), weight].concat();

    for file in [xlsx(&[("visible", excel)]), ods(&open), old, xls(&[format, styles.concat()].concat(), &cells)] {
        assert_eq!(bookings(file)[0].weight.kg(), 11_793);
    }
}

#[test]
fn nothing_may_stand_on_a_platform_with_no_posts() {
    let is_out_of_gauge = |size| bookings(format!("{HEADER}\nK1,BEANR,{size},17250"))[0].cargo.out_of_gauge;

    assert_eq!(
        ["29P0", "49P0", "2960", "40PL", "42P3", "40FR"].map(is_out_of_gauge),
        [true, true, true, true, false, false]
    );
}

#[test]
fn a_port_is_the_same_whatever_its_punctuation_and_unicode_form() {
    let row = |(port, hour): (&&str, u32)| format!("\n2026-05-01 {hour}:10;031E;{port};20;9000");
    let ports = ["SGSIN", "SGSIN.", "ＳＧＳＩＮ", "sg-sin", "Gda\u{144}sk", "Gdan\u{301}sk"];
    let file = format!("Arrived;Voyage;POD;Size;Weight{}", ports.iter().zip(10..).map(row).collect::<String>());

    let log = read_gate_log(file.as_bytes(), &Options::default()).unwrap();

    let read = Vec::from_iter(log.entries.iter().map(|logged| logged.port.as_str()));
    assert_eq!(read, ["SGSIN", "SGSIN", "SGSIN", "SGSIN", "GDAŃSK", "GDAŃSK"]);
    let options = Options { ports: vec!["SGSIN".parse().unwrap()], ..Options::default() };
    assert!(read_bookings(format!("{HEADER}\nK1,SG SIN.,20,9000").as_bytes(), &options).is_ok());
}

#[test]
fn the_name_of_a_zone_is_first_taken_for_the_terminals_own() {
    let gate_at = |time_zone| {
        let body = "BGM+34+1+9'EQD+CN+CSQU3054383+45G1++2+5'DTM+7:202601150800PST:303'";
        let file = super::edifact::message("CODECO", body);
        let read = edifact::read(file.as_bytes(), &Options { time_zone, ..Options::default() }).unwrap();
        let edifact::Outcome::Order(order) = &read.messages[0].outcome else { panic!("{read:?}") };
        order.boxes[0].gate_at.unwrap()
    };

    assert_eq!(gate_at(chrono_tz::Asia::Manila), at("2026-01-15T00:00:00Z"));
    assert_eq!(gate_at(chrono_tz::Europe::Berlin), at("2026-01-15T16:00:00Z"));
}
