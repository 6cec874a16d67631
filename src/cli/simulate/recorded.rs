//! Cases and gate logs from files.

use std::io::Read;
use std::path::Path;

use chrono::{NaiveDate, NaiveTime};
use sha2::{Digest, Sha256};

use super::args::{Args, LogHints, at};
use crate::import::{self, FileKind, GateLog, ImportError, Include, LogReader, MoveLog, MoveLogReader};
use crate::simulate::{Case, Group, Selection, Trial};
use crate::yard::Invalid;

/// A year of a large terminal's arrivals takes less.
const MOST_BYTES: u64 = 256 << 20;

pub(super) enum Input {
    Cases(Vec<Group>),
    Log(Box<Log>),
}

/// It has `exports`, `moves` or both.
pub(super) struct Log {
    pub trial: Trial,
    pub exports: Option<GateLog>,
    /// Only if a twin is to play them.
    pub moves: Option<MoveLog>,
    /// Why it has no exports.
    pub remark: Option<String>,
}

/// Reads each file twice: for its exports, and for all its moves.
struct Readers {
    exports: Result<LogReader, Invalid>,
    moves: Result<MoveLogReader, Invalid>,
}

impl Readers {
    fn add(&mut self, path: &Path, bytes: &[u8], hints: &LogHints) {
        let name = name_of(path);
        let options = options(hints);
        let of_exports = import::Options { include: Include::default(), ..options.clone() };
        let (exports, moves) = rayon::join(
            || self.exports.as_mut().map_or(Ok(()), |reader| reader.add(&name, bytes, &of_exports)),
            || self.moves.as_mut().map_or(Ok(()), |reader| reader.add(&name, bytes, &options)),
        );
        if let Err(error) = exports {
            self.exports = Err(at(path, explained(error)));
        }
        if let Err(error) = moves {
            self.moves = Err(at(path, explained(error)));
        }
    }

    /// With other flows included the log must give its moves, and otherwise its exports.
    fn finish(self, first: &Path, trial: Trial, args: &Args) -> Result<Log, Invalid> {
        let exports = self.exports.and_then(|reader| reader.finish().map_err(|error| at(first, explained(error))));
        let moves = self.moves.map(MoveLogReader::finish);
        if args.log.include.is_some_and(Include::is_any) {
            let moves = moves?
                .ok_or_else(|| at(first, "no box comes into the yard in this log; give its discharges or gate-ins"))?;
            let why = exports.as_ref().err().and_then(|why| why.0.lines().next());
            let remark = why.map(|why| format!("Its exports were not played by themselves: {why}"));
            return Ok(Log { trial, exports: exports.ok(), moves: Some(moves), remark });
        }
        let is_wanted = args.log.voyages.is_empty() && !args.paper_objective && args.block.is_none();
        let moves = moves.ok().flatten().filter(|moves| moves.has_slots && is_wanted);
        Ok(Log { trial, exports: Some(exports?), moves, remark: None })
    }
}

pub(super) fn read(args: &Args) -> Result<Input, Invalid> {
    let mut groups: Vec<Group> = Vec::new();
    let mut log = Readers { exports: Ok(LogReader::default()), moves: Ok(MoveLogReader::default()) };
    let mut log_files: Vec<(&Path, Vec<u8>)> = Vec::new();
    for path in &args.files {
        let bytes = contents(path)?;
        let is_named_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
        if !is_named_json && import::file_kind(&bytes) != FileKind::Json {
            let hash = Sha256::digest(&bytes).to_vec();
            if let Some((same, _)) = log_files.iter().find(|(_, other)| *other == hash) {
                return Err(at(path, format!("it is the same as {}; give each file once", same.display())));
            }
            log.add(path, &bytes, &args.log);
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
        let more = log_files.len() - 1;
        let name = if more == 0 { name_of(first) } else { format!("{} and {more} more", name_of(first)) };
        return Ok(Input::Log(Box::new(log.finish(first, trial(name, args), args)?)));
    }
    let LogHints { from, to, voyages, whole_log, crane, include, rate, .. } = &args.log;
    if from.or(*to).is_some()
        || !voyages.is_empty()
        || *whole_log
        || crane.is_some()
        || include.is_some()
        || rate.is_some()
    {
        return Err(Invalid(
            "--from, --to, --voyages, --whole-log, --crane, --include and --rate are for a gate log; leave them out for cases".into(),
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
        include: hints.include.unwrap_or_default(),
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

fn trial(file: String, args: &Args) -> Trial {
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
        time_zone: hints.time_zone.unwrap_or_default(),
        selection: Selection { from, before, names: hints.voyages.clone() },
        is_whole: hints.whole_log,
        block: args.block.clone(),
        blocks: args.blocks,
        crane: hints.crane.unwrap_or_default(),
        ports: hints.ports.clone(),
        weight_class_limits_kg: hints.weight_classes.clone(),
    }
}
