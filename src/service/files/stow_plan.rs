//! Stow plans that come as a list, a MOVINS or a BAPLIE.

use serde::Deserialize;
use utoipa::IntoParams;

use super::rows::all_rows;
use super::{Hints, ListKind};
use crate::forecast::Stowing;
use crate::import::{self, FileKind, List};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::calls::stow_plan::StowPlanView;
use crate::terminal::{CallRecord, Claimed, Failure, Result};
use crate::yard::StowPlan;

const STOW_PLAN: ListKind<import::StowRow> = ListKind { name: "stow plan", read: import::read_stow_plan };

/// What a file cannot say of its plan. For JSON, each wins over the body's.
#[derive(Debug, Clone, Copy, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct PlanOptions {
    /// The plan's `step_s`. Planned times are gathered into steps of this length, or of 900.
    pub step_s: Option<f64>,
    /// The plan's `swap_like_boxes`.
    pub swap_like_boxes: Option<bool>,
    /// Only say what would change.
    #[serde(default)]
    pub dry_run: bool,
}

impl Service {
    pub async fn import_stow_plan(
        &self,
        actor: &Actor,
        id: &str,
        file: &[u8],
        hints: &Hints,
        PlanOptions { step_s, swap_like_boxes, dry_run }: PlanOptions,
    ) -> Result<StowPlanView> {
        let options = self.options_for_call(id, hints).await?;
        let List { mut entries, reading } = match self.parse(|| Ok(import::file_kind(file))).await? {
            FileKind::Edifact => self.parse(|| import::read_ship_plan(file, &options)).await?,
            _ => self.parse_list(file, options, &STOW_PLAN).await?,
        };
        if entries.is_empty() {
            let left_out: String =
                reading.left_out.iter().map(|(why, rows)| format!("; rows left out as {why}: {rows}")).collect();
            return Err(Failure::invalid(
                "slots",
                format!("no row is a full box to load{left_out}; send a plan that has some"),
            ));
        }
        let is_timed =
            import::steps_from_times(&mut entries, step_s.filter(|&step_s| step_s > 0.0).unwrap_or(Stowing::STEP_S));
        let plan = |call: &CallRecord| {
            let mut claimed = Claimed::default();
            let mut slot_of = |row: &import::StowRow| {
                let slot =
                    row.weight.map_or(row.slot.clone(), |weight| row.slot.clone().in_class_of(&call.rotation, weight));
                call.check_slot(&slot, &mut claimed).map(|()| slot)
            };
            let slots = all_rows(&reading, entries.iter().map(|row| (&row.origin, slot_of(row))))?;
            Ok(StowPlan {
                step_s: step_s.or(is_timed.then_some(Stowing::STEP_S)),
                slots,
                swap_like_boxes: swap_like_boxes == Some(true),
            })
        };
        let view = self.put_stow_plan_with(actor, id, dry_run, plan).await?;
        Ok(StowPlanView { reading: self.remember(&STOW_PLAN, reading, dry_run).await, ..view })
    }
}
