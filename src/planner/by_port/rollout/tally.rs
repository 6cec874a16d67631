//! What rollouts have shown of one stack, and how sure it is against another on the same futures.

use super::rule::Rule;
use crate::planner::by_port::futures::LANES;

/// In bays: how far the truth typically lies from the rule's judgement at the horizon. The noisier the rest of a
/// rollout is against this, the less it counts.
const UNFORESEEN: f32 = 3.0;
/// A stack leaves the race once it could not gain `WORTHWHILE` bays even with this many standard errors of luck.
const LUCK: f32 = 1.5;
const WORTHWHILE: f32 = 0.2;

/// For each future, in the rule's units: its scores up to the horizon, and what the whole cost adds to them.
pub type Scores = [[i32; 2]; LANES];

#[derive(Debug, Clone, Default)]
pub struct Samples(Vec<[i32; 2]>);

impl Samples {
    pub fn add(&mut self, outcome: &Scores) {
        self.0.extend(outcome);
    }

    /// How much dearer it is than `other`, and the standard error of that.
    pub fn against(&self, other: &Samples, rule: &Rule) -> (f32, f32) {
        let count = self.0.len() as f32;
        let differences =
            || self.0.iter().zip(&other.0).map(|(own, other)| [0, 1].map(|part| (own[part] - other[part]) as f32));
        let spread = |of: &dyn Fn([f32; 2]) -> f32| {
            let mean = differences().map(of).sum::<f32>() / count;
            (mean, differences().map(|parts| (of(parts) - mean).powi(2)).sum::<f32>() / count / count)
        };
        let (prior, (_, noise)) = ((UNFORESEEN * f32::from(rule.bay.max(1))).powi(2), spread(&|[_, rest]| rest));
        let trust = prior / (prior + noise);
        let (mean, variance) = spread(&|[early, rest]| early + trust * rest);
        (mean, (variance + (1.0 - trust).powi(2) * prior).sqrt())
    }

    pub fn may_beat(&self, leader: &Samples, rule: &Rule) -> bool {
        let (behind, error) = self.against(leader, rule);
        LUCK * error - behind > WORTHWHILE * f32::from(rule.bay)
    }
}
