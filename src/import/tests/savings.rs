//! One booking list, saved in every ordinary way.

use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta};
use proptest::prelude::*;
use proptest::sample::select;

use super::files::{self, Rows};
use crate::import::{ImportError, Options, read_bookings, read_gate_log, read_history, read_stock};
use crate::yard::testing::seeded;

#[derive(Debug, Clone)]
struct Booking {
    customer: &'static str,
    size: (&'static str, u16),
    kg: u32,
    count: u32,
    expected: NaiveDateTime,
}

#[derive(Debug, Clone)]
struct Saving {
    format: &'static str,
    separator: &'static str,
    line_end: &'static str,
    /// The sign between thousands of kilograms, or `t` and the decimal mark of tonnes.
    weights: &'static str,
    dates: &'static str,
    order: Vec<usize>,
    /// Title, blank rows, repeated header, total, upper case, quotes everywhere, `sep=` line.
    habits: [bool; 7],
}

fn booking() -> impl Strategy<Value = Booking> {
    let customers = select(&["Alder", "Grün & Söhne", "Elm, Oak; Ash", "The \"Best\" Tea"][..]);
    let sizes = select(&[("22G1", 20), ("20'GP", 20), ("40HC", 40), ("4510", 40), ("L5G1", 45), ("45", 45)][..]);
    (customers, sizes, 2_000..34_000u32, 1..30u32, 0..30 * 96i64).prop_map(|(customer, size, kg, count, quarters)| {
        let start = NaiveDate::from_ymd_opt(2026, 5, 1).unwrap().and_hms_opt(0, 0, 0).unwrap();
        Booking { customer, size, kg, count, expected: start + TimeDelta::minutes(15 * quarters) }
    })
}

fn saving() -> impl Strategy<Value = Saving> {
    let formats = ["utf-8", "marked", "utf-16le", "utf-16be", "windows-1252", "gb18030", "xlsx", "xls", "ods"];
    let dates = ["%FT%TZ", "%F %R", "%d/%m/%Y %R", "%d.%m.%y %T", "%-m/%-d/%Y %-I:%M %p", "%d-%b-%y %R", "serial"];
    (
        (select(formats.to_vec()), select(&[",", ";", "\t"][..]), select(&["\n", "\r\n", "\r"][..])),
        (select(&["", ",", ".", " ", "\u{a0}", "t.", "t,"][..]), select(dates.to_vec())),
        Just((0..7).collect::<Vec<usize>>()).prop_shuffle(),
        any::<[bool; 7]>(),
    )
        .prop_map(|((format, separator, line_end), (weights, dates), order, habits)| Saving {
            format,
            separator,
            line_end,
            weights,
            dates,
            order,
            habits,
        })
}

impl Saving {
    fn cells(&self, index: usize, booking: &Booking) -> [String; 7] {
        let weight = format!("{}{}{:03}", booking.kg / 1000, self.weights.trim_start_matches('t'), booking.kg % 1000);
        let expected = match self.dates {
            "serial" => (25_569.0 + booking.expected.and_utc().timestamp() as f64 / 86_400.0).to_string(),
            pattern => booking.expected.format(pattern).to_string(),
        };
        let (customer, size) = (self.customer(booking).into(), booking.size.0.into());
        [format!("K{index}"), customer, "be anr".into(), size, weight, booking.count.to_string(), expected]
    }

    fn customer(&self, booking: &Booking) -> &'static str {
        if self.format == "gb18030" { "青岛港口贸易公司" } else { booking.customer }
    }

    fn rows(&self, list: &[Booking]) -> Rows {
        let [title, blanks, repeated, total, upper, ..] = self.habits;
        let weight = if self.weights.starts_with('t') { "Weight (t)" } else { "Weight" };
        let header = ["Booking No", "Shipper", "POD", "Size/Type", weight, "Qty", "Expected"];
        let header = header.map(|name| if upper { name.to_uppercase() } else { name.into() });
        let ordered = |cells: [String; 7]| self.order.iter().map(|&place| cells[place].clone()).collect::<Vec<_>>();
        let mut rows = if title { files::rows("Export bookings\nVessel,NORTH WIND\n") } else { Vec::new() };
        for (index, booking) in list.iter().enumerate() {
            rows.extend((index == 0 || repeated).then(|| ordered(header.clone())));
            rows.push(ordered(self.cells(index, booking)));
            rows.extend(blanks.then(|| vec![String::new(); 7]));
        }
        rows.extend(total.then(|| ordered(["Total", "", "", "", "", "99", ""].map(String::from))));
        rows
    }

    fn save(&self, list: &[Booking]) -> Vec<u8> {
        let (rows, [.., quote_all, declared]) = (self.rows(list), self.habits);
        let field = |text: &String| match quote_all || text.contains(self.separator) || text.contains('"') {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text.clone(),
        };
        let lines = rows.iter().map(|row| row.iter().map(field).collect::<Vec<_>>().join(self.separator));
        let lines: Vec<String> = declared.then(|| format!("sep={}", self.separator)).into_iter().chain(lines).collect();
        let text = lines.join(self.line_end);
        match self.format {
            "xlsx" => files::xlsx(&[("visible", files::xlsx_rows(&rows))]),
            "xls" => files::xls(&[], &files::xls_rows(&rows)),
            "ods" => files::ods(&files::ods_rows(&rows)),
            "marked" => format!("\u{feff}{text}").into(),
            "utf-16le" => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "utf-16be" => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            label => encoding_rs::Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0.into(),
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_list_saved_any_ordinary_way_gives_the_same_bookings_or_names_a_real_ambiguity(
        list in prop::collection::vec(booking(), 1..5),
        saving in saving(),
    ) {
        let days = || list.iter().map(|booking| booking.expected.day());
        let is_numeric = saving.dates.contains(['/', '.']);
        let is_ambiguous = is_numeric && days().all(|day| day <= 12) && days().any(|day| day != 5);
        match read_bookings(&saving.save(&list), &super::for_call()) {
            Ok(read) => {
                prop_assert!(!is_ambiguous);
                prop_assert_eq!(read.entries.len(), list.len());
                for (entry, booking) in read.entries.iter().zip(&list) {
                    prop_assert_eq!(entry.customer.as_deref(), Some(saving.customer(booking)));
                    prop_assert_eq!((entry.port.as_str(), entry.count), ("BEANR", booking.count));
                    prop_assert_eq!((entry.cargo.length.feet(), entry.weight.kg()), (booking.size.1, booking.kg));
                    prop_assert_eq!(entry.expected_at, Some(booking.expected.and_utc()));
                }
            }
            Err(error) => prop_assert!(is_ambiguous && error.to_string().contains("or month first"), "{error}"),
        }
    }

    #[test]
    fn a_damaged_file_gives_a_list_or_a_refusal_with_a_remedy(
        booking in booking(),
        saving in saving(),
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 1..4),
    ) {
        let (mut file, options) = (saving.save(&[booking]), Options::default());
        for (place, byte) in damage {
            *place.get_mut(&mut file) = byte;
        }
        let errors: [Option<ImportError>; 4] = [
            read_bookings(&file, &options).err(),
            read_stock(&file, &options).err(),
            read_history(&file, &options).err(),
            read_gate_log(&file, &options).err(),
        ];
        for error in errors.into_iter().flatten() {
            prop_assert!(error.to_string().contains("; "), "{error}");
        }
    }
}
