//! The whole yard in one answer, bay by bay.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::service::Service;
use crate::store;
use crate::store::containers::InBay;
use crate::terminal::Result;
use crate::yard::{Bay, Port};

#[derive(Debug, Serialize, ToSchema)]
pub struct YardMap {
    /// By block, in the order of the bays. An empty block is left out.
    pub blocks: BTreeMap<String, Vec<BayShare>>,
}

/// The boxes of one call and port in one bay. A long box counts in both its bays.
#[derive(Debug, Serialize, ToSchema)]
pub struct BayShare {
    pub bay: Bay,
    pub call: Option<String>,
    pub port: Option<Port>,
    pub boxes: u32,
}

impl Service {
    pub async fn yard_map(&self) -> Result<YardMap> {
        let mut blocks: BTreeMap<String, Vec<BayShare>> = BTreeMap::new();
        for InBay { block, bay, call, port, boxes } in
            store::containers::by_bay(&mut *self.store.reader().await?).await?
        {
            blocks.entry(block).or_default().push(BayShare { bay, call, port, boxes });
        }
        Ok(YardMap { blocks })
    }
}
