//! Which of a ship's jobs a crane may do now. A queue that waits for another block does not stop the others.

use std::collections::BTreeMap;

use crate::planner::dig;
use crate::terminal::state::projection::Projection;
use crate::terminal::{Job, JobKind, Progress};
use crate::yard::{Lift, Queue, Time};

/// Of one ship or restack. Trucks are all listed.
pub(in crate::terminal) const LISTED: usize = 20;

/// The jobs of one group that can be done in turn, each with its lift.
pub(in crate::terminal) type Released<'a> = Vec<(&'a Job, Lift)>;

/// What one queue must have before it can go on, in one block.
#[derive(Default)]
struct Needs {
    /// The first step with a box in another block or on a truck, and where that is.
    awaited: Option<(u32, String)>,
    /// By step: the block's own loads that have not been released.
    own: BTreeMap<u32, usize>,
    /// Why one of its jobs was passed over. Its relocations were planned to follow that one.
    held: Option<String>,
    has_gone_on: bool,
}

impl Needs {
    fn open_step(&self) -> u32 {
        let awaited = self.awaited.as_ref().map(|&(step, _)| step);
        awaited.into_iter().chain(self.own.keys().next().copied()).min().unwrap_or(dig::LAST)
    }

    fn wait_for(&mut self, step: u32, what: String) {
        self.awaited = self.awaited.take().into_iter().chain([(step, what)]).min();
    }

    fn release(&mut self, job: &Job) {
        self.has_gone_on = true;
        if job.kind == JobKind::Load {
            self.own.entry(job.step_in_queue()).and_modify(|loads| *loads -= 1);
            self.own.retain(|_, loads| *loads > 0);
        }
    }
}

fn needs<'a>(
    standing: &Projection,
    progress: &'a Progress,
    jobs: &[&'a Job],
    is_jammed: bool,
) -> BTreeMap<Option<&'a Queue>, Needs> {
    let mut needs = BTreeMap::<_, Needs>::new();
    // Nothing can be loaded over an empty cell.
    let may_go_ahead = is_jammed && !jobs.iter().any(|job| job.has_cell());
    for (name, queue) in progress.all_queues().filter(|_| !may_go_ahead) {
        for (block, &step) in queue.next_steps.iter().filter(|(block, _)| **block != jobs[0].block) {
            needs.entry(name).or_default().wait_for(step, format!("block {block}"));
        }
    }
    for job in jobs {
        let own = needs.entry(job.queue()).or_default();
        if standing.is_on_truck(&job.container) {
            if may_go_ahead {
                continue;
            }
            own.wait_for(job.step_in_queue(), format!("{}, which is still on its truck", job.container));
        } else if job.kind == JobKind::Load {
            *own.own.entry(job.step_in_queue()).or_default() += 1;
        }
    }
    needs
}

/// Whether each of the block's loads has to wait for an earlier step in another block.
fn awaits_other_blocks(progress: &Progress, jobs: &[&Job]) -> bool {
    jobs.iter().filter(|job| job.kind == JobKind::Load).all(|job| {
        let own_step = job.step_in_queue();
        let ahead = progress.all_queues().filter(|&(name, _)| own_step == dig::LAST || name == job.queue());
        ahead.flat_map(|(_, queue)| &queue.next_steps).any(|(block, &step)| *block != job.block && step < own_step)
    })
}

/// How the crane is placed, beside one ship's work.
#[derive(Clone, Copy)]
pub(in crate::terminal) struct CraneState {
    /// It has no other digging to do.
    pub is_alone: bool,
    /// It has nothing to do, while a box for a ship waits on its truck for ground. Ships then go ahead without that box.
    pub is_jammed: bool,
    /// How many of a group's jobs are looked at.
    pub horizon: usize,
}

/// The next of a ship's jobs in one block, and why each queue that has none among them cannot go on.
pub(in crate::terminal) fn release<'a>(
    standing: &Projection,
    (call, progress): (&str, &'a Progress),
    jobs: &[&'a Job],
    CraneState { is_alone, is_jammed, horizon }: CraneState,
) -> (Released<'a>, Vec<String>) {
    if progress.is_paused {
        return (Vec::new(), vec![format!("the loading of call {call} is paused")]);
    }
    let mut needs = needs(standing, progress, jobs, is_jammed);
    let mut projection = standing.clone();
    let mut released = Released::new();
    // A box on a truck is in nobody's way, so its job holds no relocation up.
    let (on_trucks, standing_jobs): (Vec<&Job>, Vec<&Job>) =
        jobs.iter().partition(|job| standing.is_on_truck(&job.container));
    for job in standing_jobs.into_iter().chain(on_trucks) {
        if released.len() == horizon {
            break;
        }
        // Its box has gone to another block, which will have its job.
        if !projection.has(&job.container) {
            continue;
        }
        // A box with no slot loads after every queue.
        let is_last = job.step_in_queue() == dig::LAST;
        let ahead = needs.iter().filter(|&(&name, _)| is_last || name == job.queue()).map(|(_, needs)| needs);
        let Some(first) = ahead.min_by_key(|needs| needs.open_step()) else { continue };
        let awaited = first.awaited.as_ref().map_or("an earlier step", |(_, what)| what);
        let is_held = needs[&job.queue()].held.is_some();
        let is_due = job.step_in_queue() <= first.open_step() && !standing.is_on_truck(&job.container);
        // Digging ahead could undo what another group or another block has just done, for ever.
        let may_go = match job.kind {
            JobKind::Relocate if job.to_block.is_some() && !is_jammed && awaits_other_blocks(progress, jobs) => false,
            JobKind::Relocate => !is_held && (is_due || is_alone),
            _ => is_due,
        };
        let made = if may_go { projection.make_in_reach(job) } else { None };
        let whole = || match job.queue() {
            Some(queue) => format!("queue {queue} of call {call}"),
            None => format!("the loading of call {call}"),
        };
        let why = match (made, may_go) {
            (Some(_), _) => None,
            (None, _) if is_held => continue,
            (None, false) => Some(format!("{} waits for {awaited}", whole())),
            (None, true) if let Some(why) = out_of_reach(&projection, job) => Some(why),
            (None, true) if needs.values().any(|other| other.held.is_some()) => Some(format!(
                "{} waits for a queue that is held, whose work is in the way of {}",
                whole(),
                job.container
            )),
            (None, true) => Some(nowhere_to_go(job)),
        };
        let own = needs.entry(job.queue()).or_default();
        match made {
            Some(lift) => {
                own.release(job);
                released.push((job, lift));
            }
            None => own.held = why,
        }
    }
    let stopped =
        needs.into_iter().filter(|(name, needs)| !needs.has_gone_on && (name.is_some() || released.is_empty()));
    let held = stopped.filter_map(|(_, needs)| needs.held).collect();
    (released, held)
}

pub(in crate::terminal) fn nowhere_to_go(job: &Job) -> String {
    let remedy = format!("make room in another block and move one there, or cancel the job for {}", job.container);
    format!("the boxes on {} have nowhere to go; {remedy}", job.container)
}

/// Why no crane can do a job that would be possible otherwise, if that is so.
pub(in crate::terminal) fn out_of_reach(standing: &Projection, job: &Job) -> Option<String> {
    let number = &job.container;
    let remedy = &standing.remedy;
    if standing.is_out_of_reach(number) {
        return Some(format!("no crane can reach {number}; {remedy}"));
    }
    standing.clone().make(job).map(|_| format!("no crane can take {number} to a stack with room; {remedy}"))
}

/// Why the `released` relocations of a group would uncover no box that a crane can get out, if that is so. Others would
/// only dig them up again.
pub(in crate::terminal) fn ends_out_of_reach(
    standing: &Projection,
    jobs: &[&Job],
    released: &Released,
) -> Option<String> {
    let (last, _) = released.last().filter(|_| released.iter().all(|(job, _)| job.kind == JobKind::Relocate))?;
    let next = jobs.iter().skip_while(|job| job.id != last.id).nth(1)?;
    let mut after = standing.clone();
    for &(_, lift) in released {
        after.apply(lift);
    }
    after.make_in_reach(next).is_none().then(|| out_of_reach(&after, next))?
}

/// For each job, the seconds until its step should be done, or that of a job behind it. Empty if steps have no length.
pub(in crate::terminal) fn due_s(progress: &Progress, released: &Released, now: Time) -> Vec<f64> {
    let Some(step_s) = progress.step_s else { return Vec::new() };
    let mut open = BTreeMap::new();
    let mut due_s = Vec::new();
    for (job, _) in released {
        let queue = progress.queue(job.queue()).cloned().unwrap_or_default();
        let start = (queue.step().unwrap_or(0), (queue.due_at - now).as_seconds_f64());
        let (step, due) = open.entry(job.queue()).or_insert(start);
        if job.step_in_queue() > std::mem::replace(step, job.step_in_queue()) {
            *due += step_s;
        }
        due_s.push(*due);
    }
    for place in (1..due_s.len()).rev() {
        due_s[place - 1] = due_s[place - 1].min(due_s[place]);
    }
    due_s
}
