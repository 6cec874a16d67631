//! A call's report, as it is shown and stored.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::terminal::{Tally, WorkList};
use crate::yard::CraneWork;

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Report {
    pub call: String,
    pub boxes: u32,
    pub arrivals: u64,
    /// Of the moves at the gate and at load-out. For an open call, of the moves that would load it now.
    pub cost: CraneWork,
    /// Those that load-out really made. Null until then.
    pub relocations: Option<u32>,
    /// The cranes' real travel at load-out. Null until then.
    pub load_out_bays: Option<u32>,
    /// Relocations that were made for it in idle time. Their seconds are part of the `total_s` of `cost`.
    #[serde(default)]
    #[schema(required)]
    pub restacks: u32,
    #[serde(default)]
    #[schema(required)]
    pub restack_s: f64,
    /// The call has no stow plan yet, so a likely one was drawn.
    #[serde(default)]
    #[schema(required)]
    pub stow_plan_drawn: bool,
    pub forecast: Accuracy,
    /// The same cost under `practice`. Null where that finds no room, or has not been played yet.
    #[serde(default)]
    pub practice: Option<CraneWork>,
    /// The `total_s` of `practice`, less the call's own.
    #[serde(default)]
    pub saved_vs_practice_s: Option<f64>,
    /// The same cost under category stacking. Null where that finds no room, or has not been played yet.
    pub category: Option<CraneWork>,
    /// Category stacking's `total_s` less the call's own.
    pub saved_s: Option<f64>,
    /// How the costs grew: travel at the gate so far, and a share of the loading for each box.
    pub course: Vec<CoursePoint>,
    /// Where boxes are named: what that costs, against letting the loader choose like ones. Both baselines include it.
    #[serde(default)]
    #[schema(required)]
    pub naming_s: f64,
    /// It is from before the latest change, or its baselines are still being played. Ask again shortly.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub stale: bool,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct CoursePoint {
    /// After this many of the call's arrivals.
    pub arrivals: u64,
    pub total_s: f64,
    #[serde(default)]
    pub practice_s: Option<f64>,
    pub category_s: Option<f64>,
}

/// How the forecast has done in this call.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, ToSchema)]
pub struct Accuracy {
    /// Arrivals whose booking was in the forecast.
    pub arrivals: u32,
    /// Those whose booking stood first.
    pub hits: u32,
    /// How far down the forecast their booking stood, on average. 0 is perfect.
    pub mean_places_off: Option<f64>,
}

impl From<Tally> for Accuracy {
    fn from(Tally { forecasts, forecast_hits, forecast_places_off, .. }: Tally) -> Self {
        let mean_places_off = (forecasts > 0).then(|| forecast_places_off as f64 / f64::from(forecasts));
        Self { arrivals: forecasts, hits: forecast_hits, mean_places_off }
    }
}

/// What another strategy would have cost.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Baseline {
    pub cost: CraneWork,
    /// At each point of the report's course.
    pub course_s: Vec<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Baselines {
    pub practice: Option<Baseline>,
    pub category: Option<Baseline>,
}

impl Report {
    pub fn against(mut self, Baselines { practice, category }: &Baselines) -> Self {
        self.practice = practice.as_ref().map(|baseline| baseline.cost);
        self.category = category.as_ref().map(|baseline| baseline.cost);
        self.saved_vs_practice_s = self.practice.map(|rival| rival.total_s - self.cost.total_s);
        self.saved_s = self.category.map(|rival| rival.total_s - self.cost.total_s);
        for (index, point) in self.course.iter_mut().enumerate() {
            let seconds = |baseline: &Option<Baseline>| baseline.as_ref()?.course_s.get(index).copied();
            point.practice_s = seconds(practice);
            point.category_s = seconds(category);
        }
        Self { stale: false, ..self }
    }

    /// With the moves that were really `made`, in place of those that were `planned`.
    pub fn with_moves(mut self, planned: &WorkList, made: &WorkList) -> Self {
        let Some((planned, cost)) = planned.cost.zip(made.cost) else { return self };
        let CraneWork { pairs, gate_bays, gate_moves, gate_rows, total_s, .. } = self.cost;
        let more_s = cost.total_s - planned.total_s;
        self.cost = CraneWork { pairs, gate_bays, gate_moves, gate_rows, total_s: total_s + more_s, ..cost };
        (self.relocations, self.load_out_bays) = (Some(made.relocations), Some(made.travel_bays));
        self.saved_s.iter_mut().chain(&mut self.saved_vs_practice_s).for_each(|saved_s| *saved_s -= more_s);
        let arrivals = self.arrivals.max(1) as f64;
        self.course.iter_mut().for_each(|point| point.total_s += more_s * point.arrivals as f64 / arrivals);
        self
    }
}
