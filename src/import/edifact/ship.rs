//! BAPLIE and MOVINS as stow plans. Each names cells, and neither gives an order or a crane.

use std::collections::HashMap;

use super::cell::{self, Plan, opens_a_cell};
use super::envelope::{self, Envelope};
use super::facts::Facts;
use super::values::Line;
use super::{Note, no_message};
use crate::import::limits::{MAX_FAULTS, MAX_SHIP_CELLS, cap_warnings};
use crate::import::text::is_same_port;
use crate::import::{CallIdentity, Format, ImportError, List, Options, Reading, RowFault, StowRow};
use crate::yard::quoted;

/// Among fewer cells, a weight that most of them share may be chance.
const ENOUGH_WEIGHTS: usize = 10;

fn format_of(envelope: &Envelope) -> Option<Format> {
    match envelope.message_type().as_str() {
        "BAPLIE" => Some(Format::Baplie),
        "MOVINS" => Some(Format::Movins),
        _ => None,
    }
}

/// Whether the file's messages are all BAPLIE or MOVINS.
pub fn holds_ship_plan(bytes: &[u8]) -> bool {
    let segments = super::segments(bytes, &mut Vec::new()).unwrap_or_default();
    let envelopes = envelope::open(&segments, &mut Vec::new()).unwrap_or_default();
    !envelopes.is_empty() && envelopes.iter().all(|envelope| format_of(envelope).is_some())
}

/// Reads the cells that take a full box here, in the file's order. A plan may come in several messages.
pub fn read_ship_plan(bytes: &[u8], options: &Options) -> Result<List<StowRow>, ImportError> {
    let mut warnings = Vec::new();
    let segments = super::segments(bytes, &mut warnings)?;
    let envelopes = envelope::open(&segments, &mut warnings)?;
    let first = quoted(&envelopes.first().ok_or_else(no_message)?.message_type());
    let format = envelopes.iter().find_map(format_of).ok_or_else(|| {
        ImportError::Unreadable(format!("a message of type {first} is no stow plan; send it as EDIFACT messages"))
    })?;
    let reading = Reading { warnings, ..Reading::of(format) };
    let mut reader = Reader { options, entries: Vec::new(), faults: Vec::new(), reading };
    for envelope in &envelopes {
        if format_of(envelope) == Some(format) {
            reader.message(envelope)?;
        } else {
            let other = quoted(&envelope.message_type());
            reader.reading.warnings.push(format!("a message of type {other} was not read; send it by itself"));
        }
    }
    reader.finish()
}

struct Reader<'a> {
    options: &'a Options,
    entries: Vec<StowRow>,
    faults: Vec<RowFault>,
    reading: Reading,
}

pub(super) fn fault(note: Note) -> RowFault {
    note.origin().fault(None, note.detail)
}

pub(super) fn refusal(note: Note) -> ImportError {
    ImportError::bad_rows(vec![fault(note)])
}

/// Refuses what makes the whole message unfit to replace a plan.
pub(super) fn check_message(envelope: &Envelope, lines: &[Line], notes: &mut Vec<Note>) -> Result<(), Note> {
    envelope.check_whole(lines, notes)?;
    if let Some(line) = lines.iter().find(|line| line.has_no_tag()) {
        return Err(line.note("the segment has no tag, so a cell may be lost; send the file again"));
    }
    let mut top = lines.iter().take_while(|line| !opens_a_cell(line));
    if let Some(eqd) = top.clone().find(|line| line.tag == "EQD") {
        return Err(eqd.note("the box has no cell; put a LOC+147 before it"));
    }
    match top.find(|line| line.tag == "BGM" && matches!(line.get(3, 0), "1" | "2" | "3" | "4")) {
        Some(bgm) => Err(bgm.note("the message only cancels or changes an earlier one; send the whole plan")),
        None => Ok(()),
    }
}

/// Lines and terminals number voyages differently, so another number is only doubted.
pub(super) fn voyage_doubt(document: &str, stated: &CallIdentity, options: &Options) -> Option<String> {
    let own = options.call.as_ref()?;
    let is_voyage = [&stated.voyage, &stated.other_voyage].into_iter().flatten().any(|text| own.has_voyage(text));
    let is_vessel = stated.vessel.as_ref().is_none_or(|vessel| own.has_vessel(vessel));
    let doubt = || {
        format!("the {document} is for {stated}, and this call is voyage {} of {}; check it", own.voyage, own.vessel)
    };
    (!is_vessel || (stated.voyage.is_some() && !is_voyage)).then(doubt)
}

impl Reader<'_> {
    fn message(&mut self, envelope: &Envelope) -> Result<(), ImportError> {
        let lines = envelope.lines();
        let format = self.reading.format;
        let mut notes = Vec::new();
        check_message(envelope, &lines, &mut notes).map_err(refusal)?;
        if envelope.is_test {
            self.reading.warnings.push("the interchange is marked as a test; check that this is the real plan".into());
        }
        let opens_a_group = |line: &Line| format == Format::Movins && line.tag == "HAN";
        let mut groups = lines.chunk_by(|_, next| !opens_a_cell(next) && !opens_a_group(next));
        let top = groups.next().unwrap_or_default();
        let stated = Facts::gather(top, &mut Vec::new()).map_err(refusal)?.call;
        self.reading.warnings.extend(stated.and_then(|call| voyage_doubt("plan", &call.value, self.options)));
        let plan = Plan {
            format,
            loads_at: self.port_of_loading(top).map_err(refusal)?,
            marks_danger: lines.iter().any(|line| line.tag == "DGS"),
            marks_overhang: lines.iter().any(|line| line.tag == "DIM"),
            options: self.options,
        };
        let mut is_loading = format == Format::Baplie;
        for group in groups {
            if opens_a_group(&group[0]) {
                is_loading = group[0].get(1, 0) == "LOA";
            } else if let Some(reason) =
                if is_loading { plan.why_left_out(group) } else { Some("a move that is no load") }
            {
                *self.reading.left_out.entry(reason).or_default() += 1;
            } else {
                self.take(&plan, group, &mut notes)?;
            }
        }
        self.reading.warnings.extend(notes.iter().map(Note::to_string));
        Ok(())
    }

    fn take(&mut self, plan: &Plan, cell: &[Line], notes: &mut Vec<Note>) -> Result<(), ImportError> {
        if self.entries.len() == MAX_SHIP_CELLS {
            let note = cell[0].note(format!("over {MAX_SHIP_CELLS} cells load here; send one ship's plan"));
            return Err(ImportError::TooLarge(note.to_string()));
        }
        match plan.slot(cell, notes) {
            Ok(row) => self.entries.push(row),
            Err(note) => self.faults.push(fault(note)),
        }
        if self.faults.len() < MAX_FAULTS { Ok(()) } else { Err(ImportError::bad_rows(self.faults.clone())) }
    }

    /// `None` for a MOVINS, whose groups say what loads.
    fn port_of_loading<'a>(&mut self, top: &'a [Line<'a>]) -> Result<Option<&'a str>, Note>
    where
        Self: 'a,
    {
        let departure = cell::place(top, &["5"]).map(|line| line.get(2, 0));
        let own = self.options.place.as_ref().map(|place| place.as_str());
        let warnings = &mut self.reading.warnings;
        if let Some((own, departure)) = own.zip(departure).filter(|(own, other)| !is_same_port(own, other)) {
            let departure = quoted(departure);
            warnings.push(format!("the plan is for leaving {departure}, and this terminal is at {own}; check it"));
        }
        match (self.reading.format, own, departure) {
            (Format::Movins, ..) => Ok(None),
            (_, Some(own), _) => Ok(Some(own)),
            (_, None, Some(departure)) => {
                warnings.push(format!(
                    "the cells loaded at {}, the plan's port of departure, were taken to load here; a plan sent before \
                     the ship arrives has the last port there, so give this terminal's code in the setting place",
                    quoted(departure)
                ));
                Ok(Some(departure))
            }
            _ => Err(top[0].note("nothing says which port this is; add LOC+5, or give the setting place")),
        }
    }

    fn has_nominal_weights(&self) -> bool {
        let mut cells: HashMap<u32, usize> = HashMap::new();
        for weight in self.entries.iter().filter_map(|row| row.weight) {
            *cells.entry(weight.kg()).or_default() += 1;
        }
        let weighed: usize = cells.values().sum();
        let is_mostly_one = weighed >= ENOUGH_WEIGHTS && cells.values().any(|&alike| 2 * alike > weighed);
        is_mostly_one || (weighed > 0 && self.reading.format == Format::Movins)
    }

    fn finish(mut self) -> Result<List<StowRow>, ImportError> {
        if !self.faults.is_empty() {
            return Err(ImportError::bad_rows(self.faults));
        }
        let left_out =
            self.reading.left_out.iter().map(|(reason, cells)| format!("cells left out as {reason}: {cells}"));
        let mut warnings: Vec<String> = left_out.collect();
        if self.entries.is_empty() {
            warnings.append(&mut self.reading.warnings);
            let causes: String = warnings.iter().take(5).map(|warning| format!("; {warning}")).collect();
            let remedy = "Send the ship's plan for leaving this port.";
            return Err(ImportError::invalid(format!("No cell of the plan takes a full box here{causes}. {remedy}")));
        }
        if self.has_nominal_weights() {
            for row in &mut self.entries {
                row.weight = None;
            }
            warnings.push("the plan's weights were taken to be nominal, so its cells take boxes of any weight".into());
        }
        self.reading.warnings.splice(..0, warnings);
        cap_warnings(&mut self.reading.warnings);
        Ok(List { entries: self.entries, reading: self.reading })
    }
}
