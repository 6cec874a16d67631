//! The quay's side of a loading: how long its cranes wait for the yard.

use std::collections::{BTreeMap, HashMap, VecDeque};

use super::{BayRange, Lift, Queue, Spot, Team};

#[derive(Debug, Clone, Copy)]
pub struct Quay {
    pub cranes: u16,
    pub step_s: Option<f64>,
}

/// A yard crane's lift for one step of one queue.
#[derive(Debug, Clone, Copy)]
pub struct Feed<'a> {
    pub queue: Option<&'a Queue>,
    pub step: u32,
    pub block: usize,
    pub team: Team,
    pub lift: Lift,
    /// With the travel to it.
    pub busy_s: f64,
}

/// What one step of one queue takes.
#[derive(Debug, Clone, PartialEq)]
pub struct StepTime<'a> {
    pub queue: Option<&'a Queue>,
    pub step: u32,
    /// By block: its crane's time for the step's lifts.
    pub busy_s: BTreeMap<usize, f64>,
    pub waiting_s: f64,
    /// The block that delivers the step's last box.
    pub last_block: usize,
}

/// A queue while the loading is played.
struct Line<'a> {
    quay: Quay,
    /// Rising, each with the lifts that it still needs.
    steps: Vec<(StepTime<'a>, usize)>,
    open: usize,
    opened_s: f64,
    /// When the open step's latest lift ended.
    fed_s: f64,
    /// By block: the indices of its lifts that are still to be made.
    feeds: BTreeMap<usize, VecDeque<usize>>,
}

/// One block's cranes while the loading is played: when each ends its latest lift, and over which bays. The soonest is first.
#[derive(Clone, Default)]
struct YardCranes(Vec<(f64, BayRange)>);

impl YardCranes {
    /// When one is free, and no other works within the gap.
    fn free_s(&self, feed: &Feed) -> f64 {
        let is_awaited = |&(place, (_, bays)): &(usize, &(f64, BayRange))| {
            (place == 0 && self.0.len() >= feed.team.cranes.into()) || bays.distance(feed.lift.span()) < feed.team.gap
        };
        self.0.iter().enumerate().filter(is_awaited).map(|(_, lift)| lift.0).fold(0.0, f64::max)
    }

    fn take(&mut self, feed: &Feed, end_s: f64) {
        self.0.push((end_s, feed.lift.span()));
        self.0.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.0.drain(..self.0.len().saturating_sub(feed.team.cranes.into()));
    }
}

impl Quay {
    /// The seconds that the quay cranes wait between them, in a step whose busiest yard crane needs `busiest_s`.
    #[inline]
    pub fn waiting_s(self, busiest_s: f64) -> f64 {
        self.step_s.map_or(0.0, |step_s| f64::from(self.cranes) * (busiest_s - step_s).max(0.0))
    }

    /// A step lasts its `step_s`, or until its last box has come after `fed_s`.
    pub fn lasts_s(self, fed_s: f64) -> f64 {
        fed_s.max(self.step_s.unwrap_or(0.0))
    }

    /// The part that works one queue. Each of the `named` queues has one crane, and the slots that name none have the others.
    pub fn of_queue(self, queue: Option<&Queue>, named: usize) -> Self {
        let others = usize::from(self.cranes).saturating_sub(named).max(1) as u16;
        Self { cranes: if queue.is_some() { 1 } else { others }, ..self }
    }

    /// Plays a loading against the clock, and gives its steps in rising order. `feeds` are in working order.
    ///
    /// A step opens when the one before it in its queue ends. A yard crane makes the first of its lifts whose step is
    /// open, but the lifts on one stack keep their order.
    pub fn play<'a>(self, feeds: &[Feed<'a>]) -> Vec<StepTime<'a>> {
        let mut lines = self.lines(feeds);
        let earlier = earlier_on_its_stacks(feeds);
        let mut is_made = vec![false; feeds.len()];
        let mut cranes = vec![YardCranes::default(); feeds.iter().map(|feed| feed.block + 1).max().unwrap_or(0)];
        loop {
            let is_ready = |line: &Line, index: usize| {
                feeds[index].step == line.steps[line.open].0.step
                    && earlier[index].iter().flatten().all(|&other| is_made[other])
            };
            let ready = lines.iter().enumerate().flat_map(|(place, line)| {
                let firsts = line.feeds.values().filter_map(|indices| indices.front().copied());
                let start_s = |index: usize| line.opened_s.max(cranes[feeds[index].block].free_s(&feeds[index]));
                firsts.filter(|&index| is_ready(line, index)).map(move |index| (start_s(index), index, place))
            });
            let first = ready.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let Some((start_s, index, place)) = first else { break };
            is_made[index] = true;
            cranes[feeds[index].block].take(&feeds[index], start_s + feeds[index].busy_s);
            lines[place].take(&feeds[index], start_s + feeds[index].busy_s);
        }
        let mut steps: Vec<StepTime> = lines.into_iter().flat_map(|line| line.steps).map(|(time, _)| time).collect();
        steps.sort_by_key(|time| (time.step, time.queue));
        steps
    }

    fn lines<'a>(self, feeds: &[Feed<'a>]) -> Vec<Line<'a>> {
        let mut queues: BTreeMap<Option<&Queue>, Vec<usize>> = BTreeMap::new();
        for (index, feed) in feeds.iter().enumerate() {
            queues.entry(feed.queue).or_default().push(index);
        }
        let named = queues.keys().flatten().count();
        let line = |(queue, mut indices): (Option<&'a Queue>, Vec<usize>)| {
            indices.sort_by_key(|&index| feeds[index].step);
            let step = |own: &[usize]| {
                let step = feeds[own[0]].step;
                (StepTime { queue, step, busy_s: BTreeMap::new(), waiting_s: 0.0, last_block: 0 }, own.len())
            };
            let steps = indices.chunk_by(|&a, &b| feeds[a].step == feeds[b].step).map(step).collect();
            let mut by_block: BTreeMap<usize, VecDeque<usize>> = BTreeMap::new();
            for index in indices {
                by_block.entry(feeds[index].block).or_default().push_back(index);
            }
            Line { quay: self.of_queue(queue, named), steps, open: 0, opened_s: 0.0, fed_s: 0.0, feeds: by_block }
        };
        queues.into_iter().map(line).collect()
    }
}

impl Line<'_> {
    /// Takes a lift of its open step, which ends at `end_s`.
    fn take(&mut self, feed: &Feed, end_s: f64) {
        self.feeds.entry(feed.block).or_default().pop_front();
        let (time, left) = &mut self.steps[self.open];
        *time.busy_s.entry(feed.block).or_default() += feed.busy_s;
        if end_s > self.fed_s {
            self.fed_s = end_s;
            time.last_block = feed.block;
        }
        *left -= 1;
        if *left == 0 {
            time.waiting_s = self.quay.waiting_s(self.fed_s - self.opened_s);
            self.opened_s += self.quay.lasts_s(self.fed_s - self.opened_s);
            self.open += 1;
        }
    }
}

/// For each lift, the last one before it on each stack that it touches. Those of its own queue go by their steps.
fn earlier_on_its_stacks(feeds: &[Feed]) -> Vec<[Option<usize>; 2]> {
    let mut last: HashMap<(usize, Spot), usize> = HashMap::new();
    let earlier = |(index, feed): (usize, &Feed)| {
        let before = feed.lift.ends().map(|slot| last.insert((feed.block, slot?.spot()), index));
        before.map(|before| before.filter(|&before| feeds[before].queue != feed.queue))
    };
    feeds.iter().enumerate().map(earlier).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::{Bay, Row, Slot, Tier};

    const QUAY: Quay = Quay { cranes: 2, step_s: Some(100.0) };

    fn feed(queue: Option<&Queue>, step: u32, (block, bay): (usize, u16), busy_s: f64) -> Feed<'_> {
        let lift = Lift::Load { id: 0, from: Slot { bay: Bay(bay), row: Row(1), tier: Tier(1) } };
        Feed { queue, step, block, team: Team::ONE, lift, busy_s }
    }

    fn waiting(feeds: &[Feed]) -> Vec<f64> {
        QUAY.play(feeds).iter().map(|step| step.waiting_s).collect()
    }

    fn queues() -> [Queue; 2] {
        ["QC1", "QC2"].map(|name| name.parse().unwrap())
    }

    #[test]
    fn in_one_queue_every_crane_waits_for_the_busiest_block() {
        let feeds = [feed(None, 1, (0, 1), 90.0), feed(None, 1, (0, 2), 60.0), feed(None, 1, (1, 1), 20.0)];

        assert_eq!(waiting(&[&feeds[..], &[feed(None, 2, (1, 2), 100.0)]].concat()), [100.0, 0.0]);
    }

    #[test]
    fn two_cranes_in_a_block_halve_a_step_unless_its_boxes_lie_within_their_gap() {
        let step = |other_bay| {
            [1, other_bay].map(|bay| Feed { team: Team { cranes: 2, gap: 4 }, ..feed(None, 1, (0, bay), 100.0) })
        };

        assert_eq!([waiting(&step(5)), waiting(&step(4))], [[0.0], [200.0]]);
    }

    #[test]
    fn a_late_block_holds_up_only_the_queue_that_needs_it() {
        let [one, two] = &queues();
        let feeds = [
            feed(Some(one), 1, (0, 1), 500.0),
            feed(Some(two), 1, (1, 1), 40.0),
            feed(Some(one), 2, (1, 2), 40.0),
            feed(Some(two), 2, (1, 3), 40.0),
        ];

        assert_eq!(waiting(&feeds), [400.0, 0.0, 0.0, 0.0]);
    }

    #[test]
    fn a_box_under_one_of_a_late_queue_waits_for_it() {
        let [one, two] = &queues();
        let feeds =
            [feed(Some(one), 1, (0, 1), 500.0), feed(Some(one), 2, (1, 1), 40.0), feed(Some(two), 1, (1, 1), 40.0)];

        assert_eq!(waiting(&feeds), [400.0, 480.0, 0.0]);
    }
}
