//! Move histories that come as a spreadsheet.

use super::discharge_list::{call_of_voyage, particulars};
use super::rows::{once_only, stamp, text};
use super::{Hints, ListKind};
use crate::import::{self, List, MoveRow};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::pilot::moves::{MovesTaken, Source};
use crate::store;
use crate::terminal::{CallRecord, Declared, Listed, Particulars, Reported, Result};
use crate::yard::LiftKind;

const MOVES: ListKind<MoveRow> = ListKind { name: "moves", read: import::read_moves };

fn reported(row: &MoveRow, open: &[CallRecord]) -> Result<Reported> {
    let booking = row.booking.as_deref().map(|reference| text("reference", reference)).transpose()?;
    let [outbound, inbound] =
        [&row.voyage, &row.inbound].map(|voyage| voyage.clone().map(|own| call_of_voyage(own, open)).transpose());
    let (call, onward_call) = match row.kind {
        LiftKind::Discharge => (inbound?, outbound?.filter(|_| row.port.is_some())),
        _ => (outbound?, None),
    };
    Ok(Reported {
        at: stamp("moved_at", row.at)?,
        kind: row.kind,
        facts: Listed {
            declared: Declared { booking, ..row.declared() },
            particulars: Particulars { category: row.category(), ..particulars(&row.papers)? },
            onward_call,
        },
        call,
        to: row.set_down(),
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
        let mut taken = self.follow(actor, moves, taken, dry_run).await?;
        once_only(&mut taken.warnings, entries.iter().map(|row| &row.number));
        Ok(MovesTaken { reading: self.remember(&MOVES, reading, dry_run).await, ..taken })
    }
}
