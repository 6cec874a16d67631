//! The whole yard in one answer, bay by bay.

use std::collections::BTreeMap;

use serde::Serialize;
use utoipa::ToSchema;

use crate::service::Service;
use crate::store;
use crate::store::containers::BayShare;
use crate::terminal::Result;

#[derive(Debug, Serialize, ToSchema)]
pub struct YardMap {
    /// By block, in the order of the bays. An empty block is left out.
    pub blocks: BTreeMap<String, Vec<BayShare>>,
}

impl Service {
    pub async fn yard_map(&self) -> Result<YardMap> {
        let mut blocks: BTreeMap<String, Vec<BayShare>> = BTreeMap::new();
        for (block, share) in store::containers::by_bay(&mut *self.store.reader().await?).await? {
            blocks.entry(block).or_default().push(share);
        }
        Ok(YardMap { blocks })
    }
}
