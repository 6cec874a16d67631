//! Writes the smallest workbooks that are still valid. A cell that reads as a number is stored as one.

use std::io::{Cursor, Write};

pub type Rows = Vec<Vec<String>>;

pub fn rows(text: &str) -> Rows {
    text.lines().map(|line| line.split(',').map(str::to_owned).collect()).collect()
}

pub fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in parts {
        zip.start_file(name.as_str(), stored).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

pub fn xlsx_rows(rows: &Rows) -> String {
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(number) => format!("<c><v>{number}</v></c>"),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{}</t></is></c>", escaped(text)),
    };
    rows.iter().map(|row| format!("<row>{}</row>", row.iter().map(cell).collect::<String>())).collect()
}

/// Each sheet is its state, `visible` or `hidden`, and the XML of its rows. Style 1 is a date, and 2 is in pounds.
pub fn xlsx(sheets: &[(&str, String)]) -> Vec<u8> {
    const SCHEMA: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link =
        |id, kind, target: &str| format!(r#"<Relationship Id="r{id}" Type="{SCHEMA}/{kind}" Target="{target}"/>"#);
    let (mut parts, mut list, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (state, rows)) in (1..).zip(sheets) {
        list += &format!(r#"<sheet name="S{id}" sheetId="{id}" state="{state}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
        parts
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let styles = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0\ &quot;lbs&quot;"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="22"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;
    let root = link(0, "officeDocument", "xl/workbook.xml");
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{SCHEMA}"><sheets>{list}</sheets></workbook>"#)),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/styles.xml".into(), styles.into()),
    ]);
    zipped(&parts)
}

pub fn ods_cells(row: &[String]) -> String {
    let cell = |text: &String| match text.parse::<f64>() {
        Ok(number) => format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#),
        Err(_) => format!("<table:table-cell><text:p>{}</text:p></table:table-cell>", escaped(text)),
    };
    row.iter().map(cell).collect()
}

pub fn ods_rows(rows: &Rows) -> String {
    rows.iter().map(|row| format!("<table:table-row>{}</table:table-row>", ods_cells(row))).collect()
}

pub fn ods(rows: &str) -> Vec<u8> {
    let table = format!(r#"<table:table table:name="S1">{rows}</table:table>"#);
    zipped(&[("content.xml".into(), format!("<office:document-content>{table}</office:document-content>"))])
}

pub fn record(kind: u16, data: &[u8]) -> Vec<u8> {
    [&kind.to_le_bytes(), &(data.len() as u16).to_le_bytes(), data].concat()
}

pub fn xls_cell(kind: u16, row: u16, column: u16, value: &[u8]) -> Vec<u8> {
    record(kind, &[&row.to_le_bytes(), &column.to_le_bytes(), &[0, 0], value].concat())
}

pub fn xls_string(text: &str) -> Vec<u8> {
    let units: Vec<u16> = text.encode_utf16().collect();
    let head = (units.len() as u16).to_le_bytes().into_iter().chain([1]);
    head.chain(units.iter().flat_map(|unit| unit.to_le_bytes())).collect()
}

pub fn xls_rows(rows: &Rows) -> Vec<u8> {
    let cells =
        (0..).zip(rows).flat_map(|(row, cells)| (0..).zip(cells).map(move |(column, text)| (row, column, text)));
    let cell = |(row, column, text): (u16, u16, &String)| match text.parse::<f64>() {
        Ok(number) => xls_cell(0x0203, row, column, &number.to_le_bytes()),
        Err(_) => xls_cell(0x0204, row, column, &xls_string(text)),
    };
    cells.filter(|(.., text)| !text.is_empty()).flat_map(cell).collect()
}

/// One sheet of `cells`, after the workbook's own `records`.
pub fn xls(records: &[u8], cells: &[u8]) -> Vec<u8> {
    let (begin, end) =
        (|kind| record(0x0809, &[0, 6, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]), record(0x000a, &[]));
    let globals = |start: usize| {
        let sheet = record(0x0085, &[&(start as u32).to_le_bytes()[..], &[0, 0, 2, 0], b"S1"].concat());
        [&begin(5), &sheet, records, &end].concat()
    };
    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    let stream = [&globals(globals(0).len()), &begin(16), cells, &end].concat();
    file.create_stream("Workbook").unwrap().write_all(&stream).unwrap();
    file.flush().unwrap();
    file.into_inner().into_inner()
}
