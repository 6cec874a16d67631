//! BAPLIE and MOVINS.

use crate::import::{ImportError, List, Options, StowRow, read_ship_plan};

fn plan(kind: &str, segments: &str) -> String {
    let body = format!("UNH+1+{kind}:D:95B:UN'BGM++1+9'TDT+20+7E+++++:::ALDER BAY'LOC+5+DEHAM'LOC+61+NLRTM'{segments}");
    format!("UNB+UNOA:2+LINE+YARD+260308:0900+1'{body}UNT+{}+1'UNZ+1+1'", body.matches('\'').count() + 1)
}

/// `eqd` follows `EQD+CN+`.
fn cell(cell: &str, from: &str, facts: &str, eqd: &str) -> String {
    format!("LOC+147+{cell}::5'{facts}LOC+9+{from}'LOC+11+SGSIN'RFF+BM:1'EQD+CN+{eqd}'")
}

fn dry(at: &str) -> String {
    cell(at, "DEHAM", "MEA+WT++KGM:21000'", "+45G1+++5")
}

fn read(file: &str) -> List<StowRow> {
    read_ship_plan(file.as_bytes(), &Options::default()).unwrap()
}

fn cells(list: &List<StowRow>) -> Vec<String> {
    list.entries.iter().map(|row| row.slot.cell.unwrap().to_string()).collect()
}

fn refusal(file: &str) -> String {
    read_ship_plan(file.as_bytes(), &Options::default()).unwrap_err().to_string()
}

#[test]
fn a_baplie_gives_only_the_full_boxes_that_load_at_its_port_of_departure() {
    let others = [
        cell("0140104", "GBFXT", "", "CSQU3054383+45G1+++5"),
        cell("0140106", "DEHAM", "", "+45G1+++4"),
        cell("0140108", "DEHAM", "", "+45G1++4+5"),
        "LOC+147+0140182::5'LOC+9+DEHAM'EQD+BB+1'".into(),
    ];

    let list = read(&plan("BAPLIE", &(dry("0140102") + &others.concat())));

    assert_eq!(cells(&list), ["0140102"]);
    assert_eq!(list.reading.left_out.values().sum::<u32>(), 4);
    assert!(list.reading.warnings.iter().any(|warning| warning.contains("loaded at \"DEHAM\"")));
}

#[test]
fn the_terminals_own_place_wins_over_the_port_of_departure() {
    let file = plan("BAPLIE", &(dry("0140102") + &cell("0140104", "BEANR", "", "+45G1+++5")));
    let at =
        |place: &str| read_ship_plan(file.as_bytes(), &Options { place: place.parse().ok(), ..Options::default() });

    assert_eq!(cells(&at("BEANR").unwrap()), ["0140104"]);
    assert!(at("NLRTM").unwrap_err().to_string().contains("cells left out as a box from another port: 2"));
}

#[test]
fn a_cells_facts_stand_before_its_box_or_after_it_in_any_version() {
    let second = "LOC+147+0140104::5'MEA+WT++KGM:9000'LOC+9+DEHAM'LOC+11+NLRTM'EQD+CN++22G1'";
    let versions = [
        "LOC+147+0140102::5'MEA+WT++LBR:44092'LOC+6+DEHAM'LOC+12+SGSIN'LOC+83+AUSYD'EQD+CN++4510+++5'",
        "LOC+147+0140102::5'MEA+VGM++KGM:20000'LOC+9+DEHAM'LOC+11+SGSIN'EQD+CN++45G1++2+5'",
        "LOC+147+0140102:9711:5'EQD+CN++45G1:6346:5+++5'MEA+AAE+VGM+KGM:20000'LOC+9+DEHAM'LOC+11+SGSIN'CNT+8:1'",
    ];
    for first in versions {
        let row = &read(&plan("BAPLIE", &format!("{first}{second}"))).entries[0];

        let facts =
            (row.slot.port.as_ref().unwrap().as_str(), row.slot.length_ft.unwrap().feet(), row.weight.unwrap().kg());
        assert_eq!(facts, ("SGSIN", 40, 20_000), "{first}");
    }
}

#[test]
fn a_movins_loads_only_under_loa_and_its_weights_are_nominal() {
    let groups =
        ["HAN+DIS'", &dry("0020102"), "HAN+LOA'", &dry("0140102"), &dry("0140104"), "HAN+RES'", &dry("0180102")];

    let list = read(&plan("MOVINS", &groups.concat()));

    assert_eq!(cells(&list), ["0140102", "0140104"]);
    assert!(list.entries.iter().all(|row| row.weight.is_none()));
    assert!(list.reading.warnings.iter().any(|warning| warning.contains("nominal")));
}

#[test]
fn a_reefer_with_no_temperature_runs_in_a_movins_and_not_in_a_baplie() {
    let body = cell("0140182", "DEHAM", "", "+45R1+++5") + &cell("0140184", "DEHAM", "TMP+2+-18:CEL'", "+45R1+++5");
    let plugs = |file: String| Vec::from_iter(read(&file).entries.iter().map(|row| row.slot.reefer.unwrap()));

    assert_eq!(plugs(plan("MOVINS", &format!("HAN+LOA'{body}{}", dry("0140186")))), [true, true, false]);
    assert_eq!(plugs(plan("BAPLIE", &body)), [false, true]);
}

#[test]
fn a_plan_that_marks_dangerous_goods_keeps_them_out_of_its_other_cells() {
    let classes = |body: String| {
        let rows = read(&plan("BAPLIE", &body)).entries;
        Vec::from_iter(rows.iter().map(|row| row.slot.imo_classes.map(|classes| classes.iter().count())))
    };

    assert_eq!(classes(dry("0140182") + "DGS+IMD+3+1263'" + &dry("0140184")), [Some(1), Some(0)]);
    assert_eq!(classes(dry("0140182")), [None]);
}

#[test]
fn a_number_names_the_box_and_a_placeholder_does_not() {
    let body = ["CSQU3054383", "TBN", "0001", "XXXX0000000"].iter().zip(["02", "04", "06", "08"]);
    let body: String =
        body.map(|(number, tier)| cell(&format!("01401{tier}"), "DEHAM", "", &format!("{number}+45G1"))).collect();

    let named = Vec::from_iter(read(&plan("BAPLIE", &body)).entries.iter().map(|row| row.slot.container.is_some()));

    assert_eq!(named, [true, false, false, false]);
}

#[test]
fn a_damaged_plan_is_refused_by_its_segment() {
    let whole = plan("BAPLIE", &(dry("0140102") + &dry("0140104")));
    let damages = [
        (whole[..whole.rfind("EQD").unwrap() + 8].to_owned(), "segment 17 (EQD+CN++): the file ends"),
        (whole.replace("0140104", "01401X4"), "segment 12 (LOC+147+01401X4::5): \"01401X4\" is not a ship's cell"),
        (whole.replace("LOC+147+0140104::5'", ""), "cell 0140102 has a box already"),
        (whole.replace("LOC+147+0140104", "OC+147+0140104"), "segment 12 (OC+147+0140104::5): the segment has no tag"),
        (whole.replacen("EQD+CN++45G1+++5'", "", 1), "cell 0140102 has no EQD"),
        (whole.replace("BGM++1+9", "BGM++1+4"), "only cancels or changes"),
        (whole.replacen("EQD+CN++", "EQD+CN+CSQU30543+", 1), "segment 11 (EQD+CN+CSQU30543"),
    ];
    for (file, says) in damages {
        assert!(refusal(&file).contains(says), "{}", refusal(&file));
    }
}

#[test]
fn a_plan_past_the_limit_is_refused_at_the_first_cell_too_many() {
    let body = "LOC+147+0140102::5'LOC+11+SGSIN'".repeat(30_000) + "LOC+147+0990102::5'LOC+11+SGSIN'";

    let error = read_ship_plan(plan("MOVINS", &format!("HAN+LOA'{body}")).as_bytes(), &Options::default()).unwrap_err();

    assert!(matches!(&error, ImportError::TooLarge(detail) if detail.contains("LOC+147+0990102")), "{error}");
}
