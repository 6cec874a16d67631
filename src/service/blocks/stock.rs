//! Boxes that already stand in a block.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::service::input::{Text, stating_cargo};
use crate::service::transaction::Scope;
use crate::service::{Service, limits};
use crate::terminal::{Declared, Failure, Result, Stock, Terminal};
use crate::yard::{Bay, ContainerNumber, Port, Row, Slot, Tier, Weight};

stating_cargo! {
    #[derive(Debug, Clone, Deserialize, ToSchema)]
    pub struct StockBox {
        pub number: ContainerNumber,
        pub bay: Bay,
        pub row: Row,
        pub tier: Tier,
        /// With none, the box is treated as staying.
        pub call: Option<Text>,
        /// The booking of that call which it counts against. An announced box needs none.
        pub booking: Option<Text>,
        pub port: Option<Port>,
        pub weight_kg: Option<Weight>,
    }
}

/// Boxes in any order. One that is already recorded just so is passed over.
#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"containers": [{"number": "MSKU1234565", "bay": 5, "row": 1, "tier": 1, "length_ft": 40}]}))]
pub struct StockList {
    pub containers: Vec<StockBox>,
}

/// What a stock list did, or would do.
#[derive(Debug, Serialize, ToSchema)]
pub struct Stocked {
    pub version: i64,
    pub added: u32,
    pub unchanged: u32,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

impl Service {
    pub async fn add_stock(&self, actor: &str, block: &str, list: &StockList, dry_run: bool) -> Result<Stocked> {
        let first = |mut faults: Vec<(usize, Failure)>| {
            let (index, failure) = faults.swap_remove(0);
            failure.at(format!("containers[{index}]"))
        };
        let stock = |listed: &StockBox| {
            let StockBox { number, bay, row, tier, call, booking, port, weight_kg: weight, .. } = listed.clone();
            let declared =
                Declared { number, booking: booking.map(String::from), port, weight, stated: listed.stated() };
            Stock { declared, slot: Slot { bay, row, tier }, call: call.map(String::from) }
        };
        self.stock_with(actor, block, &list.containers.iter().map(stock).collect::<Vec<_>>(), dry_run, first).await
    }

    /// `refuse` makes one failure of those of the bad boxes, which it gets with their places in the list, lowest tier first.
    pub(in crate::service) async fn stock_with(
        &self,
        actor: &str,
        block: &str,
        boxes: &[Stock],
        dry_run: bool,
        refuse: impl FnOnce(Vec<(usize, Failure)>) -> Failure,
    ) -> Result<Stocked> {
        limits::within("containers", boxes.len(), 0, limits::BOXES_PER_STOCK, "boxes")?;
        let numbers: Vec<&ContainerNumber> = boxes.iter().map(|stock| &stock.declared.number).collect();
        let mut warnings = self.check_numbers(&numbers)?;
        let known = self.known(&mut *self.store.reader().await?, &numbers).await?;
        let mut calls: Vec<String> = boxes.iter().filter_map(|stock| stock.call.clone()).collect();
        calls.sort();
        calls.dedup();
        limits::within("containers", calls.len(), 0, limits::OPEN_CALLS_PER_BLOCK, "calls")?;

        let record = |terminal: &mut Terminal| terminal.add_stock(block, boxes, &known, &mut warnings, refuse);
        let (added, terminal) = self.change(actor, &Scope { calls, ..Scope::block(block) }, dry_run, record).await?;
        let record = &terminal.block(block)?.record;

        Ok(Stocked { version: record.version, added, unchanged: boxes.len() as u32 - added, warnings, reading: None })
    }
}
