//! A likely order of loading, for a ship whose stow plan is not made yet.
//!
//! Each quay crane works one hold after another. A hold takes boxes of one port and length, roughly from heavy to
//! light, and the cranes' boxes interleave.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::Random;
use crate::yard::{Length, Port, Rotation, StowPlan, StowSlot, Weight};

#[derive(Debug, Clone)]
pub struct Stowing {
    /// The holds that are worked at once.
    pub holds_at_once: usize,
    pub boxes_a_hold: RangeInclusive<usize>,
    /// In weight classes: how far a box may load out of its turn, either way.
    pub disorder: f32,
    pub boxes_a_step: usize,
    pub step_s: Option<f64>,
}

impl Stowing {
    /// The quarter of an hour that a step is taken to last.
    pub const STEP_S: f64 = 900.0;

    /// What the stow plans of real ships are like. A call that names one quay crane may still work a few holds at once.
    pub fn usual(quay_cranes: u16, random: &mut Random) -> Self {
        let holds_at_once = if quay_cranes > 1 { quay_cranes.into() } else { random.random_range(1..=3) };
        Self {
            holds_at_once,
            boxes_a_hold: 15..=60,
            disorder: 0.9,
            boxes_a_step: Self::boxes_a_step(quay_cranes),
            step_s: (quay_cranes > 1).then_some(Self::STEP_S),
        }
    }

    /// A quay crane loads about six boxes in a quarter of an hour. One alone has no other to wait for.
    pub fn boxes_a_step(quay_cranes: u16) -> usize {
        if quay_cranes > 1 { 6 * usize::from(quay_cranes) } else { 8 }
    }

    /// A stow plan with a slot for each box, which wants its port, length and weight class.
    pub fn plan(&self, rotation: &Rotation, boxes: &[(&Port, Length, Weight)], random: &mut Random) -> StowPlan {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        boxes.iter().for_each(|&one| groups.entry((one.0, one.1)).or_default().push(one));
        let order =
            self.order(&mut Vec::from_iter(groups.into_values()), |one| rotation.weight_class(one.2).into(), random);
        self.plan_in_order(rotation, &order)
    }

    /// The same for boxes whose order is known.
    pub fn plan_in_order(&self, rotation: &Rotation, order: &[(&Port, Length, Weight)]) -> StowPlan {
        Self::plan_in_steps(rotation, order.chunks(self.boxes_a_step), self.step_s)
    }

    /// The same for boxes whose steps are known.
    pub fn plan_in_steps<'a>(
        rotation: &Rotation,
        steps: impl Iterator<Item = &'a [(&'a Port, Length, Weight)]>,
        step_s: Option<f64>,
    ) -> StowPlan {
        let mut slots: Vec<StowSlot> = Vec::new();
        for (boxes, step) in steps.zip(1..) {
            let first = slots.len();
            for &(port, length, weight) in boxes {
                let slot = StowSlot::like(step, rotation, Some(port), length, Some(weight));
                match slots[first..].iter_mut().find(|other| StowSlot { count: 1, ..(**other).clone() } == slot) {
                    Some(same) => same.count += 1,
                    None => slots.push(slot),
                }
            }
        }
        StowPlan { step_s, slots, swap_like_boxes: false }
    }

    /// Each group is the boxes of one port and length. `class` is a box's weight class, from light to heavy.
    pub fn order<T: Copy>(&self, groups: &mut [Vec<T>], class: impl Fn(T) -> f32, random: &mut Random) -> Vec<T> {
        let mut holds: Vec<Vec<(f32, T)>> = Vec::new();
        for group in groups {
            group.shuffle(random);
            let mut rest = &group[..];
            while !rest.is_empty() {
                let (boxes, later) = rest.split_at(random.random_range(self.boxes_a_hold.clone()).min(rest.len()));
                let mut turn = |&one: &T| (class(one) + self.disorder * (2.0 * random.random::<f32>() - 1.0), one);
                let mut hold: Vec<(f32, T)> = boxes.iter().map(&mut turn).collect();
                hold.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
                holds.push(hold);
                rest = later;
            }
        }
        holds.shuffle(random);
        let mut order = Vec::new();
        while !holds.is_empty() {
            let worked = holds.len() - 1 - random.random_range(0..self.holds_at_once.min(holds.len()));
            order.extend(holds[worked].pop().map(|(_, one)| one));
            if holds[worked].is_empty() {
                holds.remove(worked);
            }
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn holds_interleave_and_each_goes_from_heavy_to_light() {
        let mut groups = [0, 100].map(|port| Vec::from_iter(port..port + 20));
        let stowing = Stowing { holds_at_once: 2, boxes_a_hold: 20..=20, disorder: 0.0, boxes_a_step: 8, step_s: None };

        let order = stowing.order(&mut groups, |one| (one % 100) as f32, &mut Random::seed_from_u64(1));

        assert!(order.iter().filter(|&&one| one < 100).copied().eq((0..20).rev()));
        assert!(order.len() == 40 && order.chunk_by(|a, b| a / 100 == b / 100).count() > 5);
    }
}
