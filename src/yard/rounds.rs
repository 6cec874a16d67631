//! Lays the quay cranes' queues side by side: a queue's first step is its round 0, and so on.

use std::collections::{BTreeMap, BTreeSet};

use super::Queue;

/// The round of each step of each queue.
pub struct Rounds<'a>(BTreeMap<Option<&'a Queue>, Vec<u32>>);

impl<'a> Rounds<'a> {
    pub fn of(steps: impl Iterator<Item = (Option<&'a Queue>, u32)>) -> Self {
        let mut queues = BTreeMap::<_, Vec<u32>>::new();
        for (queue, step) in BTreeSet::from_iter(steps) {
            queues.entry(queue).or_default().push(step);
        }
        Self(queues)
    }

    pub fn queues(&self) -> usize {
        self.0.len()
    }

    /// The queue's index.
    pub fn place(&self, queue: Option<&'a Queue>) -> usize {
        self.0.range(..queue).count()
    }

    /// A lone queue keeps the numbers of its steps.
    pub fn round(&self, queue: Option<&'a Queue>, step: u32) -> u32 {
        if self.0.len() == 1 { step } else { self.0[&queue].partition_point(|&other| other < step) as u32 }
    }
}
