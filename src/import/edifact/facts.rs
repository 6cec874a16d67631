//! Gathers what one group of segments says: the top of a message, a goods item or a box.

use super::values::Line;
use super::{Note, Stated, values};
use crate::import::CallIdentity;
use crate::yard::{ImoClass, Invalid, Port, SizeType};

/// Modes of transport.
const ROAD: [&str; 3] = ["3", "30", "31"];
const RAIL: [&str; 2] = ["2", "20"];

/// What sets a box apart in the yard.
#[derive(Clone, Default)]
pub struct Special {
    /// It has a temperature.
    pub reefer: bool,
    /// It is marked as a reefer that carries dry cargo.
    pub is_switched_off: bool,
    pub imo_classes: Vec<ImoClass>,
    pub out_of_gauge: bool,
}

impl Special {
    pub fn add(&mut self, other: &Special) {
        self.reefer |= other.reefer;
        self.is_switched_off |= other.is_switched_off;
        self.out_of_gauge |= other.out_of_gauge;
        other.imo_classes.iter().for_each(|&class| self.add_class(class));
    }

    /// Silence denies nothing.
    pub fn needs_plug(&self, size: Option<SizeType>, eqd: &Line, warnings: &mut Vec<Note>) -> Option<bool> {
        if self.is_switched_off && self.reefer {
            warnings
                .push(eqd.note("the box has a temperature but is marked as not running, so it gets no plug; check it"));
        }
        (self.is_switched_off || self.reefer || size.is_some_and(|size| size.reefer)).then_some(!self.is_switched_off)
    }

    fn add_class(&mut self, class: ImoClass) {
        if !self.imo_classes.contains(&class) {
            self.imo_classes.push(class);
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
    pub consignee: Option<String>,
    pub bill: Option<String>,
    pub line: Option<String>,
    pub onward_voyage: Option<String>,
    pub next_port: Option<Port>,
    pub special: Special,
    pub quantity: Option<&'a Line<'a>>,
    /// The weights of the box, and those of its goods items.
    pub measures: Vec<&'a Line<'a>>,
    pub goods_measures: Vec<&'a Line<'a>>,
    /// Where the move was made.
    pub place: Option<&'a str>,
    pub gate: Option<&'a Line<'a>>,
    pub execution: Option<&'a Line<'a>>,
    pub arrival: Option<&'a Line<'a>>,
    pub departure: Option<&'a Line<'a>>,
}

impl<'a> Facts<'a> {
    pub fn gather(lines: &'a [Line<'a>], warnings: &mut Vec<Note>) -> Result<Self, Note> {
        let mut facts = Self::default();
        // The transport stage of the latest TDT, which owns the places and times after it.
        let mut stage = "";
        let (mut other_booking, mut other_port, mut other_gate) = (None, None, None);
        // The group that a measure belongs to: the box, a goods item or dangerous goods.
        let mut owner = "EQD";
        for line in lines {
            owner = match line.tag {
                "GID" | "DGS" => line.tag,
                "MEA" | "FTX" | "CTA" | "COM" => owner,
                "SGP" | "DIM" | "HAN" | "TMP" | "RNG" | "PCI" | "PIA" | "RFF" | "NAD" if owner == "GID" => owner,
                _ => "EQD",
            };
            match (line.tag, line.get(1, 0)) {
                ("TDT", qualifier) => {
                    stage = if qualifier == "20" && is_over_land(line) { "1" } else { qualifier };
                    facts.transport(line, stage)?;
                }
                ("RFF", "BN") => keep_first(&mut facts.booking, line.name(1, 1)?.map(|name| line.states(name))),
                // One that cannot be read is passed over, since a message about exports never needed it.
                ("RFF", "BM") => keep_first(&mut facts.bill, line.name(1, 1).ok().flatten()),
                ("NAD", "CN") => {
                    keep_first(&mut facts.consignee, [4, 3, 2].iter().find_map(|&at| line.name(at, 0).ok()?))
                }
                ("NAD", "CF") => facts.line = line.name(2, 0).ok().flatten().or(facts.line),
                ("NAD", "CA") => keep_first(&mut facts.line, line.name(2, 0).ok().flatten()),
                ("LOC", "152") => facts.next_port = line.get(2, 0).parse().ok().or(facts.next_port),
                ("LOC", "11") if stage == "30" => facts.next_port = line.get(2, 0).parse().ok().or(facts.next_port),
                ("LOC", "7" | "8" | "83") => keep_first(&mut facts.next_port, line.get(2, 0).parse().ok()),
                ("RFF", "ATX" | "ATY") => {
                    keep_first(&mut other_booking, line.name(1, 1)?.map(|name| line.states(name)))
                }
                ("RFF", code @ ("VON" | "VM")) if matches!(stage, "" | "20") => {
                    let call = &mut facts.call.get_or_insert_with(|| line.states(CallIdentity::default())).value;
                    match code {
                        "VON" => call.add_voyage(line.name(1, 1)?),
                        _ => keep_first(&mut call.call_sign, line.name(1, 1)?),
                    }
                }
                ("LOC", "11") if stage != "30" && !line.get(2, 0).is_empty() => {
                    let port = line.get(2, 0).parse().map_err(|cause: Invalid| line.note(cause.0))?;
                    // After TDT+10 it may be where the earlier leg ends, so any other wins.
                    keep_first(if stage == "10" { &mut other_port } else { &mut facts.port }, Some(line.states(port)));
                }
                // Without the code list of UN/LOCODE it may be any code of the sender's.
                ("LOC", "165") if matches!(line.get(2, 1), "" | "139") => {
                    keep_first(&mut facts.place, Some(line.get(2, 0)))
                }
                // The party's name, the first line of its address, or else its code.
                ("NAD", "CZ") => {
                    keep_first(&mut facts.customer, line.name(4, 0)?.or(line.name(3, 0)?).or(line.name(2, 0)?));
                }
                ("DTM", _) if line.get(1, 1).is_empty() => {}
                ("DTM", "7") => keep_first(&mut facts.gate, Some(line)),
                ("DTM", "ACT") => keep_first(&mut other_gate, Some(line)),
                ("DTM", "203") => keep_first(&mut facts.execution, Some(line)),
                ("DTM", "132") if !matches!(stage, "10" | "30") => keep_first(&mut facts.arrival, Some(line)),
                ("DTM", "133") if !matches!(stage, "10" | "30") => keep_first(&mut facts.departure, Some(line)),
                ("EQN", _) => keep_first(&mut facts.quantity, Some(line)),
                ("MEA", purpose @ ("AAE" | "WT" | "VGM")) => match owner {
                    // Only a box has a verified weight or a tare, wherever they stand.
                    _ if purpose == "VGM" || matches!(line.get(2, 0), "VGM" | "T") => facts.measures.push(line),
                    "GID" => facts.goods_measures.push(line),
                    "DGS" => {}
                    _ => facts.measures.push(line),
                },
                ("TMP" | "RNG", _) => facts.special.reefer = true,
                ("FTX", "ABS") if line.get(3, 0) == "117" => facts.special.is_switched_off = true,
                ("FTX", "HAN") if [3, 4].iter().any(|&element| matches!(line.get(element, 0), "DRY" | "NOR")) => {
                    facts.special.is_switched_off = true;
                }
                ("DGS", _) => facts.dangerous(line, warnings),
                ("DIM", "5" | "6" | "7" | "8" | "9" | "13" | "15" | "16") => {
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

    fn transport(&mut self, line: &Line, stage: &str) -> Result<(), Note> {
        // After the vessel, a second main carriage is the truck with its mode left out.
        let has_vessel =
            self.call.as_ref().is_some_and(|call| call.value.voyage.is_some() && call.text.starts_with("TDT"));
        if stage == "20" && !has_vessel {
            let call = values::call(line)?;
            // A reference before the TDT may have named the voyage, and nothing else.
            let earlier = self.call.take().map(|call| call.value).unwrap_or_default();
            let mut call = CallIdentity { call_sign: call.call_sign.or(earlier.call_sign), ..call };
            call.add_voyage(earlier.voyage);
            self.call = (call != CallIdentity::default()).then(|| line.states(call));
        } else if stage == "30" && matches!(line.get(3, 0), "" | "1" | "8") {
            keep_first(&mut self.onward_voyage, line.name(2, 0).ok().flatten());
        } else if ROAD.contains(&line.get(3, 0)) {
            keep_first(&mut self.truck, line.name(8, 0)?.or(line.name(8, 3)?));
        }
        Ok(())
    }

    fn dangerous(&mut self, line: &Line, warnings: &mut Vec<Note>) {
        let class = line.get(2, 0).parse().unwrap_or_else(|_| {
            warnings.push(line.note("the goods have no IMO class that can be read, and count as class 9"));
            ImoClass::MISCELLANEOUS
        });
        self.special.add_class(class);
        // The subsidiary hazard, and the labels.
        let further =
            [(2, 1), (10, 0), (10, 1), (10, 2), (10, 3)].map(|(element, component)| line.get(element, component));
        let is_other = |other: &ImoClass| !other.overlaps(class);
        further
            .iter()
            .filter_map(|text| text.parse().ok())
            .filter(is_other)
            .for_each(|other| self.special.add_class(other));
    }
}

fn is_over_land(line: &Line) -> bool {
    ROAD.contains(&line.get(3, 0)) || RAIL.contains(&line.get(3, 0))
}

fn keep_first<T>(slot: &mut Option<T>, value: Option<T>) {
    if slot.is_none() {
        *slot = value;
    }
}
