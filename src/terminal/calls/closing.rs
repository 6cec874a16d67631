//! The end of a call: cancelled, or with its last box aboard.

use crate::forecast::{Conduct, PastCall};
use crate::terminal::{CallStatus, ContainerRecord, EventKind, LoadedCall, Progress, Result, Terminal, Whereabouts};
use std::collections::BTreeMap;

impl Terminal {
    /// The call's boxes stay where they are, with no call, until they are rolled or taken out. Gives their number.
    pub fn cancel_call(&mut self, id: &str) -> Result<usize> {
        if self.call(id)?.record.status == CallStatus::Cancelled {
            return Ok(0);
        }
        self.open_call(id)?;
        self.log_call(id, EventKind::CallCancelled {});
        self.close(id, CallStatus::Cancelled)
    }

    /// Closes a call that only discharges.
    pub fn close_discharged(&mut self, id: &str) -> Result<()> {
        self.close(id, CallStatus::Loaded)?;
        self.log_call(id, EventKind::CallDischarged {});
        Ok(())
    }

    /// With its last box aboard.
    pub(in crate::terminal) fn close_loaded(&mut self, id: &str, progress: Progress) -> Result<()> {
        let past = self.past_call(id)?;
        self.close(id, CallStatus::Loaded)?;
        self.log_call(id, EventKind::CallLoaded { boxes: progress.aboard as usize, relocations: progress.relocations });
        self.pending.done.loaded_calls.push(LoadedCall { id: id.into(), past, progress });
        Ok(())
    }

    /// The boxes that are aboard leave, and the others stay with no call. Gives how many stay.
    pub(in crate::terminal) fn close(&mut self, id: &str, status: CallStatus) -> Result<usize> {
        let call = self.call_mut(id)?;
        (call.record.status, call.record.loading, call.stow_plan) = (status, None, None);
        self.drop_jobs(|job| job.group.call().is_some_and(|call| call == id))?;
        let is_aboard =
            |record: &ContainerRecord| record.whereabouts == Whereabouts::Ship && record.call.as_deref() == Some(id);
        self.pending
            .done
            .departed
            .extend(self.containers.extract_if(.., |_, record| is_aboard(record)).map(|(number, _)| number));
        let left: Vec<_> = self.containers_of(id).cloned().collect();
        left.iter().for_each(|container| self.strand(container));
        Ok(left.len())
    }

    /// The call as its service's history will keep it, unless no truck came.
    pub fn past_call(&self, id: &str) -> Result<Option<PastCall>> {
        let call = self.call(id)?;
        let mut arrivals = BTreeMap::new();
        for container in self.containers_of(id) {
            if let Some((gate, booking)) = container.gate.zip(call.booking_of(container)) {
                arrivals.insert((gate.arrival_no, booking.entry), booking.terms.remembered(gate.believed_at()));
            }
        }
        let tally = call.record.tally;
        let conduct = Conduct { no_shows: tally.conduct.no_shows + f64::from(tally.due), ..tally.conduct };
        Ok((tally.arrivals > 0).then(|| PastCall { arrivals: arrivals.into_values().collect(), conduct }))
    }
}
