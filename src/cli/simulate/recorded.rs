//! Cases and gate logs from files.

use std::io::Read;
use std::path::Path;

use super::args::{Args, at};
use crate::import::{self, FileKind, ImportError, Reading};
use crate::simulate::{Case, GateLog, Group};
use crate::yard::Invalid;

/// A year of a large terminal's arrivals takes less.
const MOST_BYTES: u64 = 256 << 20;

/// The groups to play, and what had to be assumed to make them.
pub(super) fn read(args: &Args) -> Result<(Vec<Group>, Vec<String>), Invalid> {
    let mut groups: Vec<Group> = Vec::new();
    for path in &args.files {
        let bytes = contents(path)?;
        let is_named_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        if !is_named_json && import::file_kind(&bytes) != FileKind::Json {
            return gate_log(&bytes, args).map_err(|why| at(path, why));
        }
        let case = case(&bytes, args).map_err(|why| at(path, why))?;
        let label = path.display().to_string();
        let name = if case.family.is_empty() { label.clone() } else { case.family.clone() };
        match groups.iter_mut().find(|group| group.name == name) {
            Some(group) => group.cases.push((label, case)),
            None => groups.push(Group { name, about: "Recorded traffic.".into(), cases: vec![(label, case)] }),
        }
    }
    Ok((groups, Vec::new()))
}

fn contents(path: &Path) -> Result<Vec<u8>, Invalid> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes));
    match read.map_err(|error| at(path, error))? as u64 {
        0 => Err(at(path, "the file is empty; give a case or a gate log")),
        1..=MOST_BYTES => Ok(bytes),
        _ => Err(at(path, format!("the file has more than {MOST_BYTES} bytes; split it"))),
    }
}

fn case(bytes: &[u8], args: &Args) -> Result<Case, Invalid> {
    // A byte-order mark overrules UTF-8, as when PowerShell has saved the file.
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    if is_damaged {
        return Err(Invalid("the file is not UTF-8 text; save it again as UTF-8".into()));
    }
    let mut case = Case::from_json(&text)?;
    if args.block.is_some() || args.blocks.is_some() {
        let mut block = case.blocks[0].clone();
        if let Some(size) = &args.block {
            (block.bays, block.rows, block.tiers) = (size.bays, size.rows, size.tiers);
        }
        case.blocks = vec![block; args.blocks.map_or(case.blocks.len(), usize::from)];
        // They were scored in another yard.
        case.reference.clear();
        case.check()?;
    }
    Ok(case)
}

fn gate_log(bytes: &[u8], args: &Args) -> Result<(Vec<Group>, Vec<String>), Box<dyn std::error::Error>> {
    let hints = &args.log;
    let options = import::Options {
        time_zone: hints.time_zone.unwrap_or_default(),
        date_order: hints.date_order,
        aliases: hints.columns.iter().cloned().collect(),
        sheet: hints.sheet.clone(),
        ..import::Options::default()
    };
    let list = import::read_gate_log(bytes, &options).map_err(|error| match error {
        ImportError::Invalid { detail, .. } => {
            format!("{detail}\nFor hints such as --date-order and --column, see --help.")
        }
        other => other.to_string(),
    })?;
    if args.files.len() > 1 {
        return Err("a gate log is played by itself; give no other file with it".into());
    }
    let block = args.block.clone().ok_or("a gate log needs the size of the block; add --block, as in 20x6x5")?;
    let log = GateLog {
        boxes: list.entries,
        blocks: vec![block; args.blocks.unwrap_or(1).into()],
        ports: hints.ports.clone(),
        weight_class_limits_kg: hints.weight_classes.clone(),
    };
    let (groups, mut assumptions) = log.replays()?;
    assumptions.extend(how_it_was_read(list.reading));
    Ok((groups, assumptions))
}

/// The rows that were left out, and the reader's doubts.
fn how_it_was_read(Reading { sheets, warnings, .. }: Reading) -> Vec<String> {
    /// A log can have a doubt in every row, and the first few tell what kind.
    const MOST_WARNINGS: usize = 5;
    let mut skipped = std::collections::BTreeMap::new();
    sheets.iter().flat_map(|sheet| &sheet.skipped_rows).for_each(|row| *skipped.entry(row.reason).or_insert(0) += 1);
    let mut lines: Vec<String> =
        skipped.iter().map(|(reason, rows)| format!("Rows left out as {reason}: {rows}.")).collect();
    lines.extend(warnings.iter().take(MOST_WARNINGS).map(|warning| format!("In the file, {warning}.")));
    if warnings.len() > MOST_WARNINGS {
        lines.push(format!("The file has {} more such warnings.", warnings.len() - MOST_WARNINGS));
    }
    lines
}
