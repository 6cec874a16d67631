//! One cell of a ship's plan: the segments from its LOC+147 to the next.

use super::Note;
use super::facts::Facts;
use super::values::{self, Line};
use crate::import::text::is_same_port;
use crate::import::{Format, Options, StowRow};
use crate::yard::{Invalid, Port, ShipCell, StowSlot};

/// What the whole message settles for each of its cells.
pub struct Plan<'a> {
    pub format: Format,
    /// For a BAPLIE, which lists the whole ship: the port whose cells load.
    pub loads_at: Option<&'a str>,
    /// A plan that marks such cargo anywhere has none in its other cells.
    pub marks_danger: bool,
    pub marks_overhang: bool,
    pub options: &'a Options,
}

pub fn opens_a_cell(line: &Line) -> bool {
    line.tag == "LOC" && line.get(1, 0) == "147"
}

/// The first LOC with one of these qualifiers that names a place.
pub fn place<'a>(lines: &'a [Line<'a>], qualifiers: &[&str]) -> Option<&'a Line<'a>> {
    lines.iter().find(|line| line.tag == "LOC" && qualifiers.contains(&line.get(1, 0)) && !line.get(2, 0).is_empty())
}

fn boxes<'a>(cell: &'a [Line<'a>]) -> impl Iterator<Item = &'a Line<'a>> {
    cell.iter().filter(|line| line.tag == "EQD")
}

fn why_box_does_not_load(eqd: &Line, options: &Options) -> Option<&'static str> {
    match (eqd.get(1, 0), eqd.get(5, 0), eqd.get(6, 0)) {
        (kind, ..) if !matches!(kind, "CN" | "") => Some("cargo that is in no container"),
        (_, "3" | "4", _) => Some("a box that is aboard already"),
        (_, _, "4") if !options.include.empties => Some("an empty"),
        _ => None,
    }
}

impl Plan<'_> {
    /// Why the cell takes no full box from this yard, if it does not.
    pub fn why_left_out(&self, cell: &[Line]) -> Option<&'static str> {
        let Some(first) = boxes(cell).next() else {
            return place(cell, &["6", "9", "11", "12"]).is_none().then_some("a cell with no box");
        };
        // Version 1.5 has LOC+6 for the port of loading.
        match (self.loads_at, place(cell, &["9", "6"])) {
            (Some(here), Some(stated)) if !is_same_port(here, stated.get(2, 0)) => Some("a box from another port"),
            (Some(_), None) if first.get(5, 0) != "2" => Some("a box with no port of loading"),
            _ => why_box_does_not_load(first, self.options)
                .filter(|_| boxes(cell).all(|eqd| why_box_does_not_load(eqd, self.options).is_some())),
        }
    }

    pub fn slot(&self, cell: &[Line], warnings: &mut Vec<Note>) -> Result<StowRow, Note> {
        let head = &cell[0];
        let place_in_ship: ShipCell = head.get(2, 0).parse().map_err(|cause: Invalid| head.note(cause.0))?;
        let eqd = boxes(cell).next();
        if let Some(second) = boxes(cell).nth(1) {
            return Err(second.note(format!("cell {place_in_ship} has a box already; give this one a LOC+147")));
        } else if eqd.is_none() && self.format == Format::Baplie {
            return Err(head.note(format!("cell {place_in_ship} has no EQD; send the file again, whole")));
        }
        let facts = Facts::gather(cell, warnings)?;
        let mut slot = StowSlot { cell: Some(place_in_ship), ..StowSlot::any(StowSlot::NO_STEP) };
        slot.port = match &facts.port {
            Some(port) => Some(port.value.clone()),
            None => place(cell, &["12"]).map(port).transpose()?,
        };
        slot.port = slot.port.map(|port| self.options.known_port(port.as_str()).cloned().unwrap_or(port));
        let origin = head.note("").origin();
        if let Some(eqd) = eqd.filter(|eqd| is_a_number(eqd.get(2, 0))) {
            let (number, doubt) = self.options.container(eqd.get(2, 0)).map_err(|cause| eqd.note(cause.0))?;
            warnings.extend(doubt.map(|doubt| eqd.note(doubt)));
            slot.container = Some(number);
            // The box has a port of its own in the yard, so one that the call lacks does no harm.
            slot.port.take_if(|port| !self.options.ports.is_empty() && !self.options.ports.contains(port));
            return Ok(StowRow { origin, slot, loads_at: None, weight: None });
        }
        let stated = eqd.filter(|eqd| !eqd.get(3, 0).is_empty());
        let size = stated.map(|eqd| values::size(eqd).map_err(|cause| eqd.note(cause.0))).transpose()?;
        let special = &facts.special;
        // A BAPLIE gives a temperature for each reefer that runs, and a MOVINS often for none.
        let runs = special.reefer || (self.format == Format::Movins && size.is_some_and(|size| size.reefer));
        let sticks_out = special.out_of_gauge || size.is_some_and(|size| size.is_platform);
        slot.empty = eqd.is_some_and(|eqd| eqd.get(6, 0) == "4");
        slot.length_ft = size.map(|size| size.length);
        slot.reefer = (runs || size.is_some()).then_some(runs && !special.is_switched_off);
        slot.imo_classes = self.marks_danger.then(|| special.imo_classes.iter().copied().collect());
        slot.out_of_gauge = (sticks_out || self.marks_overhang).then_some(sticks_out);
        let weight = values::weight(&facts.measures, None, warnings)?.map(|(weight, _)| weight).filter(|_| !slot.empty);
        Ok(StowRow { origin, slot, loads_at: None, weight })
    }
}

fn port(line: &Line) -> Result<Port, Note> {
    line.get(2, 0).parse().map_err(|cause: Invalid| line.note(cause.0))
}

/// Where no box is chosen yet, planners write nothing, a word such as `TBN`, or a counter.
fn is_a_number(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.bytes().any(|byte| matches!(byte, b'1'..=b'9'))
}
