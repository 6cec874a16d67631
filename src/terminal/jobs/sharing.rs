//! Deals a block's jobs out among its cranes.

use sha2::{Digest, Sha256};
use uuid::Uuid;

use super::dead_ends::OpenWork;
use super::releasing::{LISTED, Released};
use crate::planner::crane::{self, Next, Task};
use crate::planner::dig;
use crate::terminal::state::fleet::crane_in_words;
use crate::terminal::{BlockState, Crane, Job, JobGroup, JobKind, JobStatus};
use crate::yard::{Bay, Lift, Row, Runway, Slot, Tier};

/// A `gantry` job's id ends in so many bits of that of the job which it makes way for, by which it is found.
const SHARED_BITS: u32 = 96;

/// One crane's part.
#[derive(Default)]
pub(super) struct Hand {
    /// What it does first, if that is to make way.
    pub gantry: Option<Job>,
    /// Its places among the block's jobs. Unless it has a job in hand or makes way, the first can begin now.
    pub jobs: Vec<usize>,
    /// Why it has none that can.
    pub waits: Option<String>,
}

/// A block's jobs, dealt out.
pub(super) struct Deal {
    pub cranes: Vec<Crane>,
    pub runway: Runway,
    /// By crane.
    pub hands: Vec<Hand>,
    /// The places of the jobs that wait for no other.
    pub due: Vec<usize>,
}

fn shares_a_stack(one: Lift, other: Lift) -> bool {
    // A long box covers the stack of the next bay too.
    let touches = |a: Slot, b: Slot| a.row == b.row && a.bay.distance(b.bay) <= 1;
    one.ends().into_iter().flatten().any(|a| other.ends().into_iter().flatten().any(|b| touches(a, b)))
}

/// Whether a job must wait until an `earlier` one of its group has been confirmed, whatever their stacks.
fn is_after(job: &Job, earlier: &Job) -> bool {
    let is_in_turn = job.queue() == earlier.queue() || job.step_in_queue() == dig::LAST;
    let are_loads = job.kind == JobKind::Load && earlier.kind == JobKind::Load;
    job.group == earlier.group
        && (matches!(job.group, JobGroup::GateOut(_))
            || (are_loads && is_in_turn && earlier.step_in_queue() < job.step_in_queue()))
}

/// The jobs that wait for none but those in hand, each with its place.
fn tasks(block: &BlockState, work: &OpenWork, jobs: &Released) -> Vec<(usize, Task)> {
    let mut waiters = Vec::new();
    let mut tasks = Vec::new();
    let mut has_overdue = false;
    for (place, &(job, lift)) in jobs.iter().enumerate() {
        let waiter = Some(&job.group).filter(|group| matches!(group, JobGroup::Loading(_) | JobGroup::Restack(_)));
        waiters.extend((!waiters.contains(&waiter)).then_some(waiter));
        let mut before = jobs[..place].iter().filter(|(other, _)| other.group == job.group).peekable();
        let is_first = before.peek().is_none();
        if before.any(|&(other, its_lift)| is_after(job, other) || shares_a_stack(lift, its_lift)) {
            continue;
        }
        // Out of its turn, a relocation may break a rule of its bay.
        if !is_first && job.kind == JobKind::Relocate && work.start.clone().make_in_reach(job) != Some(lift) {
            continue;
        }
        let is_overdue =
            !has_overdue && job.passed >= crane::TRUCKS_PATIENCE && !matches!(job.group, JobGroup::Restack(_));
        has_overdue |= is_overdue;
        let task = Task {
            lift,
            behind: waiters.iter().position(|other| *other == waiter).unwrap_or(0) as u32,
            follows_one_in_hand: block.in_hand().any(|other| other.kind != JobKind::Gantry && is_after(job, other)),
            is_overdue,
        };
        tasks.push((place, task));
    }
    tasks
}

/// Its id stays the same until some crane of the block has made way, so none is used again once it has been in hand.
fn gantry_job(block: &BlockState, crane: &Crane, to: Bay, served: &Job) -> Job {
    let digest = Sha256::digest(format!("{:?} {} {}", crane.name, to.0, block.record.fleet.ways_made));
    let own_bits = digest.iter().take(4).fold(0, |bits, &byte| bits << 8 | u128::from(byte));
    Job {
        id: Uuid::from_u128(own_bits << SHARED_BITS | served.id.as_u128() & ((1 << SHARED_BITS) - 1)),
        kind: JobKind::Gantry,
        crane: crane.name.clone(),
        stowage: None,
        from: None,
        to: Some(Slot { bay: to, row: Row(1), tier: Tier(1) }),
        to_block: None,
        status: JobStatus::Open,
        ..served.clone()
    }
}

impl Deal {
    /// `jobs` are in the order in which one crane would take them. If the block `is_tight`, only the first may begin.
    pub fn of(block: &BlockState, work: &OpenWork, jobs: &Released, is_tight: bool) -> Self {
        let runway = block.runway();
        let mut tasks = tasks(block, work, jobs);
        let share = |tasks: &[(usize, Task)]| {
            crane::share(&runway, &block.record.layout.costs, &Vec::from_iter(tasks.iter().map(|(_, task)| *task)))
        };
        let mut next = share(&tasks);
        let may_jam = |next: &Next| {
            let (job, lift) = match *next {
                Next::Lift(task) | Next::MakeWay { task, .. } | Next::Wait { task, .. } if task > 0 => {
                    jobs[tasks[task].0]
                }
                _ => return false,
            };
            let has_others = block.jobs.iter().any(|other| other.group != job.group);
            !job.takes_away() && (is_tight || (has_others && !work.can_finish_after(job, lift) && work.can_finish()))
        };
        if next.iter().any(may_jam) {
            tasks.retain(|&(place, _)| place == 0 || jobs[place].0.takes_away());
            next = share(&tasks);
        }
        let due = tasks.iter().filter(|(_, task)| !task.follows_one_in_hand).map(|&(place, _)| place).collect();
        let mut deal = Self { cranes: block.record.cranes(), runway, hands: Vec::new(), due };
        // By crane: where it is bound, if its list goes on.
        let mut bound = Vec::new();
        let mut aimed_for = Vec::new();
        for (index, next) in next.into_iter().enumerate() {
            let crane = &deal.cranes[index];
            let gantry = deal.runway.gantries[index];
            let mut hand = Hand::default();
            bound.push(match next {
                Next::Lift(task) => {
                    hand.jobs.push(tasks[task].0);
                    aimed_for.push(tasks[task].0);
                    Some(tasks[task].1.lift.bays()[1])
                }
                Next::MakeWay { to, task } => {
                    hand.gantry = Some(gantry_job(block, crane, to, jobs[tasks[task].0].0));
                    None
                }
                Next::Wait { task, crane: other } => {
                    let awaited = other.map_or("the other cranes' lifts".into(), |other| {
                        crane_in_words(deal.cranes[other].name.as_ref())
                    });
                    hand.waits = Some(format!("{} waits for {awaited}", crane_in_words(crane.name.as_ref())));
                    aimed_for.push(tasks[task].0);
                    None
                }
                Next::Nothing if gantry.works_over.is_none() && !jobs.is_empty() => {
                    hand.waits = Some("the jobs that can be done now are other cranes'".into());
                    None
                }
                Next::Nothing => gantry.works_over.map(|_| gantry.bay),
            });
            deal.hands.push(hand);
        }
        deal.add_the_rest(jobs, &aimed_for, &bound);
        deal
    }

    /// Each goes to the crane that will be nearest.
    fn add_the_rest(&mut self, jobs: &Released, aimed_for: &[usize], bound: &[Option<Bay>]) {
        let reaches = Vec::from_iter((0..self.cranes.len()).map(|crane| self.runway.reach(crane)));
        for (place, &(job, lift)) in jobs.iter().enumerate().filter(|(place, _)| !aimed_for.contains(place)) {
            let able =
                (0..self.cranes.len()).filter(|&crane| reaches[crane].is_some_and(|reach| reach.covers(lift.span())));
            let distance =
                |&crane: &usize| bound[crane].unwrap_or(self.runway.gantries[crane].bay).distance(lift.bays()[0]);
            let Some(crane) = able.min_by_key(distance).filter(|&crane| bound[crane].is_some()) else { continue };
            let own = &mut self.hands[crane].jobs;
            if own.iter().filter(|&&other| jobs[other].0.group == job.group).count() < LISTED {
                own.push(place);
            }
        }
    }
}
