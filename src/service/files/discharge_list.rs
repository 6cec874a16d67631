//! Discharge lists that come as a spreadsheet, a COPRAR or a BAPLIE.

use super::rows::{all_rows, once_only, refusal, text};
use super::{Hints, ListKind};
use crate::import::{self, FileKind, InboundRow, List, PapersRow};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::imports::list::{ListTaken, Removing};
use crate::store;
use crate::terminal::{CallRecord, Declared, Failure, Listed, Particulars, Result, limits};

const DISCHARGE_LIST: ListKind<InboundRow> = ListKind { name: "discharge list", read: import::read_discharge_list };

pub(super) fn particulars(papers: &PapersRow) -> Result<Particulars> {
    let checked = |field, value: &Option<String>| value.as_deref().map(|value| text(field, value)).transpose();
    let holds =
        papers.holds.as_ref().map(|holds| holds.iter().map(|hold| text("holds", hold)).collect::<Result<Vec<_>>>());
    limits::within("holds", papers.holds.as_ref().map_or(0, Vec::len), 0, limits::HOLDS_PER_BOX, "holds")?;
    Ok(Particulars {
        customer: checked("customer", &papers.customer)?,
        bill: checked("bill", &papers.bill)?,
        any_of_bill: papers.any_of_bill,
        holds: holds.transpose()?,
        line: checked("line", &papers.line)?,
        body: papers.body,
        ..Particulars::default()
    })
}

/// A voyage that one of the `open` calls has stands for that call. Any other is kept, as the id of one to come.
pub(super) fn call_of_voyage(voyage: String, open: &[CallRecord]) -> Result<String> {
    match open.iter().filter(|call| call.as_own().has_voyage(&voyage)).collect::<Vec<_>>()[..] {
        [only] => Ok(only.id.clone()),
        _ => text("onward_call", &voyage),
    }
}

pub(super) fn listed(row: &InboundRow, open: &[CallRecord]) -> Result<Listed> {
    let (onward, port) = row.onward.clone().unzip();
    let call = |voyage| call_of_voyage(voyage, open);
    let declared =
        Declared { number: row.number.clone(), booking: None, port, weight: row.weight, stated: row.cargo.into() };
    Ok(Listed { declared, particulars: particulars(&row.papers)?, onward_call: onward.map(call).transpose()? })
}

impl Service {
    pub async fn import_discharge_list(
        &self,
        actor: &Actor,
        id: &str,
        file: &[u8],
        hints: &Hints,
        dry_run: bool,
    ) -> Result<ListTaken> {
        let open = store::calls::open(&mut *self.store.reader().await?).await?;
        let served_ports = open.iter().flat_map(|call| call.rotation.ports.clone()).collect();
        let options = import::Options { served_ports, ..self.options_for_call(id, hints).await? };
        let List { entries, reading } = match self.parse(|| Ok(import::file_kind(file))).await? {
            FileKind::Edifact => self.parse(|| import::edifact::read_discharge_list(file, &options)).await?,
            _ => self.parse_list(file, options, &DISCHARGE_LIST).await?,
        };
        if entries.is_empty() {
            let left_out: String =
                reading.left_out.iter().map(|(why, rows)| format!("; left out as {why}: {rows}")).collect();
            let detail =
                format!("the file has no box to discharge here{left_out}; send one that has, or withdraw the list");
            return Err(Failure::invalid("containers", detail));
        }
        let boxes = all_rows(&reading, entries.iter().map(|row| (&row.origin, listed(row, &open))))?;
        let refuse = |faults: Vec<(usize, Failure)>| {
            refusal(&reading, faults.into_iter().map(|(index, failure)| (&entries[index].origin, failure)).collect())
        };
        let mut taken = self.amend_list(actor, id, boxes, Removing::TheOthers, dry_run, refuse).await?;
        once_only(&mut taken.change.warnings, entries.iter().map(|row| &row.number));
        Ok(ListTaken { reading: self.remember(&DISCHARGE_LIST, reading, dry_run).await, ..taken })
    }
}
