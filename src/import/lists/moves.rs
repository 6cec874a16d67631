//! A terminal system's history of its moves.

use std::cmp::Ordering;

use super::List;
use crate::import::Field::*;
use crate::import::table::{self, Marked, PapersRow, Place, Record};
use crate::import::{Field, ImportError, Include, Layout, Options, Origin};
use crate::yard::{self, Cargo, ContainerNumber, Length, LiftKind, Slot, Time};

pub(super) const LAYOUT: Layout = Layout {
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
        InboundCall,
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
    /// The call that it leaves on, and the one that brought it: each by its id, or its voyage.
    pub voyage: Option<String>,
    pub inbound: Option<String>,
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
    put_earliest_first(&mut entries);
    Ok(List { entries, reading })
}

pub(super) fn destination(
    record: &mut Record,
    options: &Options,
    cargo: Option<Cargo>,
) -> Result<(String, Slot), &'static str> {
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
    let kinds = uncancelled(record)?;
    let kind = record.kind_of_move().ok_or("having no usable kind of move")?;
    let at = time(record)?;
    let number = record.container().ok_or("having no usable container number")?;
    let row = MoveRow::of(record, &kinds, kind, at, number);
    let to = (!kind.takes_away()).then(|| destination(record, options, row.cargo)).transpose()?;
    Ok(MoveRow { to, ..row })
}

/// What the row says of its box's kind.
pub(super) fn uncancelled(record: &mut Record) -> Result<Vec<Marked>, &'static str> {
    let kinds = record.kinds();
    if kinds.contains(&Marked::Cancelled) || record.is_cancelled() {
        Err(Marked::Cancelled.reason())
    } else {
        Ok(kinds)
    }
}

pub(super) fn time(record: &mut Record) -> Result<Time, &'static str> {
    record.time(if record.is_a_column(MovedAt) { MovedAt } else { ArrivedAt }).ok_or("having no usable time")
}

impl MoveRow {
    /// With no slot yet.
    pub(super) fn of(record: &mut Record, kinds: &[Marked], kind: LiftKind, at: Time, number: ContainerNumber) -> Self {
        let has_size = record.has(SizeType) || record.has(Field::Length);
        let cargo = has_size.then(|| record.cargo_of_any_length()).flatten();
        let is_import = kinds.contains(&Marked::Import);
        let stays = is_import || kinds.contains(&Marked::Storage);
        let mut voyage = record.visit().or_else(|| record.name(Voyage));
        let inbound = match kind {
            LiftKind::Discharge if record.is_a_column(InboundCall) => record.vessel_visit(InboundCall),
            // A history with one column for ships has the move's own there.
            LiftKind::Discharge => voyage.take(),
            _ => None,
        };
        let voyage = voyage.filter(|_| !stays && kind != LiftKind::Deliver);
        let has_port = kind.brings_in() && !stays && (kind == LiftKind::Receive || voyage.is_some());
        Self {
            origin: record.origin(),
            at,
            kind,
            number,
            to: None,
            cargo: cargo.map(|cargo| Cargo { empty: record.is_included_empty(), ..cargo }),
            is_import,
            voyage,
            inbound,
            booking: record.name(Reference),
            port: has_port.then(|| record.port()).flatten(),
            weight: record.weight_if_known(),
            papers: record.papers(),
        }
    }
}

/// A history that lists the latest first has moves of equal time the other way round too.
pub(super) fn put_earliest_first(rows: &mut [MoveRow]) {
    let steps = |order| rows.windows(2).filter(|pair| pair[0].at.cmp(&pair[1].at) == order).count();
    // A history that is sorted by box has each box's moves in their order.
    let leads_on = |pair: &[MoveRow]| {
        (pair[0].at, &pair[0].number) == (pair[1].at, &pair[1].number)
            && (pair[0].kind.brings_in() || pair[1].kind.takes_away())
    };
    if steps(Ordering::Greater) > steps(Ordering::Less) && !rows.windows(2).any(leads_on) {
        rows.reverse();
    }
}
