//! How far what comes differs from what was booked: no-shows, walk-ins and weight drift.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::yard::Weight;

/// Counts of boxes, from one call or many.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Conduct {
    /// Booked, and came.
    pub kept: f64,
    pub no_shows: f64,
    pub walk_ins: f64,
    /// The sum, over the kept boxes, of real less booked weight.
    pub drift_kg: f64,
    pub drift_squares: f64,
}

/// What a call's remaining boxes are expected to do.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, ToSchema)]
#[schema(as = Rates)]
pub struct ConductRates {
    /// The share of booked boxes that never come.
    pub no_show_rate: f64,
    /// Boxes that nobody booked, for each booked box.
    pub walk_in_rate: f64,
    /// Real less booked weight, on average.
    pub weight_drift_kg: f64,
    /// The standard deviation of that difference.
    pub weight_spread_kg: f64,
}

impl ConductRates {
    /// Whether real weights differ from booked ones often enough to change a weight class.
    pub fn weights_drift(&self) -> bool {
        /// A weighbridge's own error.
        const NEGLIGIBLE_KG: f64 = 50.0;
        self.weight_drift_kg.abs() + self.weight_spread_kg > NEGLIGIBLE_KG
    }
}

impl Conduct {
    /// Before any evidence, it is as if this many boxes had come as booked.
    const PRIOR_BOXES: f64 = 20.0;
    /// And as if this many had not, so that an overdue box can be explained.
    const PRIOR_NO_SHOWS: f64 = 0.4;
    /// Past calls count as at most this many boxes, so that the call in hand can overrule them.
    const MOST_PAST_BOXES: f64 = 200.0;

    /// Counts a box that came, with its booking's weight if it had one.
    pub fn record(&mut self, booked: Option<Weight>, real: Weight) {
        match booked {
            None => self.walk_ins += 1.0,
            Some(booked) => {
                let drift = f64::from(real.kg()) - f64::from(booked.kg());
                *self = self
                    .plus(Self { kept: 1.0, drift_kg: drift, drift_squares: drift * drift, ..Self::default() }, 1.0);
            }
        }
    }

    pub(super) fn plus(self, other: Conduct, weight: f64) -> Self {
        Self {
            kept: self.kept + weight * other.kept,
            no_shows: self.no_shows + weight * other.no_shows,
            walk_ins: self.walk_ins + weight * other.walk_ins,
            drift_kg: self.drift_kg + weight * other.drift_kg,
            drift_squares: self.drift_squares + weight * other.drift_squares,
        }
    }

    /// The rates that this call and the service's `past` point to.
    pub(super) fn rates(self, past: Conduct) -> ConductRates {
        let all = self.plus(past, Self::MOST_PAST_BOXES / past.kept.max(Self::MOST_PAST_BOXES));
        let (boxes, no_shows) = (all.kept + Self::PRIOR_BOXES, all.no_shows + Self::PRIOR_NO_SHOWS);
        let weighed = all.kept + 1.0;
        let drift = all.drift_kg / weighed;
        ConductRates {
            no_show_rate: no_shows / (boxes + no_shows),
            walk_in_rate: all.walk_ins / (boxes + no_shows),
            weight_drift_kg: drift,
            weight_spread_kg: (all.drift_squares / weighed - drift * drift).max(0.0).sqrt(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_come_from_this_call_and_from_closed_ones() {
        let mut call = Conduct::default();
        for kg in [19_000.0, 23_000.0].repeat(90) {
            call.record(Some(Weight::nearest(20_000.0)), Weight::nearest(kg));
        }
        (0..20).for_each(|_| call.record(None, Weight::nearest(9_000.0)));
        let rates = call.rates(Conduct::default());

        assert!((rates.walk_in_rate - 0.1).abs() < 0.01, "{rates:?}");
        assert!((rates.weight_drift_kg - 1000.0).abs() < 10.0 && (rates.weight_spread_kg - 2000.0).abs() < 10.0);
        let past = Conduct { kept: 900.0, no_shows: 100.0, ..Conduct::default() };
        assert!((Conduct::default().rates(past).no_show_rate - 0.1).abs() < 0.01);
    }
}
