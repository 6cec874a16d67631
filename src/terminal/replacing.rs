//! An arrival of one box that was reported wrongly. The box stays where it was put, whatever it turns out to be.

use super::arrival::Placement;
use super::records::GateIn;
use super::{Arrival, Code, ContainerRecord, Errand, EventKind, Known, Patch, Result, Terminal, Truck};

impl Terminal {
    /// Withdraws `old`, and gives its slot to the box on the `truck`. `None` if they say the same.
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
            is_harmless: false,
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
            if let Errand::Receive(number) | Errand::GateOut(number) = &mut job.errand {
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
