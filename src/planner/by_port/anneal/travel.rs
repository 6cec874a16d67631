//! Expected travel at the gate and at loading, as items change bays. Changes stand on trial until kept or undone.

use super::gate::Gate;
use super::timeline::Timeline;
use crate::planner::by_port::futures::LANES;
use crate::planner::place::sweeps::Sweeps;
use crate::planner::problem::{ItemId, Problem};
use crate::yard::Priority;

#[derive(Clone)]
pub struct Travel<'a> {
    timeline: &'a Timeline,
    gate: Gate<'a>,
    loading: Sweeps,
    /// By item: its group in `loading`, or 0 if it is left out.
    groups: Vec<u32>,
    /// The changes on trial that `loading` has yet to hear of.
    shifts: Vec<(u32, u8, u8)>,
    pub bay_s: f32,
    loading_bay_s: f32,
}

impl<'a> Travel<'a> {
    /// `placed` has items with their bays, among them at least one of each arrival.
    pub fn new(problem: &Problem, timeline: &'a Timeline, placed: &[(ItemId, u8)]) -> Self {
        let (yard, costs) = (problem.yard, problem.yard.block().costs);
        let placed = placed.iter().map(|&(item, bay)| (&timeline.items[item], bay));
        let visits = placed.clone().map(|(item, bay)| (item.visit.into(), bay)).chain([(0, yard.crane.0 as u8)]);
        let gate = Gate::new(timeline, Sweeps::new(timeline.before.len(), yard.block().bays, visits));

        let standing = yard.all_boxes().filter(|(_, unit)| unit.priority != Priority::UNKNOWN);
        let mut loaded: Vec<_> =
            standing.map(|(stack, unit)| (problem.level(unit.priority), yard.bay(stack).0 as u8)).collect();
        loaded.extend(placed.filter(|(item, _)| item.is_likely()).map(|(item, bay)| (item.level as usize, bay)));
        let (mut group_of, mut count) = (vec![0; problem.priorities.len()], 1);
        loaded.iter().for_each(|&(level, _)| group_of[level] = 1);
        for group in group_of.iter_mut().rev().filter(|group| **group > 0) {
            (*group, count) = (count, count + 1);
        }
        let start = (0, gate.sweeps.leg(gate.sweeps.len() - 1).exit);
        let loaded = loaded.into_iter().map(|(level, bay)| (group_of[level], bay)).chain([start]);
        let groups =
            timeline.items.iter().map(|item| if item.is_likely() { group_of[item.level as usize] as u32 } else { 0 });
        Self {
            timeline,
            gate,
            loading: Sweeps::new(count, yard.block().bays, loaded),
            groups: groups.collect(),
            shifts: Vec::new(),
            bay_s: costs.bay_s as f32,
            loading_bay_s: if costs.loading_travel { costs.bay_s as f32 } else { 0.0 },
        }
    }

    pub fn seconds(&self) -> f64 {
        f64::from(self.bay_s) * self.gate.bays() as f64 / LANES as f64
            + f64::from(self.loading_bay_s) * f64::from(self.loading.bays())
    }

    #[inline(always)]
    pub fn shift(&mut self, item: ItemId, from: u8, to: u8) {
        if from != to {
            self.gate.sweeps.shift(self.timeline.items[item].visit.into(), from, to);
            self.shifts.push((self.groups[item], from, to));
        }
    }

    /// The seconds that the shifts add. Once the gate alone adds more than `hope`, loading is not worked out.
    #[inline(always)]
    pub fn change(&mut self, hope: f32) -> f32 {
        let gate_s = self.bay_s * self.gate.change() as f32 / LANES as f32;
        if self.loading_bay_s == 0.0 || gate_s > hope {
            return gate_s;
        }
        for &(group, from, to) in self.shifts.iter().filter(|(group, ..)| *group > 0) {
            self.loading.shift(group as usize, from, to);
        }
        let last = self.gate.sweeps.len() - 1;
        let (was, is) = (self.gate.sweeps.kept(last).exit, self.gate.sweeps.leg(last).exit);
        if was != is {
            self.loading.shift(0, was, is);
        }
        gate_s + self.loading_bay_s * self.loading.resweep() as f32
    }

    /// Ends the trial.
    #[inline(always)]
    pub fn decide(&mut self, keeps: bool) {
        self.shifts.clear();
        if keeps {
            self.gate.keep();
            self.loading.keep();
        } else {
            self.gate.sweeps.undo();
            self.loading.undo();
        }
    }
}
