//! Lists of the boxes that already stand in the yard.

use std::collections::HashMap;

use serde::Serialize;

use super::{List, earlier};
use crate::import::table::{self, Field::*, Layout};
use crate::import::{ImportError, Options, Origin};
use crate::yard::{self, Cargo, ContainerNumber, Slot};

const LAYOUT: Layout = Layout {
    title: "stock list",
    required: &[&[Container], &[Bay, Position], &[Row, Position], &[Tier, Position], &[SizeType, Length]],
    optional: &[
        Block,
        Call,
        Voyage,
        Reference,
        Port,
        Weight,
        Vgm,
        WeightUnit,
        Reefer,
        Temperature,
        ImoClass,
        Dangerous,
        OutOfGauge,
    ],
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
    pub call: Option<String>,
    pub voyage: Option<String>,
    pub booking: Option<String>,
    pub port: Option<yard::Port>,
    #[serde(rename = "weight_kg")]
    pub weight: Option<yard::Weight>,
}

/// Reads a stock list, in the file's order. Whether the boxes can stand as listed is for the yard to say.
pub fn read_stock(bytes: &[u8], options: &Options) -> Result<List<StockBox>, ImportError> {
    let (mut entries, mut numbers, mut slots) = (Vec::new(), HashMap::new(), HashMap::new());
    let reading = table::read(bytes, options, &LAYOUT, |record| {
        record.check_required();
        let (number, position, cargo) = (record.container(), record.position(), record.cargo());
        let (call, voyage, booking) = (record.name(Call), record.name(Voyage), record.name(Reference));
        let (port, weight, origin) = (record.port(), record.weight(1), record.origin());
        let (Some(number), Some((block, slot)), Some(cargo)) = (number, position, cargo) else { return };
        if let Some(first) = earlier(&mut numbers, number.clone(), origin.clone()) {
            record.refuse(Container, format!("{number} is also in {first}; list each box once"));
        } else if let Some(first) = earlier(&mut slots, (block.clone(), slot), origin.clone()) {
            record.refuse_row(format!("{slot} is also given in {first}; correct one of the positions"));
        }
        entries.push(StockBox { origin, number, block, slot, cargo, call, voyage, booking, port, weight });
    })?;
    Ok(List { entries, reading })
}
