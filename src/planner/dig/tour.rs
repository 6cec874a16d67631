//! The cranes' way through the bays that each step needs.

use crate::yard::{Bay, Rates};

/// From `at` through all of `bays`, which rise, to end at `exit`, which is one of them.
#[inline]
pub fn travel_s(rates: &Rates, at: Bay, bays: &[Bay], exit: Bay) -> f64 {
    let (low, high) = (bays[0], bays[bays.len() - 1]);
    let detour = (at.distance(low) + high.distance(exit)).min(at.distance(high) + low.distance(exit));
    let starts_there = bays.contains(&at) && (at != exit || low == high);
    rates.moving_s(bays.len() as u32 - u32::from(starts_there), detour + low.distance(high), 0)
}

/// The same for several cranes, roughly: each of `bays` is come to from the nearest of those that were worked `before`, and
/// only as many as there are cranes can have one waiting.
pub fn shared_travel_s(rates: &Rates, cranes: u16, before: &[Bay], bays: &[Bay]) -> f64 {
    let distances = bays.iter().map(|&bay| before.iter().map(|other| other.distance(bay)).min().unwrap_or(0));
    let waiting = distances.clone().filter(|&distance| distance == 0).count().min(cranes.into());
    rates.moving_s((bays.len() - waiting) as u32, distances.sum(), 0)
}

/// The bays of each step in working order, for the least travel in all. No step may be empty.
pub fn shortest(rates: &Rates, crane: Bay, steps: &[Vec<Bay>]) -> Vec<Vec<Bay>> {
    // By step and exit: the least seconds to there, and the index of the exit before.
    let mut table: Vec<Vec<(f64, usize)>> = vec![vec![(0.0, 0)]];
    let exits = |step: usize| step.checked_sub(1).map_or(std::slice::from_ref(&crane), |before| &steps[before]);
    for (step, bays) in steps.iter().enumerate() {
        let best = |&exit: &Bay| {
            let ways =
                exits(step).iter().zip(&table[step]).map(|(&at, so_far)| so_far.0 + travel_s(rates, at, bays, exit));
            ways.zip(0..).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
        };
        table.push(bays.iter().map(best).collect());
    }
    let last = &table[steps.len()];
    let mut index = (0..last.len()).min_by(|&a, &b| last[a].0.total_cmp(&last[b].0)).unwrap_or_default();
    let mut tours = steps.to_vec();
    for (step, bays) in tours.iter_mut().enumerate().rev() {
        let exit = bays[index];
        index = table[step + 1][index].1;
        order(exits(step)[index], bays, exit);
    }
    tours
}

/// Puts `bays`, which rise, in the order that takes a crane from `at` through them all and on to `exit`.
pub fn order(at: Bay, bays: &mut [Bay], exit: Bay) {
    let (Some(&low), Some(&high)) = (bays.first(), bays.last()) else { return };
    let rises = at.distance(low) + high.distance(exit) <= at.distance(high) + low.distance(exit);
    bays.sort_by_key(|&bay| (bay == exit, bay != at, bay.distance(if rises { low } else { high })));
}
