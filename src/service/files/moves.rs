//! Move histories that come as a spreadsheet.

use super::discharge_list::{call_of_voyage, particulars};
use super::rows::{once_only, stamp, text};
use super::{Hints, ListKind};
use crate::import::{self, List, MoveRow};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::pilot::moves::{MovesTaken, Source};
use crate::store;
use crate::terminal::{CallRecord, Category, Declared, Listed, Particulars, Reported, Result, SetDown, Stated};
use crate::yard::Slot;

const MOVES: ListKind<MoveRow> = ListKind { name: "moves", read: import::read_moves };

fn reported(row: &MoveRow, open: &[CallRecord]) -> Result<Reported> {
    // A file that says nothing of a special need does not deny what the box's booking or its list says.
    let mut stated = row.cargo.map(Stated::from).unwrap_or_default();
    for flag in [&mut stated.reefer, &mut stated.out_of_gauge, &mut stated.empty] {
        flag.take_if(|is_so| !*is_so);
    }
    let booking = row.booking.as_deref().map(|reference| text("reference", reference)).transpose()?;
    let declared = Declared { number: row.number.clone(), booking, port: row.port.clone(), weight: row.weight, stated };
    let category = row.is_import.then_some(Category::Import).filter(|_| stated.empty.is_none());
    let to = |(block, Slot { bay, row, tier })| SetDown { block: Some(block), bay, row, tier: Some(tier) };
    Ok(Reported {
        at: stamp("moved_at", row.at)?,
        kind: row.kind,
        facts: Listed {
            declared,
            particulars: Particulars { category, ..particulars(&row.papers)? },
            onward_call: None,
        },
        call: row.voyage.clone().map(|voyage| call_of_voyage(voyage, open)).transpose()?,
        to: row.to.clone().map(to),
        truck_arrived_at: None,
    })
}

impl Service {
    pub async fn import_moves(&self, actor: &Actor, file: &[u8], hints: &Hints, dry_run: bool) -> Result<MovesTaken> {
        let open = store::calls::open(&mut *self.store.reader().await?).await?;
        let options = self.options_for_stock(None, &open, hints).await?;
        let List { entries, reading } = self.parse_list(file, options, &MOVES).await?;
        let mut taken = MovesTaken::default();
        let skipped = reading.sheets.iter().flat_map(|sheet| &sheet.skipped_rows);
        for row in skipped.filter(|row| row.reason.starts_with("having")) {
            let detail = row.detail.as_ref().map(|detail| format!(": {detail}")).unwrap_or_default();
            taken.refuse(Source::Row(row.row), None, format!("the row is left out as {}{detail}", row.reason));
        }
        let mut moves = Vec::new();
        for row in &entries {
            let source = Source::Row(row.origin.row);
            match reported(row, &open) {
                Ok(one) => moves.push((source, one)),
                Err(failure) => taken.refuse(source, Some(row.number.clone()), failure.detail),
            }
        }
        // A history that lists the latest first has moves of equal time the other way round too.
        if entries.first().map(|first| first.at) > entries.last().map(|last| last.at) {
            moves.reverse();
        }
        let mut taken = self.follow(actor, moves, taken, dry_run).await?;
        once_only(&mut taken.warnings, entries.iter().map(|row| &row.number));
        Ok(MovesTaken { reading: self.remember(&MOVES, reading, dry_run).await, ..taken })
    }
}
