//! Every move of a terminal's log, for a twin yard to play. Unlike one that is followed, it need not name boxes or slots.

use std::collections::HashSet;

use super::moves::{self, MoveRow};
use super::{hourly, whole_log};
use crate::import::Field::*;
use crate::import::table::{self, Marked, Record};
use crate::import::{ImportError, Include, Layout, Options, Reading, text};
use crate::yard::{self, ContainerNumber, LiftKind};

const LAYOUT: Layout = Layout {
    title: "log",
    required: &[&[MovedAt, ArrivedAt], &[Container, Visit], &[Direction, LoadedAt]],
    ..moves::LAYOUT
};
/// The share of the boxes that must come to a slot, for a log to show what the terminal did.
const MOSTLY: f64 = 0.8;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MoveLog {
    /// In the order of time. Bays are as the terminal numbers them.
    pub moves: Vec<MoveRow>,
    pub reading: Reading,
    pub has_slots: bool,
    /// Its times are cut to the hour. With no slots, each move but a load was given a time within its hour.
    pub is_hourly: bool,
}

/// Takes a log's files in any order.
#[derive(Default)]
pub struct MoveLogReader {
    moves: Vec<MoveRow>,
    readings: Vec<(String, Reading)>,
}

impl MoveLogReader {
    pub fn add(&mut self, name: &str, bytes: &[u8], options: &Options) -> Result<(), ImportError> {
        let all = &Options { include: Include::ALL, ..options.clone() };
        let mut own = Vec::new();
        let reading = table::read(bytes, all, &LAYOUT, |record| match moves_of(record, all, options.include) {
            Ok(moves) => own.extend(moves),
            Err(reason) => record.skip(reason),
        })?;
        moves::put_earliest_first(&mut own);
        self.moves.append(&mut own);
        self.readings.push((name.to_owned(), reading));
        Ok(())
    }

    /// Rows that two files share count once. `None` if no box comes in.
    pub fn finish(self) -> Option<MoveLog> {
        let mut moves = self.moves;
        let mut seen = HashSet::new();
        moves.retain(|one| seen.insert((one.number.clone(), one.at, one.kind, one.to.clone())));
        let coming = || moves.iter().filter(|one| one.kind.brings_in());
        coming().next()?;
        let has_slots = coming().filter(|one| one.to.is_some()).count() as f64 >= MOSTLY * coming().count() as f64;
        let is_hourly = hourly::are_hourly(moves.iter().map(|one| one.at));
        if !has_slots {
            moves.sort_by_key(|one| !one.kind.brings_in());
        }
        for one in moves.iter_mut().filter(|_| is_hourly && !has_slots) {
            one.at = match one.kind {
                LiftKind::Load => hourly::end_of(one.at),
                _ => hourly::within_the_hour(one.number.as_str(), one.at),
            };
        }
        moves.sort_by_key(|one| one.at);
        Some(MoveLog { moves, reading: whole_log::joined(self.readings)?, has_slots, is_hourly })
    }
}

/// The same in every file, and as good as unique.
fn stand_in(visit: &str) -> Option<ContainerNumber> {
    let hash = u64::from_str_radix(&text::fingerprint([visit])[..12], 16).ok()?;
    let letters =
        String::from_iter([1, 26, 676].map(|place| char::from(b'A' + (hash / 10_000_000 / place % 26) as u8)));
    format!("{letters}U{:07}", hash % 10_000_000).parse().ok()
}

/// A row of a move history is one move, and a row of a unit list is a box's way in and its way out. Fails with why the
/// row is left out.
fn moves_of(record: &mut Record, options: &Options, include: Include) -> Result<Vec<MoveRow>, &'static str> {
    let kinds = moves::uncancelled(record)?;
    let is_left_out = |kind: &&Marked| match kind {
        Marked::Import | Marked::Storage if record.is_included_empty() => false,
        Marked::Import | Marked::Storage => !include.imports,
        other => **other == Marked::Through,
    };
    if let Some(kind) = kinds.iter().find(is_left_out) {
        return Err(kind.reason());
    }
    if record.is_included_empty() && !include.empties {
        return Err(Marked::Empty.reason());
    }
    let at = moves::time(record)?;
    let number =
        record.container().or_else(|| stand_in(&record.name(Visit)?)).ok_or("having no usable container number")?;
    let by_sea = kinds.contains(&Marked::Import);
    let kind = match record.is_a_column(Direction) {
        true => record.kind_of_move().ok_or("having no usable kind of move")?,
        false if by_sea => LiftKind::Discharge,
        false => LiftKind::Receive,
    };
    let mut row = MoveRow::of(record, &kinds, kind, at, number);
    if kind == LiftKind::Discharge && row.voyage.is_none() && !include.imports && !record.is_included_empty() {
        return Err(Marked::Import.reason());
    }
    if record.is_a_column(Direction) {
        row.to = (!kind.takes_away()).then(|| slot_of(record, options)).flatten();
        return Ok(vec![row]);
    }
    let kind = if row.voyage.is_some() { LiftKind::Load } else { LiftKind::Deliver };
    let out = record.time(LoadedAt).filter(|&left| left >= at).map(|at| MoveRow { at, kind, ..row.clone() });
    Ok([row].into_iter().chain(out).collect())
}

/// A log that gives only blocks has no fault for that.
fn slot_of(record: &mut Record, options: &Options) -> Option<(String, yard::Slot)> {
    let (block, slot) = record.leniently(|record| moves::destination(record, options, None).ok())?;
    Some((block.to_uppercase(), slot))
}
