//! Registering and changing vessel calls.

use std::sync::Arc;

use crate::forecast::Habits;
use crate::terminal::limits::{BOXES_PER_CALL, ENTRIES_PER_CALL, OPEN_CALLS_PER_BLOCK, within};
use crate::terminal::state::events::CallDetail;
use crate::terminal::{CallRecord, CallState, Code, EventKind, Failure, Reach, Result, Terminal, Terms};
use crate::yard::quoted;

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
            let is_reordered =
                old.as_ref().is_none_or(|old| loading(old) != loading(&record)) || self.call_orders() != old_orders;
            if is_reordered && record.loads() {
                self.pending.done.to_replan.extend(record.blocks.iter().cloned());
            }
            let CallRecord {
                vessel,
                voyage,
                service,
                departs_at,
                blocks,
                discharge_blocks,
                rotation,
                loading_order,
                quay_cranes,
                ..
            } = record;
            let (loading_order, quay_cranes) = (Some(loading_order), Some(quay_cranes));
            let kind = if old.is_some() { EventKind::CallUpdated } else { EventKind::CallRegistered };
            self.log_call(
                &id,
                kind(CallDetail {
                    vessel,
                    voyage,
                    service,
                    departs_at,
                    blocks,
                    discharge_blocks,
                    rotation,
                    loading_order,
                    quay_cranes,
                }),
            );
        }
        if let Some(terms) = bookings {
            self.replace_bookings(&id, terms, Reach::WholeCall)?;
        }
        self.check_call(&id)
    }

    /// Refuses a call that names what is not there, or leaves behind a box or a booking.
    fn check_call(&self, id: &str) -> Result<()> {
        let call = self.call(id)?;
        let (blocks, ports) = (&call.record.blocks, &call.record.rotation.ports);
        for (index, block) in blocks.iter().enumerate() {
            if !self.blocks.contains_key(block) {
                return Err(Failure::no_such_block(block).at(format!("blocks[{index}]")));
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

    /// Refuses a call that has grown past its limits, before anything is planned for it.
    pub fn check_limits(&self, id: &str) -> Result<()> {
        let call = self.call(id)?;
        let boxes = call.bookings.iter().map(|booking| booking.terms.count as usize).sum();
        within("bookings", call.bookings.len(), 0, ENTRIES_PER_CALL, "entries in the call")?;
        within("bookings", boxes, 0, BOXES_PER_CALL, "boxes in the call")?;
        let most_calls = call.record.blocks.iter().map(|block| self.calls_in(block).len()).max().unwrap_or(0);
        within("blocks", most_calls, 0, OPEN_CALLS_PER_BLOCK, "open calls in one block")
    }
}
