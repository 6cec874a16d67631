//! A box that leaves by the gate.

use crate::planner::Budget;
use crate::terminal::loading::seating::{Seat, Seats};
use crate::terminal::{Code, ContainerRecord, JobGroup, Result, Terminal, WorkList};
use crate::yard::Quay;

impl Terminal {
    /// The moves that dig a box out for its truck. One that is still on its truck needs no crane.
    pub fn gate_out_moves(&self, was: &ContainerRecord, budget: &Budget) -> Result<WorkList> {
        self.check_can_leave(was)?;
        if !was.stands() {
            return Ok(WorkList::default());
        }
        let block = self.projected(&was.block, |_| false)?;
        let seats = Seats::from([(was.number.clone(), Seat::LAST)]);
        self.dig(was.call.as_deref(), &[&was.block], &[block], &seats, Quay { cranes: 0, step_s: None }, budget)
    }

    pub(in crate::terminal) fn check_can_leave(&self, was: &ContainerRecord) -> Result<()> {
        was.check_ashore()?;
        let number = &was.number;
        if self.open_jobs().any(|job| job.group == JobGroup::GateOut(number.clone())) {
            return Err(
                Code::InUse.because(format!("{number} has its gate-out already; see the jobs of block {}", was.block))
            );
        } else if self.open_jobs().any(|job| job.container == *number && job.is_in_hand() && job.takes_away()) {
            return Err(Code::InUse
                .because(format!("the crane is taking {number} to its ship; have it put the job back first")));
        }
        was.check_not_held()
    }

    /// Digs a box out, and takes it back through the gate.
    pub fn gate_out(&mut self, was: &ContainerRecord, budget: &Budget) -> Result<WorkList> {
        let mut work_list = self.gate_out_moves(was, budget)?;
        if !was.stands() {
            self.hand_over(was);
        }
        self.issue_moves(&JobGroup::GateOut(was.number.clone()), &mut work_list.moves)?;
        self.touch_block(&was.block);
        was.call.iter().for_each(|call| self.touch_call(call));
        Ok(work_list)
    }
}
