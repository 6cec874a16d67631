//! Named cranes: where each is, and its list of jobs.

use serde::{Deserialize, Serialize};
use tokio::task::block_in_place;
use utoipa::ToSchema;

use super::actor::{Actor, crane_tag};
use super::input::Text;
use super::transaction::{Scope, Transaction};
use super::{Service, naming};
use crate::store::{self, Db};
use crate::terminal::{Code, Crane, Failure, Posting, Result, Terminal, limits};
use crate::yard::{Bay, quoted, spelt};

#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"block": "A1", "bay": 12, "in_service": true}))]
pub struct CraneRequest {
    /// With none it is out of the yard.
    pub block: Option<Text>,
    /// A 20 ft position. With none it stays where it is, or enters a new block where there is most room.
    pub bay: Option<Bay>,
    /// The default is true. One that is out of service stays where it is, and cannot be passed.
    pub in_service: Option<bool>,
}

/// A crane. It can be sent back as a `CraneRequest`.
#[derive(Debug, Clone, Serialize, ToSchema)]
#[schema(as = Crane)]
pub struct CraneView {
    pub id: String,
    pub block: Option<String>,
    pub bay: Option<Bay>,
    pub in_service: bool,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct CraneList {
    pub cranes: Vec<CraneView>,
}

impl CraneView {
    pub fn in_block(block: &str, Crane { name, bay, in_service, .. }: Crane) -> Self {
        Self {
            id: name.unwrap_or_default(),
            block: Some(block.into()),
            bay: Some(bay),
            in_service,
            warnings: Vec::new(),
        }
    }

    fn spare((id, in_service): (String, bool)) -> Self {
        Self { id, block: None, bay: None, in_service, warnings: Vec::new() }
    }

    /// Its bay is not in it, since that changes with each job.
    pub fn tag(&self) -> String {
        crane_tag(self.block.as_deref(), self.in_service)
    }
}

fn not_found(name: &str) -> Failure {
    Failure::not_found("crane", name, "GET /cranes")
}

/// By name.
pub(super) async fn all(db: &mut Db) -> Result<Vec<CraneView>> {
    let mut cranes = Vec::from_iter(store::cranes::spare(db).await?.into_iter().map(CraneView::spare));
    for block in store::blocks::page(db, "", i64::MAX).await? {
        cranes.extend(block.fleet.named.into_iter().map(|crane| CraneView::in_block(&block.id, crane)));
    }
    cranes.sort_by(|a, b| a.id.cmp(&b.id));
    Ok(cranes)
}

impl Transaction<'_> {
    /// Locks a crane with its block and the one that it `goes_to`, and gives it as it is, with all the others.
    async fn lock_crane(
        &mut self,
        name: &str,
        goes_to: Option<&String>,
        actor: &Actor,
    ) -> Result<(Terminal, Vec<CraneView>)> {
        store::cranes::lock(&mut self.db, &name.to_uppercase()).await?;
        let cranes = all(&mut self.db).await?;
        let was = cranes.iter().find(|crane| crane.id == name);
        actor.check_crane(was.map(CraneView::tag))?;
        let own = Vec::from_iter(was.and_then(|was| was.block.clone()));
        // Putting a job back may change the progress of its call.
        let calls =
            store::calls::around(&mut self.db, &[], &own).await?.into_iter().filter(|call| call.loading.is_some());
        let blocks = own.iter().chain(goes_to).cloned().collect();
        let terminal = self.lock(&Scope { calls: calls.map(|call| call.id).collect(), blocks, imports: None }).await?;
        Ok((terminal, cranes))
    }
}

impl Service {
    pub async fn cranes(&self) -> Result<CraneList> {
        Ok(CraneList { cranes: all(&mut *self.store.snapshot().await?).await? })
    }

    pub async fn crane(&self, name: &str) -> Result<CraneView> {
        self.cranes().await?.cranes.into_iter().find(|crane| crane.id == name).ok_or_else(|| not_found(name))
    }

    /// Also says whether the crane is new.
    pub async fn put_crane(&self, actor: &Actor, name: &str, request: CraneRequest) -> Result<(CraneView, bool)> {
        let in_service = request.in_service.unwrap_or(true);
        let mut tx = self.begin(false).await?;
        let mut block = None;
        if let Some(named) = &request.block {
            block = Some(naming::block(&mut tx.db, named).await?);
        }
        let (mut terminal, cranes) = tx.lock_crane(name, block.as_ref(), actor).await?;
        let was = cranes.iter().find(|crane| crane.id == name);
        if let Some(other) = spelt(name, cranes.iter().map(|crane| crane.id.as_str())).filter(|_| was.is_none()) {
            return Err(
                Code::InUse.because(format!("there is a crane {}; spell it so, or choose another name", quoted(other)))
            );
        }
        limits::within("crane", cranes.len() + usize::from(was.is_none()), 0, limits::CRANES, "cranes")?;
        let is_as_it_was =
            block.is_none() && was.is_some_and(|was| was.block.is_none() && was.in_service == in_service);
        store::cranes::keep_spare(&mut tx.db, name, block.is_none().then_some(in_service)).await?;
        let idle_bay = request.bay.filter(|_| block.is_none());
        let posting = Posting { block, bay: request.bay, in_service };
        let mut warnings =
            if is_as_it_was { Vec::new() } else { block_in_place(|| terminal.put_crane(name, posting))? };
        warnings.extend(idle_bay.map(|_| "the bay is ignored, since no block is given; give both".into()));
        let view = terminal.crane(name).map(|(block, crane)| CraneView::in_block(block, crane.clone()));
        tx.finish(&mut terminal, actor).await?;
        Ok((CraneView { warnings, ..view.unwrap_or(CraneView::spare((name.into(), in_service))) }, was.is_none()))
    }

    /// Gives it as it last was.
    pub async fn remove_crane(&self, actor: &Actor, name: &str) -> Result<CraneView> {
        let mut tx = self.begin(false).await?;
        let (mut terminal, cranes) = tx.lock_crane(name, None, actor).await?;
        let was = cranes.into_iter().find(|crane| crane.id == name).ok_or_else(|| not_found(name))?;
        store::cranes::keep_spare(&mut tx.db, name, None).await?;
        let warnings = terminal.remove_crane(name)?;
        tx.finish(&mut terminal, actor).await.map(|()| CraneView { warnings, ..was })
    }
}
