//! When each planned job comes in each future, and which arrivals come before and after its own.

use crate::planner::lookahead::futures::{Future, LANES};
use crate::planner::problem::{Draft, JobId, Problem};

/// The neighbour of an arrival that has none.
pub const NEVER: u16 = u16::MAX;

/// Jobs that typically fail to come are kept out of the loading sweeps.
const LIKELY: usize = LANES / 2;
/// A table of hops grows with the square of the visits, and at this size takes a megabyte.
const MOST_TABLED: usize = 1024;

#[derive(Debug, Clone, Copy)]
pub struct Timed {
    pub level: u32,
    /// The futures in which it comes.
    pub shows: u16,
    /// Its arrival. Arrivals are numbered from 1 in their typical order, and 0 is the crane's start.
    pub visit: u16,
}

impl Timed {
    pub fn is_likely(&self) -> bool {
        usize::from(self.shows) >= LIKELY
    }
}

/// A job's place in the order of arrival in each future, four to a word. One addition compares two jobs in all four:
/// `own + lead` reaches the top bit exactly where the job with `lead` comes first. Both are 0 where it never comes.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(64))]
pub struct Turns {
    pub own: [u64; LANES / 4],
    pub lead: [u64; LANES / 4],
}

pub struct Timeline {
    /// The jobs that have a stack, in order.
    pub planned: Vec<JobId>,
    /// By job.
    pub jobs: Vec<Timed>,
    pub turns: Vec<Turns>,
    /// By visit and future.
    pub before: Vec<[u16; LANES]>,
    pub after: Vec<[u16; LANES]>,
    /// `hops` among the first `tabled` visits.
    table: Vec<u8>,
    tabled: usize,
}

impl Timeline {
    pub fn new(problem: &Problem, draft: &Draft, futures: &[Future]) -> Self {
        let planned: Vec<JobId> = (0..draft.len()).filter(|&job| draft[job].is_some()).collect();
        let untimed = |level: usize| Timed { level: level as u32, shows: 0, visit: 0 };
        let mut jobs: Vec<Timed> = problem.jobs.iter().map(|job| untimed(job.level)).collect();
        let mut visits = 1;
        for together in planned.chunk_by(|&a, &b| problem.jobs[a].arrival == problem.jobs[b].arrival) {
            together.iter().for_each(|&job| jobs[job].visit = visits);
            visits += 1;
        }
        let never = |count: usize| vec![[NEVER; LANES]; count];
        let (mut turns, mut before, mut after) =
            (vec![Turns::default(); jobs.len()], never(visits.into()), never(visits.into()));
        let tabled = usize::from(visits).min(MOST_TABLED);
        let mut table = vec![0; tabled * tabled];
        for (lane, future) in futures.iter().enumerate() {
            let mut last = 0;
            let events = future.iter().filter(|event| event.is_booked && draft[event.job].is_some());
            for (event, turn) in events.zip(0_u16..) {
                let job = &mut jobs[event.job];
                job.shows += 1;
                turns[event.job].own[lane / 4] |= u64::from(turn) << (lane % 4 * 16);
                turns[event.job].lead[lane / 4] |= u64::from(0x7fff - turn) << (lane % 4 * 16);
                if before[usize::from(job.visit)][lane] == NEVER {
                    before[usize::from(job.visit)][lane] = last;
                    after[usize::from(last)][lane] = job.visit;
                    if usize::from(last.max(job.visit)) < tabled {
                        table[usize::from(last) * tabled + usize::from(job.visit)] += 1;
                    }
                    last = job.visit;
                }
            }
        }
        Self { planned, jobs, turns, before, after, table, tabled }
    }

    /// The futures in which one visit comes straight after another.
    #[inline(always)]
    pub fn hops(&self, from: usize, to: usize) -> i32 {
        if from.max(to) < self.tabled {
            self.table[from * self.tabled + to].into()
        } else {
            self.counted_hops(from, to)
        }
    }

    #[inline(never)]
    fn counted_hops(&self, from: usize, to: usize) -> i32 {
        self.after[from].iter().filter(|&&after| usize::from(after) == to).count() as i32
    }
}
