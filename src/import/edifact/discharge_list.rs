//! A COPRAR or a BAPLIE as a whole discharge list.

use std::collections::HashSet;

use super::cell::{self, opens_a_cell};
use super::envelope::{self, Envelope};
use super::facts::Facts;
use super::ship::{check_message, fault, refusal, voyage_doubt};
use super::values::{self, Line};
use super::{BoxFacts, MessageType, Note, Outcome, no_message};
use crate::import::limits::{MAX_FAULTS, cap_warnings};
use crate::import::text::is_same_port;
use crate::import::{Format, ImportError, InboundRow, Include, List, Options, PapersRow, Reading};
use crate::yard::{Cargo, quoted};

impl BoxFacts {
    pub fn papers(&self) -> PapersRow {
        let Self { consignee, bill, line, .. } = self.clone();
        let body = self.body.filter(|_| self.is_empty);
        PapersRow { customer: consignee, bill, line, body, any_of_bill: None, holds: None }
    }

    /// A transhipment whose onward voyage or port is not given gets a warning, and is stacked with no call.
    pub fn inbound(&self, warnings: &mut Vec<Note>) -> Result<InboundRow, Note> {
        let number = self.number.clone().ok_or_else(|| self.note("the box has no number; add it"))?;
        let length = self.length.ok_or_else(|| self.note("the box has no size-type; add one such as 22G1"))?;
        let plain = Cargo::plain(length).with_classes(self.imo_classes.iter().copied());
        let cargo =
            Cargo { reefer: self.reefer == Some(true), out_of_gauge: self.out_of_gauge, empty: self.is_empty, ..plain };
        let onward = self.onward_voyage.clone().zip(self.next_port.clone());
        let is_stranded = onward.is_none() && (self.is_transhipment || self.onward_voyage.is_some());
        let remedy = "give its voyage in TDT+30 and its port in LOC+152, or roll it to its call later";
        warnings
            .extend(is_stranded.then(|| self.note(format!("the transhipment will be stacked with no call; {remedy}"))));
        Ok(InboundRow {
            origin: self.note("").origin(),
            number,
            cargo,
            weight: self.weight,
            papers: self.papers(),
            onward,
        })
    }
}

/// Whether the file's messages are all BAPLIE, or COPRAR of the boxes to discharge.
pub fn holds_discharge_list(bytes: &[u8]) -> bool {
    let segments = super::segments(bytes, &mut Vec::new()).unwrap_or_default();
    let envelopes = envelope::open(&segments, &mut Vec::new()).unwrap_or_default();
    let is_one = |envelope: &Envelope| match envelope.message_type().as_str() {
        "COPRAR" => envelope.lines().iter().any(|line| line.tag == "BGM" && matches!(line.get(1, 0), "43" | "118")),
        other => other == "BAPLIE",
    };
    !envelopes.is_empty() && envelopes.iter().all(is_one)
}

/// The boxes of all the file's messages, in its order.
pub fn read_discharge_list(bytes: &[u8], options: &Options) -> Result<List<InboundRow>, ImportError> {
    let options = &Options { include: Include::ALL, ..options.clone() };
    let mut warnings = Vec::new();
    let segments = super::segments(bytes, &mut warnings)?;
    let envelopes = envelope::open(&segments, &mut warnings)?;
    let is_baplie = |envelope: &Envelope| envelope.message_type() == "BAPLIE";
    let format = if is_baplie(envelopes.first().ok_or_else(no_message)?) { Format::Baplie } else { Format::Coprar };
    let mut reading = Reading { warnings, ..Reading::of(format) };
    let mut notes = Vec::new();
    let mut entries = Vec::new();
    let mut faults = Vec::new();
    let mut numbers = HashSet::new();
    for envelope in &envelopes {
        reading.warnings.extend(
            envelope.is_test.then(|| "the interchange is marked as a test; check that this is the real list".into()),
        );
        let boxes = match is_baplie(envelope) {
            true => of_baplie(envelope, options, &mut reading, &mut notes)?,
            false => of_coprar(envelope, options, &mut reading, &mut notes)?,
        };
        for facts in boxes {
            match facts.and_then(|facts| Ok((facts.inbound(&mut notes)?, facts))) {
                Ok((row, _)) if numbers.insert(row.number.clone()) => entries.push(row),
                Ok((row, facts)) => {
                    faults.push(fault(facts.note(format!("{} is listed twice; list each box once", row.number))))
                }
                Err(note) => faults.push(fault(note)),
            }
        }
    }
    if !faults.is_empty() {
        faults.truncate(MAX_FAULTS);
        return Err(ImportError::bad_rows(faults));
    }
    let left_out = reading.left_out.iter().map(|(reason, boxes)| format!("left out as {reason}: {boxes}"));
    reading.warnings.splice(..0, Vec::from_iter(left_out));
    reading.warnings.extend(notes.iter().map(Note::to_string));
    cap_warnings(&mut reading.warnings);
    Ok(List { entries, reading })
}

type Boxes = Vec<Result<BoxFacts, Note>>;

fn of_coprar(
    envelope: &Envelope,
    options: &Options,
    reading: &mut Reading,
    notes: &mut Vec<Note>,
) -> Result<Boxes, ImportError> {
    let message = envelope::message(envelope, options);
    notes.extend(message.warnings);
    let order = match message.outcome {
        Outcome::Order(order) if order.message_type == MessageType::DischargeList => order,
        Outcome::Failed(note) => return Err(refusal(note)),
        Outcome::Order(_) | Outcome::Skipped(_) => {
            let name = quoted(&message.reference);
            let remedy = "send a COPRAR with BGM+43 or 118 that has boxes to discharge here, or a BAPLIE";
            return Err(ImportError::invalid(format!("message {name} is no discharge list; {remedy}")));
        }
    };
    if !order.function.value.is_whole() {
        let remedy = "send the whole list here, or this as EDIFACT messages";
        return Err(refusal(
            order.function.note(format!("the message only cancels or changes an earlier one; {remedy}")),
        ));
    }
    reading.warnings.extend(order.call.as_ref().and_then(|call| voyage_doubt("list", &call.value, options)));
    notes.extend(
        order.skipped.into_iter().map(|note| Note { detail: format!("{}, so it was skipped", note.detail), ..note }),
    );
    Ok(order.boxes.into_iter().map(Ok).collect())
}

/// The cells whose port of discharge is this terminal's, or else the plan's next port of call.
fn of_baplie(
    envelope: &Envelope,
    options: &Options,
    reading: &mut Reading,
    notes: &mut Vec<Note>,
) -> Result<Boxes, ImportError> {
    let lines = envelope.lines();
    check_message(envelope, &lines, notes).map_err(refusal)?;
    let mut groups = lines.chunk_by(|_, next| !opens_a_cell(next));
    let top = groups.next().unwrap_or_default();
    let stated = Facts::gather(top, &mut Vec::new()).map_err(refusal)?.call;
    reading.warnings.extend(stated.and_then(|call| voyage_doubt("plan", &call.value, options)));
    let here = match (&options.place, cell::place(top, &["61"]).map(|line| line.get(2, 0))) {
        (Some(own), _) => own.as_str(),
        (None, Some(next)) => {
            let remedy = "if this is another, give its code in the setting place";
            reading
                .warnings
                .push(format!("the boxes for {}, the plan's next port, were taken; {remedy}", quoted(next)));
            next
        }
        (None, None) => {
            return Err(refusal(top[0].note("nothing says which port this is; add LOC+61, or give the setting place")));
        }
    };
    let mut boxes = Vec::new();
    for cell in groups {
        let is_for_here = cell::place(cell, &["11", "12"]).is_some_and(|port| is_same_port(here, port.get(2, 0)));
        for eqd in cell.iter().filter(|line| line.tag == "EQD") {
            match (is_for_here, eqd.get(1, 0)) {
                (true, "CN" | "") => boxes.push(in_cell(cell, eqd, options, notes)),
                (true, _) => *reading.left_out.entry("cargo that is in no container").or_default() += 1,
                (false, _) => *reading.left_out.entry("a box for another port").or_default() += 1,
            }
        }
    }
    Ok(boxes)
}

fn in_cell(cell: &[Line], eqd: &Line, options: &Options, notes: &mut Vec<Note>) -> Result<BoxFacts, Note> {
    let facts = Facts::gather(cell, notes)?;
    let (number, doubt) = options.container(eqd.get(2, 0)).map_err(|cause| eqd.note(cause.0))?;
    notes.extend(doubt.map(|doubt| eqd.note(doubt)));
    let size = values::size(eqd).map_err(|cause| eqd.note(cause.0))?;
    Ok(BoxFacts {
        length: Some(size.length),
        body: size.body,
        weight: values::weight(&facts.measures, None, notes)?.map(|(weight, _)| weight),
        // A BAPLIE gives a temperature for each reefer that runs.
        reefer: Some(facts.special.reefer && !facts.special.is_switched_off),
        out_of_gauge: facts.special.out_of_gauge || size.is_platform,
        imo_classes: facts.special.imo_classes,
        is_empty: eqd.get(6, 0) == "4",
        is_transhipment: eqd.get(5, 0) == "6",
        // Most give "1" for want of the real one.
        bill: facts.bill.filter(|bill| bill.len() > 1),
        line: facts.line,
        ..BoxFacts::of(eqd.states(1), Some(number))
    })
}
