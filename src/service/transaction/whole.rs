//! The whole terminal at one instant.

use super::imports::ImportScope;
use super::rows::{self, Scope};
use crate::service::Service;
use crate::simulate::Past;
use crate::store::{self, Db};
use crate::terminal::{Result, Terminal};

impl Service {
    /// `db` is a snapshot.
    pub(in crate::service) async fn whole_yard(&self, db: &mut Db) -> Result<Terminal> {
        let calls = Vec::from_iter(store::calls::open(db).await?.into_iter().map(|call| call.id));
        let mut imports =
            ImportScope { bills: store::imports::bill_keys(db).await?, listed: Vec::new(), forecasts: true };
        for call in &calls {
            imports.listed.extend(store::imports::list(db, call, "", i64::MAX).await?);
        }
        let scope = Scope { calls, blocks: store::blocks::ids(db).await?, imports: Some(imports) };
        let mut terminal = rows::load(db, &self.caches, &scope, false).await?;
        terminal.imports.time_zone = self.options.time_zone;
        Ok(terminal)
    }

    /// All that its forecasts have learnt from.
    pub(in crate::service) async fn whole_past(&self, db: &mut Db) -> Result<Past> {
        let (learnt_from, _) = store::visits::unlearnt(db).await?;
        let visits = store::visits::all_in_order(db).await?;
        let mut past = Past { learnt_from: visits.len().min(learnt_from as usize), visits, ..Past::default() };
        for service in store::history::services(db).await? {
            past.histories.insert(service.clone(), store::history::remembered(db, &service).await?);
        }
        Ok(past)
    }
}
