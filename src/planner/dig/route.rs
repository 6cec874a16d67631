//! The direction in which the crane sweeps the bays for each place in the loading order.

use std::collections::BTreeMap;

use super::site::Worksite;
use crate::yard::Bay;

/// The bays at either end of one place's boxes, and the least travel that remains after finishing at each.
#[derive(Clone, Copy)]
struct Sweep {
    ends: [Bay; 2],
    onward: [u32; 2],
}

impl Sweep {
    /// All remaining travel from `at`, by the end at which this sweep finishes.
    fn travel(self, at: Bay) -> [u32; 2] {
        let [low, high] = self.ends;
        [at.distance(high) + self.onward[0], at.distance(low) + self.onward[1]].map(|bays| bays + low.distance(high))
    }
}

/// The shortest route through the loading order, given that every box is loaded from the bay where it now stands.
/// Starting each sweep at its nearer end is not enough, since that may finish far from the next.
pub struct Route(BTreeMap<u32, Sweep>);

impl Route {
    pub fn new(site: &Worksite) -> Self {
        let mut sweeps = BTreeMap::new();
        for stack in site.yard().stacks() {
            let bay = site.yard().bay(stack);
            for place in site.departures(stack).filter_map(|departure| departure.place()) {
                sweeps.entry(place).or_insert(Sweep { ends: [bay; 2], onward: [0; 2] }).ends[1] = bay;
            }
        }
        let mut following: Option<Sweep> = None;
        for sweep in sweeps.values_mut().rev() {
            if let Some(following) = following {
                sweep.onward = sweep.ends.map(|end| following.travel(end)).map(|[down, up]| down.min(up));
            }
            following = Some(*sweep);
        }
        Self(sweeps)
    }

    /// Puts `bays`, which are rising, in the order in which a crane at `at` should work them for `place`.
    pub fn orient(&self, place: u32, at: Bay, bays: &mut [Bay]) {
        let (Some(&low), Some(&high)) = (bays.first(), bays.last()) else { return };
        // Relocations across bays may have moved the ends since the route was worked out.
        let following = self.0.range(place..).nth(1).map(|(_, sweep)| sweep);
        let onward = |end| following.and_then(|sweep| sweep.travel(end).into_iter().min()).unwrap_or(0);
        let [down, up] = Sweep { ends: [low, high], onward: [low, high].map(onward) }.travel(at);
        if down < up {
            bays.reverse();
        }
    }
}
