//! How far a loading has come, in blocks whose cranes confirm their jobs. Fields keep their stored names.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use crate::planner::dig;
use crate::yard::{Queue, Time};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Progress {
    pub is_paused: bool,
    /// How many stow plans it has followed. With 0 it goes by a sequence, or by port.
    pub stow_plans: u32,
    pub step_s: Option<f64>,
    /// Of the boxes whose slots name no queue, or that have no slot.
    #[serde(flatten)]
    pub unnamed: QueueProgress,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub queues: BTreeMap<Queue, QueueProgress>,
    pub aboard: u32,
    pub to_load: u32,
    pub relocations: u32,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct QueueProgress {
    /// By block: the first step that it still has a box for.
    pub next_steps: BTreeMap<String, u32>,
    /// When the first of those steps should be done.
    pub due_at: Time,
}

impl QueueProgress {
    pub fn step(&self) -> Option<u32> {
        self.next_steps.values().copied().min()
    }
}

impl Progress {
    pub fn queue(&self, name: Option<&Queue>) -> Option<&QueueProgress> {
        name.map_or(Some(&self.unnamed), |name| self.queues.get(name))
    }

    pub fn all_queues(&self) -> impl Iterator<Item = (Option<&Queue>, &QueueProgress)> {
        self.queues.iter().map(|(name, queue)| (Some(name), queue)).chain([(None, &self.unnamed)])
    }

    /// The first that any queue has open.
    pub fn step(&self) -> Option<u32> {
        self.all_queues().filter_map(|(_, queue)| queue.step()).min()
    }

    /// The step, if it is one of a stow plan.
    pub fn stow_step(&self, step: u32) -> Option<u32> {
        (self.stow_plans > 0 && step != dig::LAST).then_some(step)
    }

    fn step_length(&self) -> TimeDelta {
        TimeDelta::milliseconds((1e3 * self.step_s.unwrap_or(0.0)) as i64)
    }

    /// Gives each open step its whole time again.
    pub(in crate::terminal) fn restart(&mut self, now: Time) {
        let due_at = now + self.step_length();
        for queue in self.queues.values_mut().chain([&mut self.unnamed]) {
            queue.due_at = due_at;
        }
    }

    /// Takes the queue, the block and the step of each load that is still open.
    pub(in crate::terminal) fn follow(&mut self, loads: &[(Option<&Queue>, &String, u32)], now: Time) {
        let mut next_steps = BTreeMap::<Option<&Queue>, BTreeMap<String, u32>>::from([(None, BTreeMap::new())]);
        for &(queue, block, step) in loads {
            let first = next_steps.entry(queue).or_default().entry(block.clone()).or_insert(dig::LAST);
            *first = step.min(*first);
        }
        let step_length = self.step_length();
        self.to_load = loads.len() as u32;
        self.queues.retain(|name, _| next_steps.contains_key(&Some(name)));
        for (name, next_steps) in next_steps {
            let queue = name.map_or(&mut self.unnamed, |name| self.queues.entry(name.clone()).or_default());
            let step = queue.step();
            queue.next_steps = next_steps;
            if queue.step() != step {
                // The quay begins a step when it has finished the last, and the yard cannot get further ahead than one.
                queue.due_at = queue.due_at.clamp(now, now + step_length) + step_length;
            }
        }
    }
}
