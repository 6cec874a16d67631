//! The many ways in which a list says that a box is no plain full export.

use super::columns::{assert_warns, booked, options, read, with_column};
use crate::import::{List, Options, StowRow, read_stock, read_stow_plan};

fn plan(file: &str) -> List<StowRow> {
    read_stow_plan(file.as_bytes(), &options()).unwrap()
}

#[test]
fn a_class_or_a_un_number_within_a_phrase_makes_the_box_dangerous() {
    let phrases = [
        ("DG CLASS 3 UN 1263 PG II", "/3"),
        ("UN3480 lithium batteries", "/9"),
        ("PAINT, UN No 1263, CL.3", "/3"),
        ("DG - Paint", "/9"),
        ("Reefer/DG", "/9"),
        ("IMO 5.1/1479, marine pollutant", "/5.1"),
        ("vessel IMO 9321483", ""),
        ("non DG, class 1 timber", ""),
    ];
    for (phrase, class) in phrases {
        assert_eq!(booked(&with_column("Remarks", &["urgent", phrase])), format!("K1 K2{class}"), "{phrase}");
    }
}

#[test]
fn a_word_that_may_matter_within_a_phrase_is_quoted() {
    for phrase in ["reefer -18C", "OOG OH 45cm", "empty repo", "ask the DG desk"] {
        assert_warns(&with_column("Remarks", &[phrase]), &["Remarks", phrase]);
    }
}

#[test]
fn empties_and_imports_are_left_out_by_two_words_or_by_the_initials_of_the_header() {
    let columns = [
        ("Category", ["Export Full", "Export Empty"]),
        ("Voll/Leer", ["V", "L"]),
        ("Lleno/Vacío", ["L", "V"]),
        ("Plein/Vide", ["P", "V"]),
        ("L/E", ["L", "E"]),
        ("Stato", ["Pieno", "Vuoto"]),
        ("Состояние", ["груженый", "порожний"]),
        ("Richtung", ["Ausfuhr", "Einfuhr"]),
        ("Class", ["EX", "IM"]),
        ("Trafico", ["EXPO", "IMPO"]),
    ];
    for (header, cells) in columns {
        assert_eq!(booked(&with_column(header, &cells)), "K1", "{header}");
    }
}

#[test]
fn danger_and_cold_are_known_by_their_codes_and_their_cells() {
    for (header, cells, class) in [
        ("ADR", ["", "3"], "3"),
        ("Clase", ["", "8"], "8"),
        ("Опасный груз", ["нет", "да"], "9"),
        ("Hazardous", ["Non-DG", "Sì"], "9"),
    ] {
        assert_eq!(booked(&with_column(header, &cells)), format!("K1 K2/{class}"), "{header}");
    }
    for (header, cell) in [("Lämpötila", "-18"), ("Setting", "4°C")] {
        let plugs = Vec::from_iter(with_column(header, &["", cell]).entries.iter().map(|entry| entry.cargo.reefer));
        assert_eq!(plugs, [false, true], "{header}");
    }
    assert_warns(&with_column("Non DG", &["N"]), &["Non DG", "was not read"]);
}

#[test]
fn a_header_may_say_pounds_short_tons_total_or_net_in_other_words() {
    let kg = |header: &str, cell: &str| {
        let list = read(&format!("Booking;POD;Size;Qty;{header}\nK1;BEANR;40;2;{cell}")).ok()?;
        Some(list.entries[0].weight.kg())
    };

    assert_eq!([kg("Peso (libras)", "26000"), kg("Weight #", "26000")], [Some(11_793); 2]);
    assert_eq!(kg("Weight (short tons)", "20"), Some(18_144));
    assert_eq!([kg("Gewicht gesamt", "36000"), kg("TTL WGT", "36000")], [Some(18_000); 2]);
    assert_eq!(kg("Nettopaino", "18000"), None);
}

#[test]
fn a_size_may_be_a_lines_own_code_or_have_its_cargo_beside_it() {
    let cargo = |size: &str| {
        let cargo = read(&format!("Booking;POD;Size;Weight\nK1;ANR;{size};18000")).unwrap().entries[0].cargo;
        (cargo.length.feet(), cargo.reefer, cargo.imo_class.is_some(), cargo.out_of_gauge)
    };

    assert_eq!(["D40H", "D5", "40 FLAT"].map(cargo), [(40, false, false, false); 3]);
    assert_eq!(["R5", "40 Frigo"].map(cargo), [(40, true, false, false); 2]);
    assert_eq!(["20GP(DG)", "40FR OOG"].map(cargo), [(20, false, true, false), (40, false, false, true)]);
}

#[test]
fn a_sheet_that_is_named_for_other_boxes_is_doubted() {
    let sheet = |name: &str, reference: &str| {
        let row = |cells: [&str; 4]| {
            cells.map(|cell| format!("<Cell><Data ss:Type=\"String\">{cell}</Data></Cell>")).concat()
        };
        let [header, data] = [["Booking", "POD", "Size", "Weight"], [reference, "BEANR", "40", "9000"]].map(row);
        format!("<Worksheet ss:Name=\"{name}\"><Table><Row>{header}</Row><Row>{data}</Row></Table></Worksheet>")
    };
    let sheets = [sheet("Dry", "K1"), sheet("DG", "K2"), sheet("Empties week 9", "K3")].concat();

    let list =
        read(&format!("<Workbook xmlns=\"urn:schemas-microsoft-com:office:spreadsheet\">{sheets}</Workbook>")).unwrap();

    assert_warns(&list, &["sheet \"DG\"", "name"]);
    assert_warns(&list, &["sheet \"Empties week 9\"", "name"]);
    assert!(!list.reading.warnings.concat().contains("Dry"));
}

#[test]
fn a_discharge_is_no_slot_whatever_it_is_called() {
    let columns = [
        ("Work Queue", "LOAD-02A", "DSCH-02A"),
        ("Queue", "02B-L", "02A-D"),
        ("Operacion", "Embarque", "Descarga"),
        ("Bewegung", "Laden", "Löschen"),
        ("装卸", "装", "卸"),
        ("Op", "LD", "DS"),
        ("Activity", "LOAD", "UNLOAD"),
        ("Art", "DC", "MT"),
    ];
    for (header, load, other) in columns {
        let list =
            plan(&format!("Seq,Cell,POD,Size,{header}\n1,020182,BEANR,40HC,{load}\n2,020282,BEANR,40HC,{other}"));

        assert_eq!(Vec::from_iter(list.entries.iter().map(|row| row.slot.step)), [1], "{header}");
        assert!(!list.reading.warnings.concat().contains("not understood"), "{:?}", list.reading.warnings);
    }
    let to_the_yard = "Seq,To Position,Size\n1,V-7E-020182,40\n2,V-7E-020282,40\n3,Y-TRM-A1.08.02.1,40";
    assert_eq!(plan(to_the_yard).entries.len(), 2);
    assert_eq!(plan("Seq,Queue,Size\n1,02-H,40\n2,02-D,40").entries.len(), 2);
}

#[test]
fn a_list_of_the_whole_ship_loads_only_what_is_from_this_port() {
    let file = "Cell,POL,POD,Size\n020182,DEHAM,BEANR,40\n020282,GBFXT,BEANR,40";
    let here = Options { place: "DEHAM".parse().ok(), ..options() };

    assert_eq!(read_stow_plan(file.as_bytes(), &here).unwrap().entries.len(), 1);
    assert_warns(&plan(file), &["GBFXT", "DEHAM", "place"]);
}

#[test]
fn a_plans_columns_for_danger_and_overhang_set_its_cells_apart() {
    let list = plan("Cell,POD,Size,IMO,OOG\n020182,BEANR,40HC,3,Y\n020282,BEANR,40HC,,");

    let asks = |row: &StowRow| (row.slot.imo_classes.map(|classes| classes.iter().count()), row.slot.out_of_gauge);
    assert_eq!(Vec::from_iter(list.entries.iter().map(asks)), [(Some(1), Some(true)), (Some(0), Some(false))]);
}

#[test]
fn a_cranes_work_queues_follow_each_other_where_each_counts_from_one() {
    let steps = |rows: &str| {
        let list = plan(&format!("Gang,Work Queue,Seq,Size\n{rows}"));
        Vec::from_iter(list.entries.iter().map(|row| format!("{} {}", row.slot.queue.as_ref().unwrap(), row.slot.step)))
    };

    assert_eq!(steps("1,06B,2,40\n2,10B,1,40\n1,06B,1,40\n1,06A,1,40"), ["1 2", "2 1", "1 1", "1 3"]);
    assert_eq!(steps("1,06A,30,40\n1,06B,10,40"), ["1 30", "1 10"]);
}

#[test]
fn in_stock_an_empty_joins_no_call_and_an_odd_length_takes_the_next_slot_up() {
    let file = "Container,Position,Size,Voyage,F/E\nCSQU3054383,A-01-01-1,12G1,7E,F\nMSKU1234565,A-03-01-1,32B0,7E,E";

    let list = read_stock(file.as_bytes(), &Options::default()).unwrap();

    let read = Vec::from_iter(list.entries.iter().map(|one| (one.cargo.length.feet(), one.voyage.is_some())));
    assert_eq!(read, [(20, true), (40, false)]);
    assert_warns(&list, &["32B0", "40 ft"]);
    assert_warns(&list, &["empty", "no call"]);
}
