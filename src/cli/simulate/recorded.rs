//! Cases and gate logs from files.

use std::io::Read;
use std::path::Path;

use chrono::{NaiveDate, NaiveTime};
use sha2::{Digest, Sha256};

use super::args::{Args, LogHints, at};
use crate::import::{self, FileKind, GateLog, ImportError, LogReader};
use crate::simulate::{Case, Group, Selection, Trial};
use crate::yard::Invalid;

/// A year of a large terminal's arrivals takes less.
const MOST_BYTES: u64 = 256 << 20;

pub(super) enum Input {
    Cases(Vec<Group>),
    Log(Box<Trial>),
}

pub(super) fn read(args: &Args) -> Result<Input, Invalid> {
    let mut groups: Vec<Group> = Vec::new();
    let mut log = LogReader::default();
    let mut log_files: Vec<(&Path, Vec<u8>)> = Vec::new();
    for path in &args.files {
        let bytes = contents(path)?;
        let is_named_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        if !is_named_json && import::file_kind(&bytes) != FileKind::Json {
            let hash = Sha256::digest(&bytes).to_vec();
            if let Some((same, _)) = log_files.iter().find(|(_, other)| *other == hash) {
                return Err(at(path, format!("it is the same as {}; give each file once", same.display())));
            }
            log.add(&name_of(path), &bytes, &options(&args.log)).map_err(|error| at(path, explained(error)))?;
            log_files.push((path, hash));
            continue;
        }
        let case = case(&bytes, args).map_err(|why| at(path, why))?;
        let label = path.display().to_string();
        let name = if case.family.is_empty() { label.clone() } else { case.family.clone() };
        match groups.iter_mut().find(|group| group.name == name) {
            Some(group) => group.cases.push((label, case)),
            None => groups.push(Group { name, about: "Recorded traffic.".into(), cases: vec![(label, case)] }),
        }
    }
    if let Some(&(first, _)) = log_files.first() {
        if !groups.is_empty() {
            return Err(at(first, "a gate log is played by itself; give no recorded case with it"));
        }
        let log = log.finish().map_err(|error| at(first, explained(error)))?;
        let more = log_files.len() - 1;
        let name = if more == 0 { name_of(first) } else { format!("{} and {more} more", name_of(first)) };
        return Ok(Input::Log(Box::new(trial(name, log, args))));
    }
    let LogHints { from, to, voyages, whole_log, crane, .. } = &args.log;
    if from.or(*to).is_some() || !voyages.is_empty() || *whole_log || crane.is_some() {
        return Err(Invalid(
            "--from, --to, --voyages, --whole-log and --crane are for a gate log; leave them out for cases".into(),
        ));
    }
    Ok(Input::Cases(groups))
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

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn options(hints: &LogHints) -> import::Options {
    import::Options {
        time_zone: hints.time_zone.unwrap_or_default(),
        date_order: hints.date_order,
        columns: hints.columns.clone(),
        sheet: hints.sheet.clone(),
        ..import::Options::default()
    }
}

fn explained(error: ImportError) -> String {
    match error {
        ImportError::Invalid { detail, .. } => {
            format!("{detail}\nFor hints such as --date-order and --column, see --help.")
        }
        other => other.to_string(),
    }
}

fn trial(file: String, log: GateLog, args: &Args) -> Trial {
    let hints = &args.log;
    let midnight = |day: NaiveDate| {
        day.and_time(NaiveTime::MIN)
            .and_local_timezone(hints.time_zone.unwrap_or_default())
            .earliest()
            .map(|at| at.to_utc())
    };
    let (from, before) = (hints.from.and_then(midnight), hints.to.and_then(|day| midnight(day.succ_opt()?)));
    Trial {
        file,
        log,
        selection: Selection { from, before, names: hints.voyages.clone() },
        is_whole: hints.whole_log,
        block: args.block.clone(),
        blocks: args.blocks,
        crane: hints.crane.unwrap_or_default(),
        ports: hints.ports.clone(),
        weight_class_limits_kg: hints.weight_classes.clone(),
    }
}
