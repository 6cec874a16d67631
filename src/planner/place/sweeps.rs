//! A crane that sweeps a row of groups of boxes in turn, kept up to date as boxes change bays.
//!
//! The groups are arrivals at the gate, and priorities at loading. Changes stand on trial until kept or undone.

use crate::yard::{Bay, sweep};

/// Where the crane begins and ends a group.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Leg {
    pub entry: u8,
    pub exit: u8,
}

#[derive(Debug, Clone, Copy, Default)]
struct Group {
    low: u8,
    high: u8,
    leg: Leg,
    /// The leg before the changes on trial.
    kept: Leg,
    is_changed: bool,
    is_single: bool,
}

#[derive(Debug, Clone)]
pub struct Sweeps {
    groups: Vec<Group>,
    /// Boxes by group and bay.
    counts: Vec<u16>,
    stride: usize,
    /// Groups whose span has changed since their legs were worked out.
    stale: Vec<usize>,
    shifts: Vec<(usize, u8, u8)>,
    changed: Vec<usize>,
}

impl Sweeps {
    /// `boxes` gives each box's group and bay. No group may be empty, and group 0 is where the crane starts.
    pub fn new(groups: usize, bays: u16, boxes: impl Iterator<Item = (usize, u8)>) -> Self {
        let stride = usize::from(bays) + 1;
        let (mut counts, mut groups) = (vec![0; groups * stride], vec![Group::default(); groups]);
        for (index, bay) in boxes {
            let group = &mut groups[index];
            group.is_single = group.high == 0;
            (group.low, group.high) = (if group.is_single { bay } else { group.low.min(bay) }, group.high.max(bay));
            counts[index * stride + usize::from(bay)] += 1;
        }
        let mut sweeps = Self { groups, counts, stride, stale: Vec::new(), shifts: Vec::new(), changed: Vec::new() };
        sweeps.stale.extend(0..sweeps.groups.len());
        sweeps.resweep();
        sweeps.keep();
        sweeps
    }

    pub fn len(&self) -> usize {
        self.groups.len()
    }

    #[inline(always)]
    pub fn leg(&self, group: usize) -> Leg {
        self.groups[group].leg
    }

    #[inline(always)]
    pub fn kept(&self, group: usize) -> Leg {
        self.groups[group].kept
    }

    /// The groups whose legs may differ from those kept.
    #[inline(always)]
    pub fn changed(&self) -> &[usize] {
        &self.changed
    }

    /// Moves one box of the group. The legs follow on `resweep`.
    #[inline(always)]
    pub fn shift(&mut self, group: usize, from: u8, to: u8) {
        self.shifts.push((group, from, to));
        if self.recount(group, from, to) {
            self.stale.push(group);
        }
    }

    /// Says whether the group's span changed.
    #[inline(always)]
    fn recount(&mut self, index: usize, from: u8, to: u8) -> bool {
        let group = &mut self.groups[index];
        if group.is_single {
            (group.low, group.high) = (to, to);
            return true;
        }
        let counts = &mut self.counts[index * self.stride..][..self.stride];
        counts[usize::from(from)] -= 1;
        counts[usize::from(to)] += 1;
        let (mut low, mut high) = (group.low.min(to), group.high.max(to));
        while counts[usize::from(low)] == 0 {
            low += 1;
        }
        while counts[usize::from(high)] == 0 {
            high -= 1;
        }
        (std::mem::replace(&mut group.low, low), std::mem::replace(&mut group.high, high)) != (low, high)
    }

    /// Brings the legs up to date, and returns the change in the bays travelled through all groups in order.
    #[inline(always)]
    pub fn resweep(&mut self) -> i32 {
        let mut change = 0;
        for stale in self.stale.drain(..) {
            for index in stale..self.groups.len() {
                let Group { low, high, leg: old, .. } = self.groups[index];
                let before = index.checked_sub(1).map(|before| self.groups[before].leg.exit);
                let (_, end) = sweep(Bay(before.unwrap_or(low).into()), Bay(low.into()), Bay(high.into()));
                let new = if end == Bay(high.into()) {
                    Leg { entry: low, exit: high }
                } else {
                    Leg { entry: high, exit: low }
                };
                if new == old {
                    break;
                }
                let after = self.groups.get(index + 1).map(|after| after.leg.entry);
                let bays = |leg: Leg| {
                    distance(before.unwrap_or(leg.entry), leg.entry)
                        + distance(leg.entry, leg.exit)
                        + distance(leg.exit, after.unwrap_or(leg.exit))
                };
                change += bays(new) - bays(old);
                let group = &mut self.groups[index];
                group.leg = new;
                if !std::mem::replace(&mut group.is_changed, true) {
                    self.changed.push(index);
                }
                if new.exit == old.exit {
                    break;
                }
            }
        }
        change
    }

    #[inline(always)]
    pub fn keep(&mut self) {
        self.shifts.clear();
        for index in self.changed.drain(..) {
            let group = &mut self.groups[index];
            (group.kept, group.is_changed) = (group.leg, false);
        }
    }

    #[inline(always)]
    pub fn undo(&mut self) {
        while let Some((group, from, to)) = self.shifts.pop() {
            self.recount(group, to, from);
        }
        self.stale.clear();
        for index in self.changed.drain(..) {
            let group = &mut self.groups[index];
            (group.leg, group.is_changed) = (group.kept, false);
        }
    }

    /// The bays travelled through all groups in order.
    pub fn bays(&self) -> i32 {
        let bays = |pair: &[Group]| distance(pair[0].leg.exit, pair[1].leg.entry) + distance(pair[1].low, pair[1].high);
        self.groups.windows(2).map(bays).sum()
    }
}

#[inline(always)]
pub fn distance(one: u8, other: u8) -> i32 {
    one.abs_diff(other).into()
}
