//! A terminal's log, joined from one file or several, for the simulator to replay.

use std::collections::{HashMap, HashSet};

use super::gate_log::{Arrival, GateMove, Load, Rows, Stay};
use super::hourly;
use crate::import::{ImportError, Options, Reading};
use crate::yard::{Time, counted};

/// With fewer boxes than this, a log that has lost most of its rows is refused.
const ENOUGH_BOXES: usize = 100;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GateLog {
    /// In order of arrival.
    pub entries: Vec<GateMove>,
    pub reading: Reading,
    /// A file has no weights, so all of its boxes have the same.
    pub lacks_weights: bool,
    /// Its times are cut to the hour, so each arrival was given a time within its hour.
    pub is_hourly: bool,
}

/// Takes a log's files in any order. A box may come in one and leave in another.
#[derive(Default)]
pub struct LogReader {
    rows: Rows,
    readings: Vec<(String, Reading)>,
}

/// Reads a log that is all in one file.
#[cfg(test)]
pub fn read_gate_log(bytes: &[u8], options: &Options) -> Result<GateLog, ImportError> {
    let mut reader = LogReader::default();
    reader.add("", bytes, options)?;
    reader.finish()
}

impl LogReader {
    pub fn add(&mut self, name: &str, bytes: &[u8], options: &Options) -> Result<(), ImportError> {
        self.readings.push((name.to_owned(), self.rows.read(bytes, options)?));
        Ok(())
    }

    /// Refuses a log only if too few of its rows could be used.
    pub fn finish(self) -> Result<GateLog, ImportError> {
        let mut reading = joined(self.readings).ok_or_else(|| ImportError::invalid("no file was given; give a log"))?;
        let Rows { mut arrivals, mut loads, taken_back, lacks_weights, .. } = self.rows;
        let came = arrivals.len();
        arrivals.retain(|arrival| arrival.stay.as_ref().is_none_or(|stay| !taken_back.contains(stay)));
        for Arrival { logged, stay, .. } in &mut arrivals {
            if let Some(Load { at, from, voyage }) = stay.as_ref().and_then(|stay| loads.remove(stay)) {
                logged.loaded_at = at;
                logged.stood = from.or(logged.stood.take());
                // It may have been rolled to a later ship.
                logged.voyage = voyage.unwrap_or(std::mem::take(&mut logged.voyage));
            }
        }
        let unmatched = [
            ("a box that was taken back by road", came - arrivals.len()),
            ("a load with no arrival in the file", loads.len()),
        ];
        for (reason, rows) in unmatched.into_iter().filter(|&(_, rows)| rows > 0) {
            reading.left_out.insert(reason, rows as u32);
        }
        name_voyages(&mut arrivals);
        let is_hourly = hourly::are_hourly(arrivals.iter().map(|arrival| arrival.logged.arrived_at));
        if is_hourly {
            spread_within_the_hour(&mut arrivals);
        }
        let mut entries: Vec<GateMove> = arrivals.into_iter().map(|arrival| arrival.logged).collect();
        entries.sort_by_key(|entry| entry.arrived_at);
        check_enough(&entries, &reading, loads.len())?;
        Ok(GateLog { entries, reading, lacks_weights, is_hourly })
    }
}

/// Of several files, each sheet and warning gets its file's name.
pub(super) fn joined(mut readings: Vec<(String, Reading)>) -> Option<Reading> {
    let are_several = readings.len() > 1;
    for (file, reading) in readings.iter_mut().filter(|_| are_several) {
        for sheet in &mut reading.sheets {
            sheet.name = Some(sheet.name.as_ref().map_or(file.clone(), |name| format!("{file}, {name}")));
        }
        for warning in &mut reading.warnings {
            *warning = format!("{file}: {warning}");
        }
    }
    readings.into_iter().map(|(_, reading)| reading).reduce(|mut whole, part| {
        whole.sheets.extend(part.sheets);
        whole.warnings.extend(part.warnings);
        for (reason, rows) in part.left_out {
            *whole.left_out.entry(reason).or_default() += rows;
        }
        whole
    })
}

/// Lines number their voyages alike, so a number that several ships have gets each ship's name.
fn name_voyages(arrivals: &mut [Arrival]) {
    let mut ships = HashMap::<_, HashSet<_>>::new();
    for Arrival { logged, vessel, .. } in &*arrivals {
        ships.entry(logged.voyage.to_uppercase()).or_default().extend(vessel.as_deref().map(str::to_uppercase));
    }
    let mut spellings = HashMap::new();
    for Arrival { logged, vessel, .. } in arrivals {
        let vessel = vessel.as_ref().filter(|_| ships[&logged.voyage.to_uppercase()].len() > 1);
        let name = vessel.map_or(logged.voyage.clone(), |vessel| format!("{vessel} {}", logged.voyage));
        logged.voyage = spellings.entry(name.to_uppercase()).or_insert(name).clone();
    }
}

fn spread_within_the_hour(arrivals: &mut [Arrival]) {
    for Arrival { logged, stay, .. } in arrivals {
        let name = match stay {
            Some(Stay::Visit(visit)) => visit.clone(),
            Some(Stay::Sailing(number, _)) => number.to_string(),
            None => logged.origin.row.to_string(),
        };
        let spread = hourly::within_the_hour(&name, logged.arrived_at);
        logged.arrived_at = spread.min(logged.loaded_at.unwrap_or(Time::MAX_UTC)).max(logged.arrived_at);
    }
}

fn check_enough(entries: &[GateMove], reading: &Reading, lone_loads: usize) -> Result<(), ImportError> {
    let skipped = reading.sheets.iter().flat_map(|sheet| &sheet.skipped_rows);
    let lost = lone_loads + skipped.clone().filter(|row| row.reason.starts_with("having")).count();
    if !entries.is_empty() && entries.len() >= lost.min(ENOUGH_BOXES) {
        return Ok(());
    }
    let mut detail =
        format!("Too little of the log can be used: {}.", counted(entries.len(), "export box", "export boxes"));
    for (reason, rows) in &reading.left_out {
        let example = skipped.clone().find(|row| row.reason == *reason).and_then(|row| row.detail.as_ref());
        detail +=
            &format!(" Rows left out as {reason}: {rows}.{}", example.map_or(String::new(), |why| format!(" {why}.")));
    }
    Err(ImportError::invalid(detail + " Give a row for each full export box, with the time at which it came."))
}
