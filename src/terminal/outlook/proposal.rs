//! How many cranes each coming shift needs, and in which blocks.
//!
//! In each future, a block's work queues up wherever it comes faster than its cranes can do it. The cranes go where they
//! spare the most waiting, and what a shift leaves undone is there for the next.

use std::ops::Range;

use serde::Serialize;
use utoipa::ToSchema;

use super::futures::{Future, Workload};
use crate::terminal::{BlockState, JobGroup, Progress, Terminal};
use crate::yard::QUAY_SLACK_S;

const HOUR_S: f64 = 3600.0;
/// What each further crane in a block adds, since cranes wait for each other.
const FURTHER_CRANE: f64 = 0.8;
/// The share of the boxes for a block with no crane that come to it all the same, since their call has no crane in any of
/// about so many blocks. The least that the cranes' places bear out is taken.
const UNDIVERTED: [f64; 3] = [0.1, 0.3, 1.0];
const BLOCKS_A_CALL: i32 = 3;
/// The quay cranes that a block holds up once it is late with their boxes.
const QUAY_CRANES: f64 = 2.0;
/// The formula for a queue that forms by chance holds up to this share of a crane's time.
const BUSIEST: f64 = 0.9;
/// A truck's lifts with their travel and digging, in lifts.
const A_TRUCK: f64 = 1.5;

/// For one shift.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct CranesAhead {
    /// With one more, each hour of its shift would spare less than an hour of waiting. Blocks' own cranes are counted.
    pub needed: u16,
    /// Those that are given a block: as many as are needed, or all the named ones in service if those are fewer.
    pub proposed: u16,
    /// What trucks and quay cranes should then wait between them.
    pub waiting_hours: f64,
    /// Null if all the cranes are blocks' own.
    pub waiting_hours_with_one_fewer: Option<f64>,
}

/// A block's crane seconds that are still to be done.
#[derive(Debug, Clone, Copy, Default)]
struct Backlog {
    trucks_s: f64,
    ships_s: f64,
}

struct Post {
    lift_s: f64,
    /// Its own crane, if it has one, and how many named ones it has room for.
    own: u16,
    room: u16,
    /// The named ones that it has as the shift begins.
    named: u16,
    /// By future.
    backlogs: Vec<Backlog>,
}

/// A shift in one block: its mean waiting, and each future's backlog after it.
struct Played {
    waiting_s: f64,
    backlogs: Vec<Backlog>,
}

/// A shift in the whole yard.
struct Weighed {
    /// By block and number of named cranes.
    played: Vec<Vec<Played>>,
    /// As `cheapest` gives them.
    best: Vec<(f64, Vec<u16>)>,
    needed: usize,
    proposed: usize,
}

pub(super) struct Proposing<'a> {
    futures: &'a [Future],
    posts: Vec<Post>,
    /// The named cranes in service. `None` if the terminal has none.
    available: Option<usize>,
    move_s: f64,
    /// The part of the first hour that is over.
    gone_s: f64,
}

impl Backlog {
    /// Works through an hour, and gives the seconds of waiting in it.
    fn after(&mut self, work: Workload, cranes: f64, lift_s: f64, undiverted: f64) -> f64 {
        let was = *self;
        let brought_s = f64::from(work.bringing_s) * if cranes > 0.0 { 1.0 } else { undiverted };
        let coming_s = brought_s + f64::from(work.fetching_s);
        self.trucks_s += coming_s;
        self.ships_s += f64::from(work.loading_s);
        let busy = (self.trucks_s + self.ships_s) / (HOUR_S * cranes).max(f64::MIN_POSITIVE);
        let left = (1.0 - 1.0 / busy).max(0.0);
        self.trucks_s *= left;
        self.ships_s *= left;
        let by_chance_s = coming_s * busy.min(BUSIEST) / (2.0 * (1.0 - busy.min(BUSIEST)) * cranes.max(1.0));
        let queued = f64::midpoint(was.trucks_s, self.trucks_s) / (A_TRUCK * lift_s);
        let held_up = (f64::midpoint(was.ships_s, self.ships_s) / QUAY_SLACK_S).min(1.0);
        by_chance_s + HOUR_S * (queued + QUAY_CRANES * held_up)
    }

    /// The waiting that is still to come of it, were one crane to work it off.
    fn to_come_s(self, lift_s: f64) -> f64 {
        self.trucks_s * self.trucks_s / (2.0 * A_TRUCK * lift_s) + self.ships_s
    }
}

impl Post {
    fn of(terminal: &Terminal, block: &BlockState, futures: usize) -> Self {
        let record = &block.record;
        let lift_s = record.layout.costs.rehandle_s.max(1.0);
        let for_trucks =
            block.jobs.iter().filter(|job| matches!(job.group, JobGroup::Receive(_) | JobGroup::GateOut(_)));
        let loadings =
            terminal.calls.values().filter_map(|call| call.record.loading.as_ref()).filter(|own| !own.is_paused);
        let mut queues = loadings.flat_map(Progress::all_queues);
        let is_awaited = queues
            .any(|(_, queue)| queue.step().is_some() && queue.next_steps.get(&record.id).copied() == queue.step());
        let backlog = Backlog {
            trucks_s: lift_s * for_trucks.count() as f64,
            ships_s: if is_awaited { QUAY_SLACK_S } else { 0.0 },
        };
        let own = u16::from(record.layout.own_crane);
        let broken = record.fleet.named.iter().filter(|crane| !crane.in_service).count() as u16;
        Self {
            lift_s,
            own,
            room: record.room_for_cranes().saturating_sub(own + broken),
            named: record.working_cranes() - own,
            backlogs: vec![backlog; futures],
        }
    }
}

fn as_one_crane(cranes: u16) -> f64 {
    if cranes == 0 { 0.0 } else { 1.0 + FURTHER_CRANE * f64::from(cranes - 1) }
}

/// For each number of cranes from 0: the least cost with at most so many, and how many each block then has. `costs` are by
/// block and number.
fn cheapest(costs: &[Vec<f64>]) -> Vec<(f64, Vec<u16>)> {
    let mut best = vec![(0.0, Vec::new())];
    for own in costs {
        let with = |total: usize| {
            let ways = (0..own.len().min(total + 1)).map(|here| (here, &best[(total - here).min(best.len() - 1)]));
            let priced = ways.map(|(here, (others, counts))| (others + own[here], here, counts));
            let (cost, here, counts) = priced.min_by(|a, b| a.0.total_cmp(&b.0))?;
            Some((cost, [&counts[..], &[here as u16]].concat()))
        };
        best = (0..best.len() + own.len() - 1).filter_map(with).collect();
    }
    best
}

impl<'a> Proposing<'a> {
    /// `spare` are the cranes in service that are in no block.
    pub fn new(terminal: &Terminal, futures: &'a [Future], spare: usize, move_s: f64, gone_s: f64) -> Self {
        let posts = Vec::from_iter(terminal.blocks.values().map(|block| Post::of(terminal, block, futures.len())));
        let available = spare + posts.iter().map(|post| usize::from(post.named)).sum::<usize>();
        Self { futures, posts, available: (available > 0).then_some(available), move_s, gone_s }
    }

    /// With so many named cranes in the block.
    fn played(&self, block: usize, named: u16, hours: &Range<usize>, undiverted: f64) -> Played {
        let post = &self.posts[block];
        let [staying, all] = [named.min(post.named), named].map(|named| as_one_crane(post.own + named));
        let mut backlogs = post.backlogs.clone();
        let mut waiting_s = 0.0;
        for hour in hours.clone() {
            let gone_s = if hour == 0 { self.gone_s } else { 0.0 };
            let since_s = HOUR_S * (hour - hours.start) as f64 - if hours.start == 0 { self.gone_s } else { 0.0 };
            let on_the_way_s = (self.move_s - since_s).clamp(gone_s, HOUR_S);
            let cranes = (staying * (on_the_way_s - gone_s) + all * (HOUR_S - on_the_way_s)) / HOUR_S;
            for (backlog, future) in backlogs.iter_mut().zip(self.futures) {
                waiting_s +=
                    backlog.after(future.work[block][hour], cranes, post.lift_s, undiverted) * (1.0 - gone_s / HOUR_S);
            }
        }
        Played { waiting_s: waiting_s / self.futures.len() as f64, backlogs }
    }

    fn weigh(&self, hours: &Range<usize>, undiverted: f64) -> Weighed {
        let of_block = |(block, post): (usize, &Post)| {
            let mut ways = Vec::from_iter((0..=post.room).map(|named| self.played(block, named, hours, undiverted)));
            // The boxes that go elsewhere wait there, as they would for one crane here.
            if let (0, [none, one, ..]) = (post.own, &mut ways[..]) {
                none.waiting_s += (1.0 - undiverted) * one.waiting_s;
            }
            ways
        };
        let played = Vec::from_iter(self.posts.iter().enumerate().map(of_block));
        let costs = |(post, ways): (&Post, &Vec<Played>)| {
            let cost = |(named, Played { waiting_s, backlogs }): (u16, &Played)| {
                let to_come_s =
                    backlogs.iter().map(|left| left.to_come_s(post.lift_s)).sum::<f64>() / backlogs.len() as f64;
                waiting_s + to_come_s + self.move_s * f64::from(named.saturating_sub(post.named))
            };
            Vec::from_iter((0..).zip(ways).map(cost))
        };
        let best = cheapest(&Vec::from_iter(self.posts.iter().zip(&played).map(costs)));
        let with_cranes = |&cranes: &usize| best[cranes].0 + HOUR_S * (cranes * hours.len()) as f64;
        let needed = (0..best.len()).min_by(|a, b| with_cranes(a).total_cmp(&with_cranes(b))).unwrap_or(0);
        let proposed = self.available.map_or(needed, |available| available.min(needed));
        Weighed { played, best, needed, proposed }
    }

    /// The share of the boxes that come in these hours whose block has no crane, with so many `named` ones in each.
    fn unserved(&self, hours: &Range<usize>, named: &[u16]) -> f64 {
        let brought_s = |block: usize| -> f64 {
            self.futures
                .iter()
                .flat_map(|future| &future.work[block][hours.clone()])
                .map(|work| f64::from(work.bringing_s))
                .sum()
        };
        let craneless = (0..named.len()).filter(|&block| self.posts[block].own + named[block] == 0);
        craneless.map(brought_s).sum::<f64>() / (0..named.len()).map(brought_s).sum::<f64>().max(1.0)
    }

    /// Also gives each block's cranes. The shifts are asked for in turn.
    pub fn next_shift(&mut self, hours: &Range<usize>) -> (CranesAhead, Vec<u16>) {
        let mut weighed = self.weigh(hours, UNDIVERTED[0]);
        for shares in UNDIVERTED.windows(2) {
            if self.unserved(hours, &weighed.best[weighed.proposed].1).powi(BLOCKS_A_CALL) <= shares[0] {
                break;
            }
            weighed = self.weigh(hours, shares[1]);
        }
        let Weighed { mut played, best, needed, proposed } = weighed;
        let waiting_hours = |cranes: usize| {
            let seconds: f64 =
                best[cranes].1.iter().zip(&played).map(|(&named, ways)| ways[usize::from(named)].waiting_s).sum();
            (10.0 * seconds / HOUR_S).round() / 10.0
        };
        let own: u16 = self.posts.iter().map(|post| post.own).sum();
        let cranes = CranesAhead {
            needed: own + needed as u16,
            proposed: own + proposed as u16,
            waiting_hours: waiting_hours(proposed),
            waiting_hours_with_one_fewer: proposed.checked_sub(1).map(waiting_hours),
        };
        for ((post, &named), ways) in self.posts.iter_mut().zip(&best[proposed].1).zip(&mut played) {
            post.named = named;
            post.backlogs = ways.swap_remove(named.into()).backlogs;
        }
        (cranes, self.posts.iter().map(|post| post.own + post.named).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_that_gains_only_from_a_second_crane_gets_both_or_none() {
        let best = cheapest(&[vec![10.0, 9.0, 1.0], vec![5.0, 2.0]]);

        assert_eq!(best, [(15.0, vec![0, 0]), (12.0, vec![0, 1]), (6.0, vec![2, 0]), (3.0, vec![2, 1])]);
    }
}
