//! Merges the quay cranes' queues into one order of work for the yard.
//!
//! Working round by round keeps the queues abreast. But where one
//! queue's box lies on another's, letting the first run ahead spares a rehandle, so a few leads are tried by the clock.

use std::collections::{BTreeMap, BTreeSet};

use crate::planner::Budget;
use crate::planner::dig::retrieve::load;
use crate::planner::dig::steps::{LAST, Steps, Stowages};
use crate::yard::{Quay, Rounds, Stowage, Yard};

/// The rounds by which a queue may run ahead of the slowest.
const LEADS: [u32; 3] = [1, 3, u32::MAX];

/// A box that has a slot.
struct Stowed {
    block: usize,
    id: u32,
    queue: usize,
    round: u32,
    /// The indices of such boxes that lie on it.
    above: Vec<usize>,
}

/// The boxes as they are given their steps.
struct Merge<'a> {
    boxes: &'a [Stowed],
    lead: u32,
    /// By queue and round: those that have no step yet, the uppermost first.
    waiting: Vec<BTreeMap<u32, Vec<usize>>>,
    /// By box: it has been loaded, or moved aside.
    has_moved: Vec<bool>,
}

/// The order in which the yard works, as a step for each box. Every queue's steps rise within it.
pub fn merge(yards: &[&Yard], stowages: &Stowages, quay: Quay) -> Steps {
    let all = stowages.iter().flatten().copied().flatten().flatten();
    let rounds = Rounds::of(all.map(|stowage| (stowage.queue.as_ref(), stowage.step)));
    let round = |stowage: Option<_>| {
        stowage.map_or(LAST, |Stowage { queue, step, .. }: &_| rounds.round(queue.as_ref(), *step))
    };
    let abreast: Steps = stowages.iter().map(|block| block.iter().map(|loads| loads.map(round)).collect()).collect();
    if rounds.queues() <= 1 {
        return abreast;
    }
    let boxes = stowed(yards, stowages, &rounds);
    let is_held = |one: &Stowed| one.above.iter().any(|&above| holds(&boxes[above], one));
    if !boxes.iter().any(is_held) {
        return abreast;
    }
    let led = LEADS.map(|lead| {
        let mut steps = abreast.clone();
        for (one, step) in boxes.iter().zip(Merge::new(&boxes, rounds.queues(), lead).steps()) {
            steps[one.block][one.id as usize] = Some(step);
        }
        steps
    });
    let seconds = |steps: &Steps| {
        let Ok(mut loading) = load(yards, steps, &Budget { effort: 0.0, ..Budget::FULL }) else { return f64::INFINITY };
        loading.keep_quay_waiting(yards, stowages, quay);
        loading.work.iter().map(|work| work.total_s).sum()
    };
    let priced = led.into_iter().map(|steps| (seconds(&steps), steps));
    let start = (seconds(&abreast), abreast);
    priced.fold(start, |best, other| if other.0 < best.0 { other } else { best }).1
}

/// Whether the box above is of another queue, and later than the one below.
fn holds(above: &Stowed, below: &Stowed) -> bool {
    above.queue != below.queue && above.round > below.round
}

fn stowed<'a>(yards: &[&Yard], stowages: &Stowages<'a>, rounds: &Rounds<'a>) -> Vec<Stowed> {
    let mut boxes = Vec::new();
    for (block, yard) in yards.iter().enumerate() {
        let stowage = |id: u32| stowages[block][id as usize].flatten();
        let own = yard.all_boxes().map(|(_, unit)| unit.id).filter(|&id| stowage(id).is_some());
        let indices: BTreeMap<u32, usize> = own.zip(boxes.len()..).collect();
        for stack in yard.stacks() {
            for (index, unit) in yard.boxes(stack).iter().enumerate() {
                let Some(Stowage { queue, step, .. }) = stowage(unit.id) else { continue };
                boxes.push(Stowed {
                    block,
                    id: unit.id,
                    queue: rounds.place(queue.as_ref()),
                    round: rounds.round(queue.as_ref(), *step),
                    above: yard.above(stack, index).filter_map(|above| indices.get(&above.id).copied()).collect(),
                });
            }
        }
    }
    boxes
}

impl<'a> Merge<'a> {
    fn new(boxes: &'a [Stowed], queues: usize, lead: u32) -> Self {
        let mut uppermost_first = Vec::from_iter(0..boxes.len());
        uppermost_first.sort_by_key(|&index| boxes[index].above.len());
        let mut waiting = vec![BTreeMap::<u32, Vec<usize>>::new(); queues];
        for index in uppermost_first {
            waiting[boxes[index].queue].entry(boxes[index].round).or_default().push(index);
        }
        Self { boxes, lead, waiting, has_moved: vec![false; boxes.len()] }
    }

    fn open_round(&self, queue: usize) -> Option<u32> {
        self.waiting[queue].first_key_value().map(|(&round, _)| round)
    }

    /// By box.
    fn steps(mut self) -> Vec<u32> {
        let mut steps = vec![LAST; self.boxes.len()];
        for step in 0.. {
            let Some(slowest) = (0..self.waiting.len()).filter_map(|queue| self.open_round(queue)).min() else { break };
            for index in self.next_batch(slowest) {
                steps[index] = step;
            }
        }
        steps
    }

    /// Boxes of the slowest queues, or else of those that hold them up. If all hold each other up, one digs.
    fn next_batch(&mut self, slowest: u32) -> Vec<usize> {
        let mut queues =
            Vec::from_iter((0..self.waiting.len()).filter(|&queue| self.open_round(queue) == Some(slowest)));
        let mut tried = 0;
        while tried < queues.len() {
            let mut batch = Vec::new();
            let mut holders = BTreeSet::new();
            for &queue in &queues[tried..] {
                batch.extend(self.take(queue, slowest.saturating_add(self.lead), &mut holders));
            }
            if !batch.is_empty() {
                return batch;
            }
            tried = queues.len();
            holders.retain(|holder| !queues.contains(holder));
            queues.extend(holders);
        }
        self.take(queues[0], slowest, &mut BTreeSet::new())
    }

    /// Takes the boxes of the queue's open round, but for those under another queue's that will load by round `latest`.
    /// Such queues are added to `holders`.
    fn take(&mut self, queue: usize, latest: u32, holders: &mut BTreeSet<usize>) -> Vec<usize> {
        let Some((round, open)) = self.waiting[queue].pop_first() else { return Vec::new() };
        let mut taken = Vec::new();
        for index in open {
            let one = &self.boxes[index];
            let lying = one.above.iter().filter(|&&above| !self.has_moved[above] && !self.has_moved[index]);
            let mut worth_waiting_for = lying.map(|&above| &self.boxes[above]).filter(|above| above.round <= latest);
            match worth_waiting_for.find(|above| holds(above, one)) {
                Some(holder) => {
                    holders.insert(holder.queue);
                    self.waiting[queue].entry(round).or_default().push(index);
                }
                None => {
                    for &moved in one.above.iter().chain([&index]) {
                        self.has_moved[moved] = true;
                    }
                    taken.push(index);
                }
            }
        }
        taken
    }
}
