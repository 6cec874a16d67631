//! Lists of the boxes that already stand in the yard.

use std::collections::HashMap;

use serde::Serialize;

use super::{List, earlier};
use crate::import::Field::*;
use crate::import::table::{self, Marked, PapersRow, Place};
use crate::import::{ImportError, Layout, Options, Origin};
use crate::yard::{self, BayNumbers, Cargo, ContainerNumber, Slot};

const LAYOUT: Layout = Layout {
    title: "stock list",
    required: &[&[Container], &[Bay, Position], &[Row, Position], &[Tier, Position], &[SizeType, Length]],
    optional: &[Block, Call, Voyage, Reference, Port, SecondPort, Weight, Vgm, WeightUnit, TransitState],
    guessed: &[Block, Voyage, Port, Weight],
    has_special_cargo: true,
    is_of_exports: false,
    is_forgiving: false,
};

/// Where imports or empties are included.
const WITH_PAPERS: Layout = Layout {
    optional: &[
        Block,
        Call,
        Voyage,
        Reference,
        Port,
        SecondPort,
        Weight,
        Vgm,
        WeightUnit,
        TransitState,
        Consignee,
        Customer,
        Bill,
        AnyOfBill,
        Holds,
        Line,
        ArrivedAt,
    ],
    ..LAYOUT
};

#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct StockBox {
    pub origin: Origin,
    pub number: ContainerNumber,
    /// The block that its label or its row names. A list may cover the whole yard.
    pub block: Option<String>,
    #[serde(flatten)]
    pub slot: Slot,
    #[serde(flatten)]
    pub cargo: Cargo,
    /// Its row says that it is no full export.
    pub stays: bool,
    pub call: Option<String>,
    pub voyage: Option<String>,
    pub booking: Option<String>,
    pub port: Option<yard::Port>,
    #[serde(rename = "weight_kg")]
    pub weight: Option<yard::Weight>,
    /// Whether its row calls it an import, or a box in storage.
    #[serde(skip)]
    pub category: Option<Marked>,
    #[serde(skip)]
    pub papers: PapersRow,
    #[serde(skip)]
    pub in_at: Option<yard::Time>,
}

/// Reads a stock list, in the file's order. Whether the boxes can stand as listed is for the yard to say.
pub fn read_stock(bytes: &[u8], options: &Options) -> Result<List<StockBox>, ImportError> {
    let (mut entries, mut numbers, mut slots) = (Vec::new(), HashMap::new(), HashMap::new());
    let mut booked_empties = 0;
    let layout = if options.include.is_any() { &WITH_PAPERS } else { &LAYOUT };
    let mut reading = table::read(bytes, options, layout, |record| {
        if let Some(state @ (Marked::NotYetIn | Marked::Gone)) = record.marked(TransitState) {
            return record.skip(state.reason());
        }
        let place = match record.place() {
            Some(Place::Elsewhere) => return record.skip("a box that is in no stack"),
            Some(Place::Stack(block, slot)) => Some((block, slot)),
            None => None,
        };
        if record.is_skipped() || record.is_of_other_block(place.as_ref().and_then(|(block, _)| block.as_deref())) {
            return;
        }
        record.check_required();
        let number = record.container();
        let cargo = record.cargo_of_any_length();
        let booking = record.name(Reference);
        // An import names the voyage that it came on, and an empty would take a full box's cell.
        let kinds = record.kinds();
        let cargo = cargo.map(|cargo| Cargo { empty: record.is_included_empty(), ..cargo });
        let category = kinds.iter().copied().find(|kind| matches!(kind, Marked::Import | Marked::Storage));
        // An empty that came by ship is no import, since nobody is waiting for it.
        let category = category.filter(|_| !kinds.contains(&Marked::Empty) && !record.is_included_empty());
        let papers = record.papers();
        let in_at = record.time(ArrivedAt);
        let named = (record.visit(), record.name(Voyage));
        booked_empties += u32::from(kinds == [Marked::Empty] && named != (None, None));
        let stays = !kinds.is_empty() || (record.has(Call) && named == (None, None));
        let (call, voyage) = if stays { (None, None) } else { named };
        let (port, weight, origin) = (record.port(), record.weight_if_known(), record.origin());
        let (Some(number), Some((block, mut slot)), Some(cargo)) = (number, place, cargo) else { return };
        let own = options.own_block(block.as_deref());
        if own.is_none() && !options.yard.is_empty() {
            return record.refuse_row("nothing says which block the box is in; add a Block column, or whole positions");
        }
        let block = own.map(|own| own.id.clone()).or(block);
        let is_position = record.is_our_own_export() && !record.has(Position);
        let bay_numbers =
            if is_position { BayNumbers::Plain } else { own.map_or(options.bay_numbers, |own| own.bay_numbers) };
        match bay_numbers.bay(slot.bay.0, cargo.length) {
            Ok(bay) => slot.bay = bay,
            Err(why) => return record.refuse(if record.has(Position) { Position } else { Bay }, why.0),
        }
        if let Some(first) = earlier(&mut numbers, number.clone(), origin.clone()) {
            record.refuse(Container, format!("{number} is also in {first}; list each box once"));
        } else if let Some(first) = earlier(&mut slots, (block.clone(), slot), origin.clone()) {
            record.refuse_row(format!("this position is also given in {first}; correct one of the positions"));
        }
        entries.push(StockBox {
            origin,
            number,
            block,
            slot,
            cargo,
            stays,
            call,
            voyage,
            booking,
            port,
            weight,
            category,
            papers,
            in_at,
        });
    })?;
    if booked_empties > 0 {
        reading.warnings.push(format!(
            "empty boxes that name a voyage, but join no call, since only full ones load: {booked_empties}"
        ));
    }
    Ok(List { entries, reading })
}
