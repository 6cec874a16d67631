//! A survival curve: the share of boxes that are still there at each age. Its hazard is constant within each span of ages.

use serde::{Deserialize, Serialize};

/// In hours. Spans widen with age, so that each gets a like number of boxes.
const EDGES: [f32; 21] = [
    0.0, 1.0, 2.0, 4.0, 6.0, 9.0, 12.0, 18.0, 24.0, 32.0, 40.0, 48.0, 60.0, 72.0, 96.0, 120.0, 168.0, 240.0, 336.0,
    504.0, 720.0,
];
const SPANS: usize = EDGES.len() - 1;
const OLDEST: f32 = EDGES[SPANS];
/// In each span, the prior counts as so many boxes that left.
const PRIOR_BOXES: f32 = 2.0;
/// A span never loses more than 95% of its boxes, so that a box which outstays all others still has a forecast.
const MOST_HAZARD: f32 = 3.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f32; SPANS]", into = "[f32; SPANS]")]
pub struct Curve {
    /// By span: the rate of leaving, an hour.
    hazards: [f32; SPANS],
    /// By hour of age, with the last twice.
    staying: Vec<f32>,
}

/// One box: the hours for which it was watched, and whether it then left.
#[derive(Debug, Clone, Copy)]
pub struct Spell {
    pub hours: f32,
    pub has_left: bool,
}

impl From<[f32; SPANS]> for Curve {
    fn from(hazards: [f32; SPANS]) -> Self {
        let mut staying = vec![1.0];
        for (edges, hazard) in EDGES.windows(2).zip(hazards) {
            let hours = edges[1] - edges[0];
            let factor = (-hazard.clamp(0.0, MOST_HAZARD / hours)).exp();
            for _ in 0..hours as usize {
                staying.push(staying[staying.len() - 1] * factor);
            }
        }
        staying.push(staying[OLDEST as usize]);
        Self { hazards, staying }
    }
}

impl From<Curve> for [f32; SPANS] {
    fn from(curve: Curve) -> Self {
        curve.hazards
    }
}

impl Curve {
    /// The greater the `shape`, the closer the stays lie to their median.
    pub fn log_logistic(median: f32, shape: f32) -> Self {
        let total = |age: f32| (age / median).powf(shape).ln_1p();
        let hazard = |span: usize| (total(EDGES[span + 1]) - total(EDGES[span])) / (EDGES[span + 1] - EDGES[span]);
        Self::from(std::array::from_fn(hazard))
    }

    /// With this curve as the prior. Boxes that have not left count too, or stays would seem shorter than they are.
    pub fn fitted_to(&self, spells: &[Spell]) -> Self {
        let mut left = [PRIOR_BOXES; SPANS];
        let mut watched = self.hazards.map(|hazard| PRIOR_BOXES / hazard);
        for &Spell { hours, has_left } in spells {
            for span in (0..SPANS).take_while(|&span| EDGES[span] <= hours.max(0.0)) {
                watched[span] += hours.clamp(EDGES[span], EDGES[span + 1]) - EDGES[span];
                left[span] += f32::from(has_left && hours < EDGES[span + 1]);
            }
        }
        Self::from(std::array::from_fn(|span| left[span] / watched[span]))
    }

    /// Beyond the last span, half of the boxes stay as long again.
    #[inline]
    pub fn staying(&self, age: f32) -> f32 {
        let within = age.clamp(0.0, OLDEST);
        let hour = usize::from(within as u16);
        let before = self.staying[hour];
        let staying = before + (self.staying[hour + 1] - before) * (within - f32::from(within as u16));
        if age > OLDEST { staying * OLDEST / age } else { staying }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn boxes_that_are_still_there_lengthen_the_stay() {
        let spells = |hours, has_left| vec![Spell { hours, has_left }; 500];
        let prior = Curve::log_logistic(60.0, 2.0);

        let all_left = prior.fitted_to(&spells(20.0, true));
        let half_left = prior.fitted_to(&[spells(20.0, true), spells(90.0, false)].concat());

        assert!((prior.staying(60.0) - 0.5).abs() < 0.001);
        assert!(all_left.staying(12.0) > 0.95 && all_left.staying(24.0) < 0.1);
        assert!((0.45..0.55).contains(&half_left.staying(80.0)), "{}", half_left.staying(80.0));
    }
}
