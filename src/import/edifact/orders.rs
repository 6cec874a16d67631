//! The rules of each message type: which documents and boxes count, and what a box must state.

use std::collections::HashMap;

use super::facts::Facts;
use super::goods::{self, Goods};
use super::values::Line;
use super::{BoxFacts, Function, MessageType, Note, Order, Outcome, values};
use crate::import::limits::MAX_COUNT;
use crate::import::{Include, Options};
use crate::yard::{ContainerNumber, SizeType, quoted};

const UNLESS_INCLUDED: &str = ", unless imports or empties are included";

/// What the top of a message settles for all of its boxes.
struct Context<'a> {
    message_type: MessageType,
    function: Function,
    /// The document releases empties, so a box counts only if it is stated to be a full export.
    release: bool,
    top: Facts<'a>,
    goods: HashMap<Option<ContainerNumber>, Goods<'a>>,
    /// How many EQD segments the message has.
    groups: u32,
    options: &'a Options,
}

/// `lines` run from UNH to just before UNT.
pub fn read(lines: &[Line], options: &Options, warnings: &mut Vec<Note>) -> Result<Outcome, Note> {
    let message_type = match lines[0].get(2, 0).to_ascii_uppercase().as_str() {
        "COPARN" => MessageType::Coparn,
        "CODECO" => MessageType::Codeco,
        "VERMAS" => MessageType::Vermas,
        "COPRAR" => MessageType::Coprar,
        "COARRI" if options.include.is_any() => MessageType::Coarri,
        "COARRI" => return Ok(Outcome::Skipped(format!("messages of type \"COARRI\" are not read{UNLESS_INCLUDED}"))),
        "" => return Err(lines[0].note("the message has no type; name it in the second element of UNH")),
        ship @ ("BAPLIE" | "MOVINS") => {
            return Ok(Outcome::Skipped(format!("a {ship} is a stow plan; send it as the stow plan of its call")));
        }
        other => return Ok(Outcome::Skipped(format!("messages of type {} are not read", quoted(other)))),
    };
    let bgm = lines.iter().find(|line| line.tag == "BGM");
    let bgm = bgm.ok_or_else(|| lines[0].note("the message has no BGM; add one that says what it is for"))?;
    let message_type = match (message_type, bgm.get(1, 0)) {
        (MessageType::Codeco, "36" | "111") if options.include.is_any() => MessageType::GateOut,
        (MessageType::Coprar, "43" | "118") if options.include.is_any() => MessageType::DischargeList,
        _ => message_type,
    };
    if let Some(reason) = why_document_is_skipped(message_type, bgm.get(1, 0)) {
        return Ok(Outcome::Skipped(reason));
    }
    let function = function(bgm, warnings)?;
    let mut groups = lines.chunk_by(|_, next| next.tag != "EQD");
    let heading = groups.next().unwrap_or_default();
    let (top, goods) = (Facts::gather(heading, warnings)?, goods::read(heading)?);
    let release = message_type == MessageType::Coparn && matches!(bgm.get(1, 0), "12" | "108");
    let context =
        Context { message_type, function, release, top, goods, groups: groups.clone().count() as u32, options };

    let (mut boxes, mut skipped, mut places) = (Vec::new(), Vec::new(), HashMap::new());
    for group in groups {
        if let Some(reason) =
            context.elsewhere(group).or_else(|| context.why_box_is_skipped(&group[0], warnings).map(String::from))
        {
            skipped.push(group[0].note(reason));
            continue;
        }
        let facts = context.read_box(group, warnings)?;
        match facts.number.clone().map(|number| *places.entry(number).or_insert(boxes.len())) {
            Some(place) if place < boxes.len() => {
                warnings.push(facts.note("the box is listed twice; this entry replaces the earlier one"));
                boxes[place] = facts;
            }
            _ => boxes.push(facts),
        }
    }
    if boxes.is_empty()
        && let Some(reason) = context.without_boxes(bgm, &skipped)?
    {
        return Ok(Outcome::Skipped(reason));
    }
    let Facts { call, booking, arrival, departure, .. } = context.top;
    let [arrives_at, departs_at] = [arrival, departure].map(|line| values::optional_time(line?, options, warnings));
    let function = bgm.states(function);
    Ok(Outcome::Order(Box::new(Order {
        message_type,
        function,
        is_release: release,
        call,
        booking,
        arrives_at,
        departs_at,
        boxes,
        skipped,
    })))
}

fn why_document_is_skipped(message_type: MessageType, code: &str) -> Option<String> {
    use MessageType::*;
    Some(match (message_type, code) {
        (Coparn, "11" | "104" | "126" | "12" | "108") | (Codeco, "34" | "109") => return None,
        (Coparn, _) => format!("document {} neither announces nor releases export boxes", quoted(code)),
        (Codeco, "36" | "111") => "it reports a gate-out".into(),
        (Codeco, _) => format!("document {} is not a gate-in", quoted(code)),
        (Coprar, "43" | "118") => "it is a discharge list".into(),
        (Coprar | Vermas | DischargeList | GateOut, _) | (Coarri, "44" | "98" | "119") => return None,
        (Coarri, _) => format!("document {} is not a discharge report", quoted(code)),
    })
}

fn function(bgm: &Line, warnings: &mut Vec<Note>) -> Result<Function, Note> {
    Ok(match bgm.get(3, 0) {
        "9" => Function::Original,
        "5" => Function::Replace,
        "4" => Function::Change,
        "2" => Function::Add,
        "3" => Function::Delete,
        "1" => Function::Cancel,
        // 7 and 31 mark a copy, and 22 the final transmission.
        "" | "7" | "22" | "31" => {
            warnings.push(bgm.note("the message was taken as an original"));
            Function::Original
        }
        other => return Err(bgm.note(format!("function {} is unknown; use 9, 5, 4, 2, 3 or 1", quoted(other)))),
    })
}

impl<'a> Context<'a> {
    fn elsewhere(&self, group: &[Line]) -> Option<String> {
        let own = Facts::gather(group, &mut Vec::new()).ok().and_then(|facts| facts.place);
        self.options.elsewhere(own.or(self.top.place)?)
    }
    fn why_box_is_skipped(&self, eqd: &Line, warnings: &mut Vec<Note>) -> Option<&'static str> {
        let (status, fullness) = (eqd.get(5, 0), eqd.get(6, 0));
        // 7 and 8 say how a full box was packed.
        let full = matches!(fullness, "5" | "7" | "8");
        let Include { imports, empties } = self.options.include;
        let is_inbound = matches!(self.message_type, MessageType::DischargeList | MessageType::Coarri);
        let is_of_imports = is_inbound || self.message_type == MessageType::GateOut;
        let is_gate_in = self.message_type == MessageType::Codeco;
        match (eqd.get(1, 0), status, fullness) {
            (kind, ..) if !matches!(kind, "CN" | "") => Some("the equipment is not a container"),
            _ if self.message_type == MessageType::Vermas => None,
            (_, "4" | "5", _) if is_inbound => Some("the box stays with its ship"),
            (_, _, "4") if empties && (is_of_imports || is_gate_in || (status != "3" && !self.release)) => None,
            (_, "2", _) if is_of_imports && fullness != "4" => Some("the box is an export"),
            (_, "3", _) if imports && is_gate_in && fullness != "4" => None,
            _ if is_of_imports && fullness != "4" => (!imports).then_some("the box is an import"),
            (_, "3", "4") => Some("the box is an empty import"),
            (_, "3", _) => Some("the box is an import"),
            (_, _, "4") => Some("the box is empty"),
            _ if self.release && !(status == "2" && full) => Some("the order releases an empty box"),
            (_, "2" | "6" | "", _) => {
                if self.message_type == MessageType::Codeco && !(status == "2" && full) {
                    warnings.push(eqd.note("the box is not stated to be a full export, but was taken as one"));
                }
                None
            }
            _ => Some("the box is neither an export nor a transhipment"),
        }
    }

    /// Why a message in which no box counts is skipped, or nothing if it still has an effect.
    fn without_boxes(&self, bgm: &Line, skipped: &[Note]) -> Result<Option<String>, Note> {
        match (skipped, self.message_type) {
            ([only], _) => Ok(Some(only.detail.clone())),
            ([first, ..], _) => {
                Ok(Some(format!("none of its {} boxes counts; first, {}", skipped.len(), first.detail)))
            }
            _ if self.elsewhere(&[]).is_some() => Ok(self.elsewhere(&[])),
            _ if self.release && self.function.removes() => {
                Ok(self.top.booking.is_none().then(|| {
                    "it cancels a release, and names no booking; if that booked full boxes, add RFF+BN".into()
                }))
            }
            _ if self.release => Ok(Some("the order releases empty boxes".into())),
            (_, MessageType::Coparn) if self.function.removes() && self.top.booking.is_none() => {
                Err(bgm.note("the message names no booking; add RFF+BN"))
            }
            (_, MessageType::Coparn | MessageType::Coprar | MessageType::DischargeList) if self.function.removes() => {
                Ok(None)
            }
            _ => Err(bgm.note("the message names no box; add an EQD segment")),
        }
    }

    fn read_box(&self, group: &'a [Line<'a>], warnings: &mut Vec<Note>) -> Result<BoxFacts, Note> {
        let (eqd, top) = (&group[0], &self.top);
        let own = Facts::gather(group, warnings)?;
        let number = self.number(eqd, warnings)?;
        let size = self.size(eqd, warnings)?;
        let count = self.count(own.quantity, number.is_some(), warnings)?;
        let [named, of_all] = [number.clone().map(Some), Some(None)].map(|key| self.goods.get(&key?));
        let shared =
            of_all.and_then(|goods| goods.load).map(|load| goods::share(load, count.saturating_mul(self.groups)));
        let load = goods::load(&own.goods_measures)
            .map(|load| goods::share(load, count))
            .or(named.and_then(|goods| goods.load))
            .or(shared);
        let weight =
            values::weight(&own.measures, load.filter(|_| self.message_type != MessageType::Vermas), warnings)?;
        let executed = |facts: &Facts<'a>| facts.execution.filter(|_| self.message_type.is_report());
        let gate_at = match own.gate.or(executed(&own)).or(top.gate).or(executed(top)) {
            Some(line) if self.message_type.is_report() => Some(values::time(line, self.options, warnings)?),
            line => line.and_then(|line| values::optional_time(line, self.options, warnings)),
        };
        let mut special = own.special;
        [named, of_all].into_iter().flatten().for_each(|goods| special.add(&goods.special));
        let facts = BoxFacts {
            count: eqd.states(count),
            has_quantity: own.quantity.is_some(),
            number,
            length: size.map(|size| size.length),
            body: size.and_then(|size| size.body),
            call: own.call.or_else(|| top.call.clone()),
            booking: own.booking.or_else(|| top.booking.clone()),
            port: own.port.or_else(|| top.port.clone()),
            weight: weight.map(|(weight, _)| weight),
            verified: weight.is_some_and(|(_, verified)| verified),
            customer: own.customer.or_else(|| top.customer.clone()),
            gate_at,
            truck: own.truck.or_else(|| top.truck.clone()),
            reefer: special.needs_plug(size, eqd, warnings),
            out_of_gauge: special.out_of_gauge || size.is_some_and(|size| size.is_platform),
            imo_classes: special.imo_classes,
            is_empty: eqd.get(6, 0) == "4" && self.message_type != MessageType::Vermas,
            is_import: eqd.get(5, 0) == "3",
            is_transhipment: eqd.get(5, 0) == "6",
            consignee: own.consignee.or_else(|| top.consignee.clone()),
            bill: own.bill.or_else(|| top.bill.clone()),
            line: own.line.or_else(|| top.line.clone()),
            onward_voyage: own.onward_voyage.filter(|_| eqd.get(5, 0) != "3"),
            next_port: own.next_port,
        };
        let adds = !self.function.removes() && self.function != Function::Change;
        match self.message_type {
            MessageType::Coparn if facts.booking.is_none() => Err(eqd.note("the box has no booking; add RFF+BN")),
            MessageType::Coparn if adds && size.is_none() => {
                Err(eqd.note("the box has no size-type; add one such as 22G1"))
            }
            MessageType::Vermas if !self.function.removes() && weight.is_none() => {
                let line = own.measures.first().copied().unwrap_or(eqd);
                Err(line.note("the box has no believable weight; give it as in MEA+AAE+VGM+KGM:18500"))
            }
            _ => Ok(facts),
        }
    }

    fn number(&self, eqd: &Line, warnings: &mut Vec<Note>) -> Result<Option<ContainerNumber>, Note> {
        let text = eqd.get(2, 0);
        // A booking's boxes are often not chosen yet, and lines fill the gap with "TBN" or a counter.
        if self.message_type == MessageType::Coparn && text.parse::<ContainerNumber>().is_err() {
            if !text.is_empty() {
                warnings.push(eqd.note(format!("{} is no container number; the box counts without one", quoted(text))));
            }
            return Ok(None);
        }
        let (number, doubt) = self.options.container(text).map_err(|cause| eqd.note(cause.0))?;
        warnings.extend(doubt.map(|doubt| eqd.note(doubt)));
        Ok(Some(number))
    }

    fn size(&self, eqd: &Line, warnings: &mut Vec<Note>) -> Result<Option<SizeType>, Note> {
        let code = eqd.get(3, 0);
        let is_needed = matches!(self.message_type, MessageType::Coparn | MessageType::Codeco);
        match values::size(eqd) {
            Ok(size) => return Ok(Some(size)),
            Err(_) if code.is_empty() => {}
            Err(cause) if is_needed && !self.function.removes() => return Err(eqd.note(cause.0)),
            Err(cause) => warnings.push(eqd.note(cause.0)),
        }
        Ok(None)
    }

    fn count(&self, quantity: Option<&Line>, numbered: bool, warnings: &mut Vec<Note>) -> Result<u32, Note> {
        let Some(line) = quantity else { return Ok(1) };
        match line.get(1, 0).parse() {
            Ok(1) => Ok(1),
            _ if numbered => {
                warnings.push(line.note("the quantity was ignored, since a container number names one box"));
                Ok(1)
            }
            Ok(count @ 2..=MAX_COUNT) => Ok(count),
            Ok(0) if self.function == Function::Cancel => Ok(1),
            _ => Err(line.note(format!("the quantity must be a whole number from 1 to {MAX_COUNT}; correct it"))),
        }
    }
}
