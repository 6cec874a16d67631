//! A terminal system's history of its moves.

use super::List;
use crate::import::Field::*;
use crate::import::table::{self, Marked, PapersRow, Place, Record};
use crate::import::{Field, ImportError, Include, Layout, Options, Origin};
use crate::terminal::LiftKind;
use crate::yard::{self, Cargo, ContainerNumber, Length, Slot, Time};

const LAYOUT: Layout = Layout {
    title: "move history",
    required: &[&[MovedAt, ArrivedAt], &[Container], &[Direction]],
    optional: &[
        ToPosition,
        FromPosition,
        Position,
        Block,
        Bay,
        Row,
        Tier,
        SizeType,
        Field::Length,
        Call,
        Voyage,
        Reference,
        Port,
        SecondPort,
        Weight,
        Vgm,
        WeightUnit,
        Consignee,
        Customer,
        Bill,
        AnyOfBill,
        Line,
        Cancelled,
    ],
    guessed: &[Weight],
    has_special_cargo: true,
    is_of_exports: false,
    is_forgiving: true,
};

/// One lift.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MoveRow {
    pub origin: Origin,
    pub at: Time,
    pub kind: LiftKind,
    pub number: ContainerNumber,
    /// With its block, and in 20 ft positions if the yard has that block.
    pub to: Option<(String, Slot)>,
    pub cargo: Option<Cargo>,
    pub is_import: bool,
    /// A call's id, or its voyage.
    pub voyage: Option<String>,
    pub booking: Option<String>,
    pub port: Option<yard::Port>,
    pub weight: Option<yard::Weight>,
    pub papers: PapersRow,
}

/// Reads every flow, since a record that lacked some boxes would not be as the ground is. A bad row is left out, with a
/// reason that begins with "having".
pub fn read_moves(bytes: &[u8], options: &Options) -> Result<List<MoveRow>, ImportError> {
    let options = &Options { include: Include::ALL, ..options.clone() };
    let mut entries = Vec::new();
    let reading = table::read(bytes, options, &LAYOUT, |record| match entry(record, options) {
        Ok(entry) => entries.push(entry),
        Err(reason) => record.skip(reason),
    })?;
    Ok(List { entries, reading })
}

fn destination(record: &mut Record, options: &Options, cargo: Option<Cargo>) -> Result<(String, Slot), &'static str> {
    let place = if record.has(ToPosition) { record.labelled(ToPosition) } else { record.place() };
    let (block, mut slot) = match place {
        Some(Place::Stack(block, slot)) => (block, slot),
        Some(Place::Elsewhere) => return Err("having no slot in a stack"),
        None if record.is_skipped() => return Err("having a block that the yard lacks"),
        None => return Err("having no usable slot"),
    };
    let Some(own) = options.own_block(block.as_deref()) else { return Ok((block.ok_or("having no block")?, slot)) };
    // Where bays are numbered odd and even, the number tells the length.
    let length = cargo.map_or(if slot.bay.is_odd() { Length::Twenty } else { Length::Forty }, |cargo| cargo.length);
    slot.bay = own.bay_numbers.bay(slot.bay.0, length).map_err(|why| {
        record.refuse(if record.has(ToPosition) { ToPosition } else { Position }, why.0);
        "having a bay that does not suit its box"
    })?;
    Ok((own.id.clone(), slot))
}

/// Fails with why the row is left out.
fn entry(record: &mut Record, options: &Options) -> Result<MoveRow, &'static str> {
    let kinds = record.kinds();
    if kinds.contains(&Marked::Cancelled) || record.is_cancelled() {
        return Err(Marked::Cancelled.reason());
    }
    let kind = record.kind_of_move().ok_or("having no usable kind of move")?;
    let at =
        record.time(if record.is_a_column(MovedAt) { MovedAt } else { ArrivedAt }).ok_or("having no usable time")?;
    let number = record.container().ok_or("having no usable container number")?;
    let has_size = record.has(SizeType) || record.has(Field::Length);
    let cargo = has_size.then(|| record.cargo_of_any_length()).flatten();
    let cargo = cargo.map(|cargo| Cargo { empty: record.is_included_empty(), ..cargo });
    let to = (!kind.takes_away()).then(|| destination(record, options, cargo)).transpose()?;
    let is_import = kinds.contains(&Marked::Import);
    let stays = is_import || kinds.contains(&Marked::Storage);
    let voyage = record.visit().or_else(|| record.name(Voyage));
    Ok(MoveRow {
        origin: record.origin(),
        at,
        kind,
        number,
        to,
        cargo,
        is_import,
        voyage: voyage.filter(|_| kind == LiftKind::Discharge || !stays),
        booking: record.name(Reference),
        port: (kind == LiftKind::Receive && !stays).then(|| record.port()).flatten(),
        weight: record.weight_if_known(),
        papers: record.papers(),
    })
}
