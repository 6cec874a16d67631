//! Stock lists that come as the terminal's own files, for one block or for the whole yard.

use std::collections::{BTreeSet, HashSet};

use tokio::task::block_in_place;

use super::discharge_list::particulars;
use super::rows::{all_rows, once_only, refusal, stamp, text};
use super::{Hints, ListKind};
use crate::import::{self, Field, List, Marked, OTHER_BLOCK, OwnBlock, OwnCall, Reading};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::blocks::stock::{StockOptions, Stocktake};
use crate::store;
use crate::terminal::{BlockRecord, CallRecord, Category, Code, Declared, Failure, Particulars, Result, Stated, Stock};
use crate::yard::{quoted, spelt};

const STOCK: ListKind<import::StockBox> = ListKind { name: "stock", read: import::read_stock };
/// The blocks that a warning names, of those that the yard lacks.
const MOST_NAMED: usize = 10;

/// `calls` are those that a box here can be for. A voyage that none of them has goes in `strangers`, and its box stays.
fn stock_box(
    row: &import::StockBox,
    reading: &Reading,
    calls: &[OwnCall],
    strangers: &mut BTreeSet<String>,
) -> Result<Stock> {
    let named = row.call.as_deref().and_then(|id| spelt(id, calls.iter().map(|call| &*call.id)));
    let mut sailing =
        calls.iter().filter(|call| [&row.call, &row.voyage].into_iter().flatten().any(|text| call.has_voyage(text)));
    let call = match (named, sailing.next(), sailing.next()) {
        (Some(id), ..) => Some(id.to_owned()),
        (None, Some(only), None) => Some(only.id.clone()),
        (None, Some(one), Some(other)) => {
            let detail = format!("calls {} and {} both have this voyage; add a Call column", one.id, other.id);
            return Err(Code::AmbiguousReference.because(detail).at("voyage"));
        }
        (None, None, _) => {
            strangers.extend(row.call.clone().or(row.voyage.clone()));
            None
        }
    };
    // A file denies a special need only where it has a column for it.
    let states = |field| reading.sheets.iter().flat_map(|sheet| &sheet.columns).any(|column| column.field == field);
    let mut stated = Stated::from(row.cargo);
    stated
        .reefer
        .take_if(|reefer| !*reefer && ![Field::Reefer, Field::Power, Field::NotRunning].into_iter().any(states));
    stated.out_of_gauge.take_if(|out_of_gauge| !*out_of_gauge && !states(Field::OutOfGauge));
    stated.empty.take_if(|empty| !*empty);
    let booking = row.booking.as_deref().map(|reference| text("reference", reference)).transpose()?;
    let declared = Declared { number: row.number.clone(), booking, port: row.port.clone(), weight: row.weight, stated };
    let particulars = Particulars {
        category: row.category.map(|kind| if kind == Marked::Import { Category::Import } else { Category::Storage }),
        in_at: row.in_at.map(|time| stamp("arrived_at", time)).transpose()?,
        ..particulars(&row.papers)?
    };
    Ok(Stock {
        particulars,
        declared,
        block: row.block.clone().unwrap_or_default(),
        slot: row.slot,
        call,
        stays: row.stays,
    })
}

/// Says which blocks' rows were left out. A list with no other rows was sent to the wrong `block`, or the wrong yard.
fn check_blocks(block: Option<&str>, List { entries, reading }: &mut List<import::StockBox>) -> Result<()> {
    let skipped = reading.sheets.iter().flat_map(|sheet| &sheet.skipped_rows).filter(|row| row.reason == OTHER_BLOCK);
    let mut seen = HashSet::new();
    let others = skipped.filter_map(|row| row.detail.as_deref()).filter(|other| seen.insert(*other));
    let others: Vec<String> = others.take(MOST_NAMED).map(quoted).collect();
    let Some(first) = others.first() else { return Ok(()) };
    let rows = reading.left_out[OTHER_BLOCK];
    let all = others.join(", ");
    let warning = match block {
        Some(block) if entries.is_empty() => {
            let remedy = format!("send the list to a block that it names, such as {first}");
            return Err(Code::InvalidValue.because(format!("no row is for block {block}; {remedy}")));
        }
        None if entries.is_empty() => {
            let remedy = format!("first add the blocks that the list names, such as {all}");
            return Err(Code::UnknownReference.because(format!("no row is for a block of this yard; {remedy}")));
        }
        Some(_) => format!("rows for other blocks, such as {first}, were left out: {rows}"),
        None => format!("rows for blocks that this yard does not have, such as {all}, were left out: {rows}"),
    };
    reading.warnings.push(warning);
    Ok(())
}

fn as_own(BlockRecord { id, layout, .. }: BlockRecord) -> OwnBlock {
    OwnBlock { id, notation: layout.notation, bay_numbers: layout.bay_numbers }
}

impl Service {
    pub(super) async fn options_for_stock(
        &self,
        block: Option<&str>,
        open: &[CallRecord],
        hints: &Hints,
    ) -> Result<import::Options> {
        let options = import::Options {
            open_calls: open.iter().map(CallRecord::as_own).collect(),
            served_ports: open.iter().flat_map(|call| call.rotation.ports.clone()).collect(),
            ..self.reading_options(hints)
        };
        let mut db = self.store.reader().await?;
        let Some(block) = block else {
            let yard: Vec<OwnBlock> =
                store::blocks::page(&mut db, "", i64::MAX).await?.into_iter().map(as_own).collect();
            if yard.is_empty() {
                return Err(Code::UnknownReference.because("the yard has no blocks yet; add them first"));
            }
            return Ok(import::Options { yard, ..options });
        };
        let record = store::blocks::get(&mut db, block).await?;
        let OwnBlock { id, notation, bay_numbers } =
            as_own(record.ok_or_else(|| Failure::not_found("block", block, "GET /blocks"))?);
        Ok(import::Options { block: Some(id), notation, bay_numbers, ..options })
    }

    /// With no `block`, the list is for the whole yard.
    pub async fn import_stock(
        &self,
        actor: &Actor,
        block: Option<&str>,
        file: &[u8],
        hints: &Hints,
        how: StockOptions,
    ) -> Result<Stocktake> {
        let open = store::calls::open(&mut *self.store.reader().await?).await?;
        let options = self.options_for_stock(block, &open, hints).await?;
        let mut list = self.parse_list(file, options, &STOCK).await?;
        check_blocks(block, &mut list)?;

        let List { entries, reading } = list;
        let named: HashSet<&String> = entries.iter().flat_map(|row| &row.call).collect();
        let may_be_here = |call: &&CallRecord| {
            // An inventory may find a box that belongs in another block.
            block.is_none_or(|block| call.all_blocks().any(|own| own == block))
                || (how.replace && named.contains(&call.id))
        };
        let calls: Vec<OwnCall> = open.iter().filter(may_be_here).map(CallRecord::as_own).collect();
        let mut strangers = BTreeSet::new();
        let rows = entries.iter().map(|row| (&row.origin, stock_box(row, &reading, &calls, &mut strangers)));
        let boxes = block_in_place(|| all_rows(&reading, rows))?;
        let refuse = |faults: Vec<(usize, Failure)>| {
            refusal(&reading, faults.into_iter().map(|(index, failure)| (&entries[index].origin, failure)).collect())
        };
        let mut taken = self.take_stock(actor, block, boxes, how, refuse).await?;
        once_only(&mut taken.warnings, entries.iter().map(|row| &row.number));
        let within = if block.is_some() { " of the block" } else { "" };
        let stays = |voyage: &String| {
            let recorded = if how.replace { ", unless they are recorded for a call" } else { "" };
            format!("no open call{within} has voyage {}, so its boxes have no call{recorded}", quoted(voyage))
        };
        taken.warnings.splice(..0, strangers.iter().map(stays));
        Ok(Stocktake { reading: self.remember(&STOCK, reading, how.dry_run).await, ..taken })
    }
}
