//! Loading a call, and restacking for it.

use std::time::Duration;

use serde::Deserialize;
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::planner::Budget;
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::engine::Purpose;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{BlockState, Choosing, Code, LoadChoice, Loading, Restack, Result, Terminal, WorkList};
use crate::yard::ContainerNumber;

/// The wall-clock cap on the search for a call's moves. Only a very large call reaches it.
pub(super) const SEARCH_CAP: Duration = Duration::from_secs(6);

/// A search's share of the full effort, and its cap.
type Pace = (f64, Duration);

/// For a search that is run again under the lock, while trucks wait.
const HURRIED: Pace = (0.05, Duration::from_millis(500));

#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"budget_s": 3600, "dry_run": true}))]
pub struct RestackRequest {
    /// The most time that each block's crane may spend.
    #[schema(minimum = 0, maximum = 604800)]
    pub budget_s: f64,
    /// Only say what the moves would be, and what they would save.
    pub dry_run: Option<bool>,
}

#[derive(Debug, Default, Deserialize, ToSchema)]
#[schema(example = json!({"dry_run": true}))]
pub struct LoadOutRequest {
    /// All the boxes that load, in order. The default is the call's stored order, or else its stow plan, or else by port and
    /// weight.
    pub sequence: Option<Vec<ContainerNumber>>,
    /// Boxes that stay behind, with no call until they are rolled. The default is those stored with the call.
    pub leave: Option<Vec<ContainerNumber>>,
    /// Only say what the moves would be.
    pub dry_run: Option<bool>,
}

#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"containers": ["CSQU3054383", "MSKU1234565"]}))]
pub struct Sequence {
    /// All the call's boxes that are to load, in order.
    pub containers: Vec<ContainerNumber>,
}

impl LoadOutRequest {
    /// With what is `stored` in place of what it leaves out, and a warning about that.
    fn choice(&self, terminal: &Terminal, id: &str, stored: &LoadChoice) -> (LoadChoice, Option<String>) {
        let leave = self.leave.as_ref().unwrap_or(&stored.leave).clone();
        let kept = LoadChoice { sequence: stored.sequence.clone().filter(|_| self.sequence.is_none()), leave };
        let (mut choice, warning) = terminal.current_choice(id, &kept);
        if let Some(sequence) = &self.sequence {
            choice.leave.retain(|number| !sequence.contains(number));
        }
        let sequence = self.sequence.clone().or(choice.sequence);
        (LoadChoice { sequence, leave: self.leave.clone().unwrap_or(choice.leave) }, warning)
    }
}

/// Whether any block that is in both differs.
fn has_changed(before: &Terminal, now: &Terminal) -> bool {
    let differs = |(id, block): (&String, &BlockState)| {
        before.blocks.get(id).is_some_and(|was| was.record.version != block.record.version)
    };
    now.blocks.iter().any(differs)
}

impl Service {
    /// The work list of a dry run, which also says what swapping like boxes would save.
    pub(super) fn try_out(&self, terminal: &Terminal, id: &str, loading: Loading) -> Result<WorkList> {
        let list = self.engine.search(Purpose::Moves, SEARCH_CAP, |budget| terminal.work_list(id, loading, budget))?;
        let would_save = || {
            self.engine.search(Purpose::Moves, SEARCH_CAP, |budget| terminal.swap_saving(id, loading, &list, budget))
        };
        Ok(WorkList { dry_run: true, swap_saving: list.swap_saving.or_else(would_save), ..list })
    }

    /// The moves that `plan` finds, and the snapshot that they are for. If a box in the way has nowhere to go within the
    /// `scope`, every block is tried. The scope then gains what those moves need.
    pub(in crate::service) async fn moves_within(
        &self,
        scope: &mut Scope,
        mut snapshot: Terminal,
        plan: impl Fn(&Terminal) -> Result<WorkList>,
    ) -> Result<(Terminal, WorkList)> {
        let mut found = plan(&snapshot);
        if found.as_ref().is_err_and(|failure| failure.code == Code::NowhereToRelocate) {
            snapshot = self.view_with_room(scope).await?;
            found = plan(&snapshot);
        }
        let work_list = found?;
        scope.add(Scope::of_transfers(&snapshot, &work_list.moves));
        Ok((snapshot, work_list))
    }

    pub async fn load_out(&self, actor: &Actor, id: &str, request: &LoadOutRequest) -> Result<WorkList> {
        let mut scope = Scope::call(id);
        let snapshot = self.view(&scope).await?;
        let mut db = self.store.reader().await?;
        let stow_plan = store::calls::stow_plan(&mut db, id).await?;
        let stored = store::calls::load_choice(&mut db, id).await?;
        drop(db);
        let moves = |terminal: &Terminal, pace: Option<Pace>| {
            let (choice, warning) = request.choice(terminal, id, &stored);
            let loading = Loading::by(&choice, stow_plan.as_ref());
            let mut list = match pace {
                Some((effort, cap)) => self.engine.search(Purpose::Moves, cap, |budget| {
                    terminal.work_list(id, loading, &Budget { effort, ..*budget })
                })?,
                None => self.try_out(terminal, id, loading)?,
            };
            list.warnings.splice(..0, warning);
            Ok(list)
        };
        if request.dry_run == Some(true) {
            actor.check(&snapshot)?;
            return Ok(self.moves_within(&mut scope, snapshot, |terminal| moves(terminal, None)).await?.1);
        }
        let report = |terminal: &Terminal, done: &WorkList, (effort, cap): Pace| {
            let (choice, _) = request.choice(terminal, id, &stored);
            let loading = Loading::by(&choice, stow_plan.as_ref());
            self.engine.search(Purpose::Moves, cap, |budget| {
                terminal.report(id, loading, Some(done), &Budget { effort, ..*budget })
            })
        };
        // The search runs before the lock. If a truck comes meanwhile, the gate waits only for a short one.
        let (snapshot, mut work_list) =
            self.moves_within(&mut scope, snapshot, |terminal| moves(terminal, Some((1.0, SEARCH_CAP)))).await?;
        let mut kept = (report(&snapshot, &work_list, (1.0, SEARCH_CAP))?, work_list.clone());
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&scope).await?;
        if store::calls::stow_plan(&mut tx.db, id).await? != stow_plan
            || store::calls::load_choice(&mut tx.db, id).await? != stored
        {
            return Err(Code::Overtaken.because("another request has just changed what is to load; send this again"));
        }
        if has_changed(&snapshot, &terminal) {
            work_list = moves(&terminal, Some(HURRIED))?;
            if terminal.call(id)?.record.tally != snapshot.call(id)?.record.tally {
                kept = (report(&terminal, &work_list, HURRIED)?, work_list.clone());
            }
        }
        let (choice, _) = request.choice(&terminal, id, &stored);
        let loading = Loading::by(&choice, stow_plan.as_ref());
        // A loading that was called off has been priced already, when all its boxes stood.
        let earlier =
            store::load_outs::report(&mut tx.db, id).await?.zip(store::load_outs::work_list(&mut tx.db, id).await?);
        let ((report, setting), priced) = kept;
        let is_first = earlier.is_none();
        let (report, priced) = earlier.unwrap_or((report, priced));
        block_in_place(|| terminal.load_out(id, loading, &mut work_list))?;
        store::load_outs::keep(&mut tx.db, id, &work_list, &report.with_moves(&priced, &work_list)).await?;
        if is_first {
            store::load_outs::keep_setting(&mut tx.db, id, &setting).await?;
        }
        tx.finish(&mut terminal, actor).await?;
        Ok(work_list)
    }

    pub async fn load_choice(&self, id: &str) -> Result<LoadChoice> {
        let terminal = self.view(&Scope::call(id)).await?;
        terminal.call(id)?;
        let stored = store::calls::load_choice(&mut *self.store.reader().await?, id).await?;
        Ok(terminal.current_choice(id, &stored).0)
    }

    pub async fn choose_for_loading(&self, actor: &Actor, id: &str, change: Choosing) -> Result<LoadChoice> {
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::call(id)).await?;
        let mut choice = store::calls::load_choice(&mut tx.db, id).await?;
        terminal.choose_for_loading(id, &mut choice, change)?;
        store::calls::keep_load_choice(&mut tx.db, id, &choice).await?;
        tx.finish(&mut terminal, actor).await?;
        Ok(terminal.current_choice(id, &choice).0)
    }

    pub async fn pause_loading(&self, actor: &Actor, id: &str, is_paused: bool) -> Result<Terminal> {
        Ok(self.change(actor, &Scope::call(id), false, |terminal| terminal.pause_loading(id, is_paused)).await?.1)
    }

    pub async fn call_off_loading(&self, actor: &Actor, id: &str) -> Result<Terminal> {
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::call(id)).await?;
        if terminal.open_call(id)?.record.loading.as_ref().is_some_and(|progress| progress.aboard == 0) {
            store::load_outs::forget(&mut tx.db, id).await?;
        }
        terminal.call_off_loading(id)?;
        tx.finish(&mut terminal, actor).await.map(|()| terminal)
    }

    /// The search runs before the lock, so that the gate never waits for it.
    pub async fn restack(&self, actor: &Actor, id: &str, request: &RestackRequest) -> Result<Restack> {
        let snapshot = self.view(&Scope::call(id)).await?;
        let stow_plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?;
        let plan = |budget: &Budget| snapshot.plan_restack(id, stow_plan.as_ref(), request.budget_s, budget);
        let mut planned = self.engine.search(Purpose::Moves, SEARCH_CAP, plan)?;
        planned.dry_run = request.dry_run == Some(true);
        if planned.dry_run {
            return actor.check(&snapshot).map(|()| planned);
        }
        Ok(self.change(actor, &Scope::call(id), false, |terminal| terminal.restack(id, planned)).await?.0)
    }
}
