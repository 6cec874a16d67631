//! What a stow plan says of the order of loading, if it comes while boxes are still due.

use std::collections::BTreeSet;
use std::ops::Range;

use rand::RngExt;

use crate::forecast::Random;
use crate::yard::{Length, Rotation, Rounds, StowPlan, StowSlot, Weight};

/// A loading is told apart in at most so many stretches: about an hour each, in a large ship.
const STRETCHES: usize = 48;

/// One call's plan, by the kinds of box in a site.
pub struct EarlyPlan {
    /// By kind and stretch: the share of the kind's slots up to its end. It is empty for a kind that has none.
    shares: Vec<Vec<f32>>,
}

/// The weight classes that have a box for the slot.
fn classes(slot: &StowSlot, rotation: &Rotation) -> Range<usize> {
    let class = |kg: u32| usize::from(rotation.weight_class(Weight::nearest(kg.into())));
    class(slot.min_weight_kg.unwrap_or(0))..class(slot.max_weight_kg.unwrap_or(u32::MAX)) + 1
}

impl EarlyPlan {
    /// `groups` are the call's, each with the index of its port, its length and its first kind. A slot that only names a
    /// box says nothing of those to come, so a plan that has no others gives `None`.
    pub fn new(plan: &StowPlan, rotation: &Rotation, groups: &[(u16, Length, usize)], kinds: usize) -> Option<Self> {
        let rounds = Rounds::of(plan.slots.iter().map(|slot| (slot.queue.as_ref(), slot.step)));
        let round = |slot: &StowSlot| rounds.round(slot.queue.as_ref(), slot.step);
        let all = Vec::from_iter(BTreeSet::from_iter(plan.slots.iter().map(round)));
        let mut shares = vec![Vec::new(); kinds];
        for slot in plan.slots.iter().filter(|slot| slot.container.is_none() || slot.port.is_some()) {
            let stretch = all.partition_point(|&other| other < round(slot)) * STRETCHES / all.len();
            let suits = |&&(port, length, _): &&(u16, Length, usize)| {
                slot.port.as_ref().is_none_or(|own| rotation.ports.get(usize::from(port)) == Some(own))
                    && slot.length_ft.is_none_or(|own| own == length)
            };
            let classes = classes(slot, rotation);
            let each = slot.count as f32 / (classes.len() * groups.iter().filter(suits).count()) as f32;
            for kind in
                groups.iter().filter(suits).flat_map(|&(.., first)| classes.clone().map(move |class| first + class))
            {
                shares[kind].resize(STRETCHES, 0.0);
                shares[kind][stretch] += each;
            }
        }
        for own in &mut shares {
            let slots = own.iter().sum::<f32>().max(f32::MIN_POSITIVE);
            let mut so_far = 0.0;
            for share in own {
                so_far += *share;
                *share = so_far / slots;
            }
        }
        shares.iter().any(|own| !own.is_empty()).then_some(Self { shares })
    }

    /// How much likelier than evens a box of one kind is to be wanted before a box of the other.
    pub fn lead(&self, one: usize, other: usize) -> f32 {
        let mut before = (0.0, 0.0);
        let mut chance = 0.0;
        for (&own, &others) in self.shares[one].iter().zip(&self.shares[other]) {
            chance += (others - before.1) * own.midpoint(before.0);
            before = (own, others);
        }
        if before.0 * before.1 > 0.0 { chance - 0.5 } else { 0.0 }
    }

    /// When one box of the kind loads, from 0 to 1. One that has no slot loads last.
    pub fn draw(&self, kind: usize, random: &mut Random) -> f32 {
        let share = random.random::<f32>();
        let own = &self.shares[kind];
        let stretch = if own.is_empty() { STRETCHES } else { own.partition_point(|&so_far| so_far <= share) };
        (stretch as f32 + random.random::<f32>()) / (STRETCHES + 1) as f32
    }
}
