//! An arrival that was posted by mistake, or with wrong facts.

use super::arrival::Placement;
use crate::terminal::state::container::GateIn;
use crate::terminal::{Arrival, Code, ContainerRecord, EventKind, JobGroup, Known, Patch, Result, Terminal, Truck};

impl Terminal {
    /// Withdraws an arrival that was posted by mistake: its boxes were never there. Gives warnings.
    pub fn void_arrival(&mut self, arrival: &Arrival) -> Result<Vec<String>> {
        let is_own = |record: &&ContainerRecord| record.gate.is_some_and(|gate| gate.arrival == arrival.id);
        let mut own: Vec<ContainerRecord> = self.containers.values().filter(is_own).cloned().collect();
        if own.iter().filter(|record| record.check_ashore().is_ok()).count() < arrival.placements.len() {
            return Err(
                Code::Overtaken.because("a box of this arrival has left the yard; take out the others one by one")
            );
        }
        // From the top down, so that the arrival's own boxes are not reported as lowered.
        own.sort_by_key(|record| std::cmp::Reverse(record.slot.tier));
        let mut warnings = Vec::new();
        for was in &own {
            let struck = self.strike(&was.number, &mut warnings)?;
            self.log_container(&struck, EventKind::Voided { arrival: arrival.id, from: struck.slot });
        }
        if let Some(call) = self.calls.get_mut(&arrival.call) {
            call.record.tally.withdrawn += 1;
        }
        // A mistyped time must not leave the block's clock in the future.
        if self.blocks.get(&arrival.block).is_some_and(|block| block.record.clock == Some(arrival.arrived_at)) {
            let latest = self
                .in_or_at(&arrival.block)
                .filter_map(|record| record.gate.filter(|gate| gate.counted_at.is_none()))
                .map(|gate| gate.at)
                .max();
            let record = &mut self.block_mut(&arrival.block)?.record;
            (record.clock, record.busy_until) = (latest, None);
        }
        Ok(warnings)
    }

    /// Withdraws `old`, and gives its slot to the box on the `truck`. The box stays where it was put, whatever it turns
    /// out to be. `None` if they say the same.
    pub fn replace_arrival(&mut self, old: &Arrival, truck: &Truck, known: &Known) -> Result<Option<Arrival>> {
        let is_own = |record: &&ContainerRecord| record.gate.is_some_and(|gate| gate.arrival == old.id);
        let gone =
            || Code::Overtaken.because("the box of this arrival has left the yard, so nothing is left to correct");
        let (was, declared) = (self.containers.values().find(is_own).ok_or_else(gone)?.clone(), &truck.boxes[0]);
        was.check_ashore()?;
        if declared.number != was.number {
            self.check_absent(known, &declared.number)?;
        }
        let (call, mut warnings) = (self.named_call(&truck.call)?, Vec::new());
        let booking = declared.booking.as_deref().map(|named| call.spelt(named).unwrap_or(named).to_owned());
        let is_rebooked = was.call.as_ref() != Some(&truck.call) || (booking.is_some() && booking != was.booking);
        // Its port and weight came from its booking.
        let terms = call
            .best_entry(declared, |entry| entry.room())
            .filter(|_| is_rebooked)
            .map(|index| &call.bookings[index].terms);
        let verified = known.weights.get(&declared.number).and_then(|verified| verified.weight_kg);
        let patch = Patch {
            weight_kg: verified.or(terms.map(|terms| terms.weight_kg)),
            port: terms.map(|terms| terms.port.clone()),
            call: Some(truck.call.clone()),
            booking: booking.filter(|_| is_rebooked),
            stated: declared.stated,
            ..Patch::default()
        };
        let is_amended = self.amend_container(&was, &patch, &mut warnings)?;
        if !is_amended && (&declared.number, truck.at) == (&was.number, old.arrived_at) {
            return Ok(None);
        }

        let was = self.containers.remove(&was.number).ok_or_else(gone)?;
        let gate = was.gate.map(|gate| GateIn { arrival: truck.id, at: truck.at, ..gate });
        let now = ContainerRecord { number: declared.number.clone(), gate, ..was.clone() };
        for job in self.jobs_mut(&was.block)?.iter_mut().filter(|job| job.container == was.number) {
            job.container = now.number.clone();
            if let JobGroup::Receive(number) | JobGroup::GateOut(number) = &mut job.group {
                *number = now.number.clone();
            }
        }
        let (slot, label) =
            (now.slot, self.block(&now.block)?.record.layout.label(&now.block, now.slot, now.cargo.length));
        let cargo = Some(now.cargo);
        let placement = Placement { container: now.number.clone(), slot, label, cargo, ..old.placements[0].clone() };
        self.log_container(&was, EventKind::Voided { arrival: old.id, from: slot });
        if let Some((port, weight_kg)) = now.port.clone().zip(now.weight_kg) {
            let (label, reason, booking) = (placement.label.clone(), placement.reason.clone(), now.booking.clone());
            let (arrival, arrived_at, length_ft) = (truck.id, truck.at, now.cargo.length);
            self.log_container(
                &now,
                EventKind::Arrived {
                    arrival,
                    arrived_at,
                    booking,
                    port,
                    weight_kg,
                    length_ft,
                    to: slot,
                    label,
                    reason,
                },
            );
        }
        self.touch_call(&truck.call);
        self.containers.insert(now.number.clone(), now.clone());
        Ok(Some(Arrival {
            id: truck.id,
            call: truck.call.clone(),
            version: self.block(&now.block)?.record.version,
            block: now.block,
            booking: now.booking,
            truck: truck.plate.clone().or(old.truck.clone()),
            arrived_at: truck.at,
            placements: vec![placement],
            warnings,
            ..old.clone()
        }))
    }
}
