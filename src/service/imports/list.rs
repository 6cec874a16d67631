//! A call's discharge list.

use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::forecast::Appointment;
use crate::import::Reading;
use crate::import::limits::cap_warnings;
use crate::service::actor::Actor;
use crate::service::input::{Text, stating_papers};
use crate::service::page::Paging;
use crate::service::transaction::{ImportScope, Scope};
use crate::service::{Service, naming};
use crate::store;
use crate::terminal::{Declared, Failure, ListChange, ListEntry, Listed, ListedBox, Papers, Result, limits};
use crate::yard::{Cargo, ContainerNumber, Port, Weight};

stating_papers! {
    /// A box to be discharged. In a list it needs a number and a size. At its discharge, what it does not state comes from
    /// the list.
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct InboundBox {
        pub number: ContainerNumber,
        pub weight_kg: Option<Weight>,
        /// Of a transhipment: the call that it leaves on, and its port of discharge there.
        pub onward_call: Option<Text>,
        pub port: Option<Port>,
    }
}

/// Boxes in any order.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"containers": [{"number": "MSKU1234565", "length_ft": 40, "weight_kg": 21000,
    "customer": "ACME", "bill": "MAEU2041177", "any_of_bill": true}]}))]
pub struct DischargeList {
    pub containers: Vec<InboundBox>,
}

/// What a discharge list did, or would do.
#[derive(Debug, Serialize, ToSchema)]
pub struct ListTaken {
    #[serde(flatten)]
    pub change: ListChange,
    /// The blocks that take the call's discharge.
    pub blocks: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<Reading>,
}

/// A box in a discharge list. It can be sent back as an `InboundBox`.
#[derive(Debug, Serialize, ToSchema)]
pub struct ListedView {
    pub number: ContainerNumber,
    #[serde(flatten)]
    pub cargo: Cargo,
    pub weight_kg: Option<Weight>,
    pub customer: Option<String>,
    pub bill: Option<String>,
    pub any_of_bill: bool,
    pub holds: Vec<String>,
    pub onward_call: Option<String>,
    pub port: Option<Port>,
    pub appointment: Option<Appointment>,
    /// Null while it is aboard.
    pub discharge: Option<Uuid>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct ListPage {
    /// The boxes in the whole list, and those of them that have been discharged.
    pub listed: i64,
    pub discharged: i64,
    /// The blocks that take them.
    pub blocks: Vec<String>,
    /// By number.
    pub containers: Vec<ListedView>,
    /// The `after` of the next page, if there is one.
    pub next: Option<String>,
}

/// Which boxes that are still aboard a change takes off the list, besides setting those that it gives.
#[derive(Clone, Copy)]
pub enum Removing<'a> {
    TheOthers,
    These(&'a [ContainerNumber]),
}

impl InboundBox {
    pub(super) fn listed(&self) -> Result<Listed> {
        let Self { number, port, weight_kg: weight, onward_call, .. } = self.clone();
        let declared = Declared { number, booking: None, port, weight, stated: self.stated() };
        Ok(Listed { declared, particulars: self.particulars()?, onward_call: onward_call.map(String::from) })
    }

    pub(super) fn all(boxes: &[Self]) -> Result<Vec<Listed>> {
        let one =
            |(index, one): (usize, &Self)| one.listed().map_err(|failure| failure.at(format!("containers[{index}]")));
        boxes.iter().enumerate().map(one).collect()
    }
}

impl From<ListedBox> for ListedView {
    fn from(ListedBox { number, entry, discharge, .. }: ListedBox) -> Self {
        let ListEntry { cargo, weight_kg, customer, onward_call, port, papers } = entry;
        let Papers { bill, any_of_bill, holds, appointment, .. } = papers;
        Self { number, cargo, weight_kg, customer, bill, any_of_bill, holds, onward_call, port, appointment, discharge }
    }
}

/// Spells each onward call as the terminal does.
pub(super) async fn settle_onward_calls(db: &mut store::Db, boxes: &mut [Listed]) -> Result<()> {
    if boxes.iter().any(|one| one.onward_call.is_some()) {
        let open = store::calls::ids_beside(db, "").await?;
        for id in boxes.iter_mut().flat_map(|one| &mut one.onward_call) {
            *id = naming::among(id, &open);
        }
    }
    Ok(())
}

impl Service {
    pub async fn put_discharge_list(
        &self,
        actor: &Actor,
        id: &str,
        list: &DischargeList,
        dry_run: bool,
    ) -> Result<ListTaken> {
        let boxes = InboundBox::all(&list.containers)?;
        self.amend_list(actor, id, boxes, Removing::TheOthers, dry_run, Failure::first_in_list).await
    }

    pub async fn remove_from_list(&self, actor: &Actor, id: &str, removing: Removing<'_>) -> Result<ListTaken> {
        self.amend_list(actor, id, Vec::new(), removing, false, Failure::first_in_list).await
    }

    /// `refuse` makes one failure of those of the bad boxes, which it gets with their places in the list.
    pub(in crate::service) async fn amend_list(
        &self,
        actor: &Actor,
        id: &str,
        mut boxes: Vec<Listed>,
        removing: Removing<'_>,
        dry_run: bool,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<ListTaken> {
        limits::within("containers", boxes.len(), 0, limits::BOXES_PER_DISCHARGE_LIST, "boxes")?;
        let doubts = self.check_numbers(&Vec::from_iter(boxes.iter().map(|one| &one.declared.number)))?;
        let mut tx = self.begin(false).await?;
        settle_onward_calls(&mut tx.db, &mut boxes).await?;
        store::imports::lock(&mut tx.db, &[], &[id.to_owned()]).await?;
        let listed = store::imports::list(&mut tx.db, id, "", i64::MAX).await?;
        let imports = Some(ImportScope { listed, ..ImportScope::default() });
        let mut terminal = tx.lock(&Scope { imports, ..Scope::call(id) }).await?;
        let mut call = terminal.open_call(id)?.record.clone();
        let removes = |number: &ContainerNumber| match removing {
            Removing::TheOthers => true,
            Removing::These(numbers) => numbers.contains(number),
        };
        let mut change = block_in_place(|| terminal.amend_discharge_list(&call, &boxes, removes, refuse))?;
        change.warnings.extend(doubts);
        cap_warnings(&mut change.warnings);
        if dry_run {
            actor.check(&terminal)?;
        } else {
            tx.finish(&mut terminal, actor).await?;
            if call.blocks_chosen && change.added + change.corrected + change.removed > 0 {
                call = self.choose_for_imports(&terminal, id).await.unwrap_or(call);
            }
        }
        Ok(ListTaken { change, blocks: call.blocks_for_discharge().to_vec(), reading: None })
    }

    pub async fn discharge_list(&self, id: &str, paging: Paging) -> Result<ListPage> {
        let paging = paging.or_all();
        let blocks = self.call_record(id).await?.blocks_for_discharge().to_vec();
        let mut tx = self.store.snapshot().await?;
        let (listed, discharged) = store::imports::progress(&mut tx, id).await?;
        let mut rows = store::imports::list(&mut tx, id, paging.after_text(), paging.rows()?).await?;
        let next = paging.cut(&mut rows, |row| row.number.to_string());
        Ok(ListPage { listed, discharged, blocks, containers: rows.into_iter().map(ListedView::from).collect(), next })
    }
}
