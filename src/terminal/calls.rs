//! Registering, changing and cancelling vessel calls.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::events::CallDetail;
use super::{
    CallRecord, CallState, CallStatus, Code, ContainerRecord, EventKind, Failure, Reach, Result, Terminal, Terms,
};
use crate::forecast::{Conduct, Habits, PastCall};
use crate::yard::{Port, quoted};

impl CallRecord {
    /// Refuses a port that the vessel does not visit.
    pub fn check_port(&self, port: &Port) -> Result<()> {
        let ports = &self.rotation.ports;
        if ports.contains(port) {
            return Ok(());
        }
        let rotation = ports.iter().map(Port::as_str).collect::<Vec<_>>().join(", ");
        let detail = format!("{port} is not among the call's ports ({rotation}); correct it, or add it to the call");
        Err(Code::UnknownReference.because(detail).at("port"))
    }
}

impl Terminal {
    /// A call that is there keeps its serial and its counts, and with no `bookings` those too.
    pub fn put_call(
        &mut self,
        mut record: CallRecord,
        habits: Arc<Habits>,
        bookings: Option<Vec<Terms>>,
    ) -> Result<()> {
        let (id, old_orders) = (record.id.clone(), self.call_orders());
        let old = self.calls.contains_key(&id).then(|| self.open_call(&id)).transpose()?.map(|old| old.record.clone());
        if let Some(old) = &old {
            (record.serial, record.revision, record.tally, record.loading) =
                (old.serial, old.revision, old.tally, old.loading.clone());
            record.stray_blocks =
                old.stray_blocks.iter().filter(|block| !record.blocks.contains(block)).cloned().collect();
        }
        let loading = |call: &CallRecord| (call.rotation.clone(), call.loading_order, call.quay_cranes);
        if old.as_ref() != Some(&record) {
            self.touch_call(&id);
            let (bookings, stow_plan) =
                self.calls.remove(&id).map(|call| (call.bookings, call.stow_plan)).unwrap_or_default();
            self.calls
                .insert(id.clone(), CallState { record: record.clone(), bookings, habits, forecast: None, stow_plan });
            self.touch_call(&id);
            if old.as_ref().is_none_or(|old| loading(old) != loading(&record)) || self.call_orders() != old_orders {
                self.pending.done.to_replan.extend(record.blocks.iter().cloned());
            }
            let CallRecord {
                vessel, voyage, service, departs_at, blocks, rotation, loading_order, quay_cranes, ..
            } = record;
            let (loading_order, quay_cranes) = (Some(loading_order), Some(quay_cranes));
            let kind = if old.is_some() { EventKind::CallUpdated } else { EventKind::CallRegistered };
            self.log_call(
                &id,
                kind(CallDetail { vessel, voyage, service, departs_at, blocks, rotation, loading_order, quay_cranes }),
            );
        }
        if let Some(terms) = bookings {
            self.replace_bookings(&id, terms, Reach::WholeCall)?;
        }
        self.check_call(&id)
    }

    /// The call's boxes stay where they are, with no call, until they are rolled or taken out. Gives their number.
    pub fn cancel_call(&mut self, id: &str) -> Result<usize> {
        if self.call(id)?.record.status == CallStatus::Cancelled {
            return Ok(0);
        }
        self.open_call(id)?;
        self.log_call(id, EventKind::CallCancelled {});
        self.close(id, CallStatus::Cancelled)
    }

    pub(super) fn strand(&mut self, container: &ContainerRecord) {
        self.log_container(container, EventKind::Stranded {});
        let stranded =
            ContainerRecord { call: None, entry: None, customer: self.customer_of(container), ..container.clone() };
        self.containers.insert(container.number.clone(), stranded);
    }

    /// Refuses a call that does not use the block.
    pub(super) fn check_uses(&self, call: &str, block: &str) -> Result<()> {
        if self.named_call(call)?.record.blocks.iter().any(|own| own == block) {
            return Ok(());
        }
        let detail = format!("call {} does not use block {block}; add it to the call's blocks", quoted(call));
        Err(Failure::invalid("call", detail))
    }

    /// Refuses a call that names what is not there, or leaves behind a box or a booking.
    fn check_call(&self, id: &str) -> Result<()> {
        let call = self.call(id)?;
        let (blocks, ports) = (&call.record.blocks, &call.record.rotation.ports);
        for (index, block) in blocks.iter().enumerate() {
            if !self.blocks.contains_key(block) {
                let detail = format!("there is no block {}; create it first", quoted(block));
                return Err(Code::UnknownReference
                    .because(detail)
                    .see("PUT /blocks/{block}")
                    .at(format!("blocks[{index}]")));
            }
        }
        for container in self.containers_of(id) {
            let number = &container.number;
            if call.record.all_blocks().all(|block| *block != container.block) {
                let detail = format!("{number} stands in block {}; keep the block, or move the box", container.block);
                return Err(Code::BoxesInTheWay.because(detail).at("blocks"));
            }
            if let Some(port) = container.port.as_ref().filter(|port| !ports.contains(port)) {
                let detail = format!("{number} is in the yard for {port}; keep the port, or change or roll the box");
                return Err(Code::InUse.because(detail).at("ports"));
            }
        }
        if let Some(booking) = call.bookings.iter().find(|booking| !ports.contains(&booking.terms.port)) {
            let (reference, port) = (quoted(&booking.terms.reference), &booking.terms.port);
            let detail = format!("booking {reference} is for {port}; keep the port, or amend or cancel the booking");
            return Err(Code::InUse.because(detail).at("ports"));
        }
        Ok(())
    }

    /// Each block's calls, in the order in which they load.
    fn call_orders(&self) -> Vec<Vec<String>> {
        let order = |block: &String| self.calls_in(block).iter().map(|call| call.record.id.clone()).collect();
        self.blocks.keys().map(order).collect()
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
