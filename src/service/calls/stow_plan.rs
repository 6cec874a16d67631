//! Storing a call's stow plan, and comparing it with the yard.

use serde::Serialize;
use tokio::task::block_in_place;
use utoipa::ToSchema;

use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{CallRecord, CallStatus, Claimed, Code, Loading, Result, SwapSaving, Terminal, limits};
use crate::yard::{ContainerNumber, StowPlan, StowSlot, quoted};

/// A stow plan, against the call's boxes that are in the yard now. It can be sent back as a `StowPlan`.
#[derive(Debug, Serialize, ToSchema)]
pub struct StowPlanView {
    #[serde(flatten)]
    pub plan: StowPlan,
    /// The slots that no box fills, each with how many. Empty once the call has closed.
    pub unfilled: Vec<StowSlot>,
    /// The boxes that have no slot, and would load last.
    pub unslotted: Vec<ContainerNumber>,
    /// In a dry run of a plan that names boxes: what `swap_like_boxes` saves or would, with the yard as it stands.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub swap_saving: Option<SwapSaving>,
    pub warnings: Vec<String>,
    /// How the file was read, if the body was one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reading: Option<crate::import::Reading>,
}

fn view(terminal: &Terminal, id: &str, plan: StowPlan) -> Result<StowPlanView> {
    let is_open = terminal.call(id)?.record.status == CallStatus::Open;
    let (unfilled, unslotted) =
        if is_open { block_in_place(|| terminal.stow_gaps(id, &plan)) } else { Default::default() };
    let empty: u32 = unfilled.iter().map(|slot| slot.count).sum();
    let gaps = [
        (empty as usize, "slots that no box in the yard fills yet"),
        (unslotted.len(), "boxes in the yard that have no slot"),
    ];
    let warnings = gaps.iter().filter(|gap| gap.0 > 0).map(|(count, what)| format!("{what}: {count}")).collect();
    Ok(StowPlanView { plan, unfilled, unslotted, swap_saving: None, warnings, reading: None })
}

impl Service {
    pub async fn put_stow_plan(&self, actor: &Actor, id: &str, plan: StowPlan, dry_run: bool) -> Result<StowPlanView> {
        let checked = |call: &CallRecord| {
            let mut claimed = Claimed::default();
            for (index, slot) in plan.slots.iter().enumerate() {
                call.check_slot(slot, &mut claimed).map_err(|failure| failure.at(format!("slots[{index}]")))?;
            }
            Ok(plan)
        };
        self.put_stow_plan_with(actor, id, dry_run, checked).await
    }

    pub(in crate::service) async fn put_stow_plan_with(
        &self,
        actor: &Actor,
        id: &str,
        dry_run: bool,
        checked: impl FnOnce(&CallRecord) -> Result<StowPlan>,
    ) -> Result<StowPlanView> {
        let mut tx = self.begin(false).await?;
        let mut terminal = tx.lock(&Scope::call(id)).await?;
        let call = &terminal.open_call(id)?.record;
        actor.check(&terminal)?;
        let mut plan = checked(call)?;
        let slots = plan.slots.iter().map(|slot| slot.count as usize).sum();
        limits::within("slots", slots, 1, limits::SLOTS_PER_STOW_PLAN, "slots")?;
        let mut doubts = call.complete_order(&mut plan.slots)?;
        if plan.swap_like_boxes && call.rotation.weight_class_limits_kg.is_empty() {
            doubts.push("the call has no weight classes, so boxes of any weight may swap; give it some".into());
        }
        terminal.set_stow_plan(id, &plan)?;
        if dry_run || store::calls::stow_plan(&mut tx.db, id).await?.as_ref() == Some(&plan) {
            drop(tx);
        } else {
            store::calls::keep_stow_plan(&mut tx.db, id, &plan).await?;
            terminal.renew_tag(id);
            terminal.follow_stow_plan(id, &plan)?;
            tx.finish(&mut terminal, actor).await?;
        }
        let loading = Loading { stow_plan: Some(&plan), ..Loading::default() };
        let tried = (dry_run && plan.names_boxes()).then(|| self.try_out(&terminal, id, loading).ok()).flatten();
        let mut view = view(&terminal, id, plan)?;
        view.warnings.splice(..0, doubts);
        Ok(StowPlanView { swap_saving: tried.and_then(|list| list.swap_saving), ..view })
    }

    pub async fn stow_plan(&self, id: &str) -> Result<StowPlanView> {
        let terminal = self.view(&Scope::call(id)).await?;
        terminal.call(id)?;
        let none = || {
            Code::NotFound
                .because(format!("call {} has no stow plan; upload one", quoted(id)))
                .see("PUT /calls/{call}/stow-plan")
        };
        let plan = store::calls::stow_plan(&mut *self.store.reader().await?, id).await?.ok_or_else(none)?;
        view(&terminal, id, plan)
    }
}
