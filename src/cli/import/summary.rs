//! The service's answers, for a person to read.

use serde_json::Value;

/// Warnings and other remarks shown for one file. Failures are always shown.
const REMARKS: usize = 40;

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}

fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn joined(list: &Value) -> String {
    items(list).iter().map(plain).collect::<Vec<_>>().join(", ")
}

/// Text from a file must not steer the terminal.
fn indented(headline: String, lines: impl IntoIterator<Item = String>) -> String {
    let lines = [headline].into_iter().chain(lines).map(|line| line.replace(char::is_control, " "));
    lines.collect::<Vec<_>>().join("\n  ")
}

pub fn of_refusal(problem: &Value) -> String {
    let row = |error: &Value| {
        let part = |name: &str| error.get(name).filter(|part| !part.is_null()).map(|part| format!("{name} {part}"));
        let place: Vec<String> = match error["segment"].as_str() {
            Some(segment) => vec![format!("segment {} ({segment})", error["row"])],
            None => ["sheet", "row", "column"].into_iter().filter_map(part).collect(),
        };
        format!("{}: {}", place.join(", "), plain(&error["detail"]))
    };
    match items(&problem["errors"]) {
        [] => {
            let field = problem["field"].as_str().map(|field| format!("at {field}"));
            indented(format!("refused: {}", plain(&problem["detail"])), field)
        }
        errors => {
            let lines = errors.iter().map(row).chain(unread_columns(&problem["choices"]));
            indented("refused, and nothing was changed".into(), lines)
        }
    }
}

/// What `--column` could settle.
fn unread_columns(choices: &Value) -> Option<String> {
    let unread = items(&choices["columns"]).iter().filter(|column| column["field"].is_null());
    let names: Vec<String> = unread.map(|column| column["name"].to_string()).collect();
    let remedy = format!("to have one read, add --column HEADER=FIELD, with one of {}", joined(&choices["fields"]));
    (!names.is_empty()).then(|| format!("columns not read: {}; {remedy}", names.join(", ")))
}

fn headline(answer: &Value) -> String {
    let count = |field: &str| answer[field].as_u64().unwrap_or(items(&answer[field]).len() as u64);
    let counts =
        |fields: &[&str]| fields.iter().map(|field| format!("{} {field}", count(field))).collect::<Vec<_>>().join(", ");
    if answer.get("messages").is_some() {
        format!("messages: {}", counts(&["applied", "unchanged", "skipped", "failed"]))
    } else if answer.get("bookings").is_some() {
        format!("bookings: {}", counts(&["added", "changed", "unchanged"]))
    } else if answer.get("slots").is_some() {
        format!(
            "stow plan: {} slots",
            items(&answer["slots"]).iter().filter_map(|slot| slot["count"].as_u64()).sum::<u64>()
        )
    } else if answer.get("blocks").is_some() {
        format!("discharge list: {}", counts(&["added", "corrected", "unchanged", "removed"]))
    } else if answer.get("service").is_some() {
        format!("history: past calls of service {}: {}", plain(&answer["service"]), count("calls"))
    } else {
        format!("stock: {}", counts(&["added", "unchanged"]))
    }
}

/// How each sheet was read. A dry run also shows its columns.
fn reading(reading: &Value, dry_run: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for sheet in items(&reading["sheets"]) {
        let name = sheet.get("name").map_or(String::new(), |name| format!(" of sheet {name}"));
        lines.push(format!("rows read under the header in row {}{name}: {}", sheet["header_row"], sheet["rows"]));
        for column in items(&sheet["columns"]).iter().filter(|_| dry_run) {
            let how = column["read_as"].as_str().map_or(String::new(), |how| format!(" ({how})"));
            lines.push(format!(
                "column {} {} is {}{how}",
                plain(&column["column"]),
                column["header"],
                plain(&column["field"])
            ));
        }
        let ignored = &sheet["ignored_columns"];
        lines.extend((!items(ignored).is_empty()).then(|| format!("columns ignored: {}", joined(ignored))));
    }
    lines
}

pub fn of_answer(answer: &Value, dry_run: bool) -> String {
    let mut lines = reading(&answer["reading"], dry_run);
    if let Some(saving) = answer.get("swap_saving") {
        let seconds = saving["total_s"].as_f64().unwrap_or_default();
        lines.push(format!("swapping like boxes saves {seconds:.0} s, and {} rehandles", saving["relocations"]));
    }
    let warnings = items(&answer["reading"]["warnings"]).iter().chain(items(&answer["warnings"]));
    let mut remarks: Vec<String> = warnings.map(|warning| format!("warning: {}", plain(warning))).collect();
    for message in items(&answer["messages"]) {
        let reference = message["reference"].as_str().map_or(String::new(), |reference| format!(" {reference}"));
        let name = format!("message {} ({}{reference})", message["index"], plain(&message["type"]));
        let outcome = format!("{name} {}: {}", plain(&message["outcome"]), plain(&message["detail"]));
        match message["outcome"].as_str() {
            Some("failed") => lines.push(outcome),
            Some("unchanged") => {}
            _ => remarks.push(outcome),
        }
        for field in ["missing", "unlisted"].into_iter().filter(|field| message.get(field).is_some()) {
            lines.push(format!("{name} {field}: {}", joined(&message[field])));
        }
        remarks.extend(items(&message["warnings"]).iter().map(|warning| format!("{name} warning: {}", plain(warning))));
    }
    if remarks.len() > REMARKS {
        // In a long file, what went well gives way to what needs a look.
        remarks.retain(|remark| !remark.contains(") applied: "));
        let hidden = remarks.split_off(REMARKS.min(remarks.len())).len();
        remarks.extend((hidden > 0).then(|| format!("and {hidden} more remarks")));
    }
    let note = if dry_run { " (dry run: nothing was changed)" } else { "" };
    indented(headline(answer) + note, lines.into_iter().chain(remarks))
}
