//! Reads what a change needs to know of imports, and writes what has changed in it.

use std::collections::BTreeSet;

use uuid::Uuid;

use super::differences;
use crate::service::cache::Caches;
use crate::store::{self, Db};
use crate::terminal::{Finished, Imports, ListedBox, Result, Terminal, bill_key};

/// What a use case adds to the news of its blocks' boxes. It locks these bills and lists itself, before its scope.
#[derive(Debug, Clone, Default)]
pub struct ImportScope {
    pub bills: Vec<String>,
    /// The rows of discharge lists that it has read.
    pub listed: Vec<ListedBox>,
    /// Whether it chooses slots, or says when boxes leave. It then needs the forecast, and the news of every bill.
    pub forecasts: bool,
}

pub async fn load(db: &mut Db, caches: &Caches, scope: &ImportScope, terminal: &Terminal) -> Result<Imports> {
    let mut imports = Imports::default();
    imports.listed.extend(scope.listed.iter().map(|one| ((one.call.clone(), one.number.clone()), one.clone())));
    let mut bills = BTreeSet::from_iter(scope.bills.iter().map(|bill| bill_key(bill)));
    if scope.forecasts {
        let ashore = terminal.containers.values().map(|record| record.papers());
        let papers = ashore.chain(scope.listed.iter().map(|one| &one.entry.papers));
        bills.extend(papers.filter_map(|papers| papers.bill.as_deref()).map(bill_key));
        imports.dwell = caches.dwell(db).await?;
        imports.aboard = store::imports::still_aboard(db).await?;
    }
    if !bills.is_empty() {
        let news = store::imports::bills(db, &Vec::from_iter(bills)).await?;
        imports.bills.extend(news.into_iter().map(|news| (news.bill.clone(), news)));
    }
    Ok(imports)
}

pub async fn save(db: &mut Db, [old, new]: [&Imports; 2], done: &Finished) -> Result<()> {
    let (gone, fresh) = differences::between(&old.listed, &new.listed);
    store::imports::replace_listed(db, &gone, &fresh).await?;
    store::imports::keep_bills(db, &differences::between(&old.bills, &new.bills).1).await?;
    let visits = done.visits.iter().map(|(pickup, visit)| (pickup.unwrap_or_else(Uuid::now_v7).to_string(), visit));
    store::visits::add(db, true, &Vec::from_iter(visits)).await?;
    store::visits::withdraw_own(db, &done.withdrawn_pickups).await?;
    Ok(store::handovers::void(db, &done.withdrawn_pickups).await?)
}
