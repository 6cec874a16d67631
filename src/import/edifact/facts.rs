//! Gathers what one group of segments says: the top of a message, a goods item or a box.

use super::values::Line;
use super::{Note, Stated, values};
use crate::import::CallIdentity;
use crate::yard::{ImoClass, Invalid, Port};

/// What sets a box apart in the yard.
#[derive(Clone, Copy, Default)]
pub struct Special {
    pub reefer: bool,
    pub imo_class: Option<ImoClass>,
    pub out_of_gauge: bool,
}

impl Special {
    pub fn and(self, other: Special) -> Special {
        Special {
            reefer: self.reefer || other.reefer,
            imo_class: self.imo_class.or(other.imo_class),
            out_of_gauge: self.out_of_gauge || other.out_of_gauge,
        }
    }
}

#[derive(Default)]
pub struct Facts<'a> {
    pub call: Option<Stated<CallIdentity>>,
    pub booking: Option<Stated<String>>,
    pub port: Option<Stated<Port>>,
    pub customer: Option<String>,
    pub truck: Option<String>,
    pub special: Special,
    pub quantity: Option<&'a Line<'a>>,
    pub measures: Vec<&'a Line<'a>>,
    pub gate: Option<&'a Line<'a>>,
    pub arrival: Option<&'a Line<'a>>,
    pub departure: Option<&'a Line<'a>>,
}

impl<'a> Facts<'a> {
    pub fn gather(lines: &'a [Line<'a>], warnings: &mut Vec<Note>) -> Result<Self, Note> {
        let mut facts = Self::default();
        // The transport stage of the latest TDT, which owns the places and times after it.
        let mut stage = "";
        let (mut other_booking, mut other_port, mut other_gate) = (None, None, None);
        for line in lines {
            match (line.tag, line.get(1, 0)) {
                ("TDT", qualifier) => {
                    stage = qualifier;
                    facts.transport(line)?;
                }
                ("RFF", "BN") => keep_first(&mut facts.booking, line.name(1, 1)?.map(|name| line.states(name))),
                ("RFF", "ATX" | "ATY") => {
                    keep_first(&mut other_booking, line.name(1, 1)?.map(|name| line.states(name)))
                }
                ("RFF", code @ ("VON" | "VM")) if matches!(stage, "" | "20") => {
                    let call = &mut facts.call.get_or_insert_with(|| line.states(CallIdentity::default())).value;
                    keep_first(if code == "VON" { &mut call.voyage } else { &mut call.call_sign }, line.name(1, 1)?);
                }
                ("LOC", "11") if stage != "30" && !line.get(2, 0).is_empty() => {
                    let port = line.get(2, 0).parse().map_err(|cause: Invalid| line.note(cause.0))?;
                    // After TDT+10 it may be where the earlier leg ends, so any other wins.
                    keep_first(if stage == "10" { &mut other_port } else { &mut facts.port }, Some(line.states(port)));
                }
                // The party's name, the first line of its address, or else its code.
                ("NAD", "CZ") => {
                    keep_first(&mut facts.customer, line.name(4, 0)?.or(line.name(3, 0)?).or(line.name(2, 0)?));
                }
                ("DTM", _) if line.get(1, 1).is_empty() => {}
                ("DTM", "7") => keep_first(&mut facts.gate, Some(line)),
                ("DTM", "ACT") => keep_first(&mut other_gate, Some(line)),
                ("DTM", "132") if !matches!(stage, "10" | "30") => keep_first(&mut facts.arrival, Some(line)),
                ("DTM", "133") if !matches!(stage, "10" | "30") => keep_first(&mut facts.departure, Some(line)),
                ("EQN", _) => keep_first(&mut facts.quantity, Some(line)),
                ("MEA", "AAE" | "WT" | "VGM") => facts.measures.push(line),
                ("TMP" | "RNG", _) => facts.special.reefer = true,
                ("DGS", _) => facts.dangerous(line, warnings),
                ("DIM", _) => {
                    let sticks_out = |side| values::number(line.get(2, side)).is_some_and(|extent| extent != 0.0);
                    facts.special.out_of_gauge |= (1..=3).any(sticks_out);
                }
                _ => {}
            }
        }
        keep_first(&mut facts.booking, other_booking);
        keep_first(&mut facts.port, other_port);
        keep_first(&mut facts.gate, other_gate);
        Ok(facts)
    }

    fn transport(&mut self, line: &Line) -> Result<(), Note> {
        const ROAD: [&str; 3] = ["3", "30", "31"];
        if line.get(1, 0) == "20" {
            let call = values::call(line)?;
            // A reference before the TDT may have named the voyage, and nothing else.
            let earlier = self.call.take().map(|call| call.value).unwrap_or_default();
            let call = CallIdentity {
                voyage: call.voyage.or(earlier.voyage),
                call_sign: call.call_sign.or(earlier.call_sign),
                ..call
            };
            self.call = (call != CallIdentity::default()).then(|| line.states(call));
        } else if ROAD.contains(&line.get(3, 0)) {
            keep_first(&mut self.truck, line.name(8, 0)?);
        }
        Ok(())
    }

    fn dangerous(&mut self, line: &Line, warnings: &mut Vec<Note>) {
        let class = line.get(2, 0).parse().unwrap_or_else(|_| {
            warnings.push(line.note("the goods have no IMO class that can be read, and count as class 9"));
            ImoClass::MISCELLANEOUS
        });
        let first = *self.special.imo_class.get_or_insert(class);
        if first != class {
            warnings.push(line.note(format!("the goods are of several IMO classes, and count as class {first}")));
        }
    }
}

fn keep_first<T>(slot: &mut Option<T>, value: Option<T>) {
    if slot.is_none() {
        *slot = value;
    }
}
