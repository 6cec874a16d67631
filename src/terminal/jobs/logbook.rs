//! Notes each lift that is made, with its time and its cost.

use crate::terminal::state::job::Made;
use crate::terminal::{ContainerRecord, Destination, Job, JobGroup, JobKind, LiftOfBox, Lifted, Result, Terminal};
use crate::yard::{Lift, LiftKind, Time};

impl Terminal {
    /// Where no crane confirms, a lift counts as made when its truck came.
    fn time_of_lift(&self, job: &Job) -> Result<Time> {
        let of_truck = match &job.group {
            _ if self.block(&job.block)?.record.layout.confirm_jobs => None,
            JobGroup::Receive(number) => self
                .containers
                .get(number)
                .and_then(|one| one.gate.map(|gate| gate.believed_at()).or(one.papers().in_at)),
            JobGroup::GateOut(number) => self.containers.get(number).and_then(|one| Some(one.papers().pickup?.at)),
            _ => None,
        };
        Ok(of_truck.unwrap_or_else(|| self.present()))
    }

    /// Before the record follows it. `was` is its box.
    pub(super) fn note_lift(&mut self, job: &Job, was: &ContainerRecord, made: Made) -> Result<()> {
        let kind = match job.kind {
            JobKind::Receive if was.papers().discharge.is_some() => LiftKind::Discharge,
            JobKind::Receive => LiftKind::Receive,
            JobKind::Relocate => LiftKind::Relocate,
            JobKind::Load => LiftKind::Load,
            JobKind::Deliver => LiftKind::Deliver,
            JobKind::Gantry => return Ok(()),
        };
        let own = &self.block(&job.block)?.record.layout;
        let last_block = job.to_block.as_ref().unwrap_or(&job.block);
        let last = &self.block(last_block)?.record.layout;
        let mut busy_s = own.costs.busy_s(made.crane, made.lift().as_slice());
        if let Some((crane, to)) = made.other_crane.zip(made.to) {
            busy_s += last.costs.busy_s(crane, &[Lift::Receive { id: 0, to }]);
        }
        let needed_s = if kind == LiftKind::Relocate { 0.0 } else { last.costs.rehandle_s };
        let has_waited = own.confirm_jobs && matches!(kind, LiftKind::Receive | LiftKind::Deliver);
        let lifted = Lifted {
            block: job.block.clone(),
            crane_bay: Some(made.crane),
            from: made.from,
            to: made.to.map(|slot| Destination { slot, block: job.to_block.clone() }),
            label: made.to.or(made.from).map(|slot| last.label(last_block, slot, was.cargo.length)),
            needed_s,
            avoidable_s: busy_s - needed_s,
            waited_s: has_waited.then(|| (self.now - job.issued_at).as_seconds_f64().max(0.0)),
            is_restack: matches!(job.group, JobGroup::Restack(_)),
            ..Lifted::of(job.id, self.time_of_lift(job)?, kind, was)
        };
        self.pending.done.lifts.push(LiftOfBox { lifted, record: was.clone(), is_late: false });
        Ok(())
    }
}
