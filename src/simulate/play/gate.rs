//! A truck at the gate.

use std::time::Instant;

use super::Stopped;
use super::terminal::{Received, Terminal};
use crate::forecast::hours;
use crate::planner::spread::{self, Offer};
use crate::planner::{Answer, Incoming, NoRoom, Situation};
use crate::simulate::Arrival;
use crate::yard::{Cost, CraneRoute, Invalid, Purpose, Time, Unit};

impl<'a> Terminal<'a> {
    pub fn arrive(&mut self, arrival: &'a Arrival) -> Result<(), Stopped> {
        let at = arrival.arrived_at;
        let located = |why| Invalid(format!("the arrival at {at}: {why}"));
        let call = self.open(&arrival.call).map_err(located)?;
        let (boxes, lines) = self.count(call, arrival).map_err(located)?;

        let (started, mut refusal) = (Instant::now(), None);
        for block in self.preferred_blocks(&boxes, at) {
            let donors: Vec<usize> = lines.iter().map(|&line| self.draw_share(call, line, block)).collect();
            let now = self.sites[block].now.map_or(hours(at), |now| now.max(hours(at)));
            let situation = Situation { now: Some(now), ..self.situation(block) };
            match self.planner.receive(&situation, &self.sites[block].plan, &boxes, self.budget) {
                Ok(answer) => {
                    self.outcome.arrival_s.push(started.elapsed().as_secs_f64());
                    self.sites[block].now = Some(now);
                    self.set_down(block, boxes, answer, at).map_err(|why| Stopped::Foul { at, why })?;
                    let others = self.blocks().filter(|other| *other != block && donors.contains(other));
                    others.for_each(|other| self.settle(other));
                    self.outcome.blocking_after.push(self.sites.iter().map(|s| s.yard.loading_cost().blocking).sum());
                    return Ok(());
                }
                Err(NoRoom { id, .. }) => refusal = refusal.or(Some(id)),
            }
            lines.iter().zip(donors).for_each(|(&line, donor)| self.ledgers[call].lines[line].shares[donor] += 1);
        }
        let refused = refusal.and_then(|id| boxes.iter().find(|incoming| incoming.unit.id == id)).unwrap_or(&boxes[0]);
        let free_teu = self.sites.iter().map(|site| site.yard.free_teu()).sum();
        Err(Stopped::NoRoom { at, cargo: refused.unit.cargo, free_teu })
    }

    /// Enters the boxes in the call's ledger. With them comes the line of each one that was booked.
    fn count(&mut self, call: usize, arrival: &'a Arrival) -> Result<(Vec<Incoming>, Vec<usize>), Invalid> {
        let (ledger, reference) = (&mut self.ledgers[call], arrival.booking.as_deref());
        let (mut boxes, mut lines, mut remembered) = (Vec::new(), Vec::new(), None);
        for container in &arrival.containers {
            let line = reference.and_then(|name| ledger.best_line(name, container, |line| line.expected.due > 0));
            let nearest = line.or_else(|| ledger.best_line(reference?, container, |_| true));
            let entry = nearest.map(|line| &ledger.lines[line].entry);
            let unbooked =
                || Invalid("its booking is not made until later; state port, length_ft and weight_kg".into());
            let facts = container.facts(entry).ok_or_else(unbooked)?;
            remembered = remembered.or_else(|| entry?.remembered(arrival.arrived_at));
            ledger.conduct.record(line.and(entry).map(|entry| entry.weight_kg), facts.weight);
            if let Some(line) = line {
                ledger.lines[line].expected.record(hours(arrival.arrived_at), ledger.arrivals);
                lines.push(line);
            }
            let unit = Unit { id: self.boxes.len() as u32, cargo: facts.cargo, priority: ledger.priority(&facts) };
            boxes.push(Incoming { unit, booking: line.map(|line| ledger.booking_id(line)) });
            self.boxes.push(Received { number: container.number.as_deref(), call: ledger.index, facts });
        }
        ledger.remembered.extend(remembered);
        ledger.arrivals += 1;
        Ok((boxes, lines))
    }

    fn preferred_blocks(&self, boxes: &[Incoming], at: Time) -> Vec<usize> {
        if self.sites.len() == 1 {
            return vec![0];
        }
        let situations: Vec<Situation> = self.blocks().map(|block| self.situation(block)).collect();
        let offer = |block: usize| {
            let site = &self.sites[block];
            let backlog_s = spread::backlog_s(site.busy_until, hours(at));
            Offer { situation: &situations[block], plan: &site.plan, backlog_s }
        };
        spread::rank_blocks(&self.blocks().map(offer).collect::<Vec<_>>(), &vec![boxes; self.sites.len()])
    }

    /// Takes one box off the line's share in `block`, or off its largest if it has none there, and says whose it was.
    fn draw_share(&mut self, call: usize, line: usize, block: usize) -> usize {
        let shares = &mut self.ledgers[call].lines[line].shares;
        let largest = || (0..shares.len()).max_by_key(|&other| shares[other]).unwrap_or(block);
        let donor = if shares[block] > 0 { block } else { largest() };
        shares[donor] -= 1;
        donor
    }

    /// Carries the answer out, believing none of it.
    fn set_down(&mut self, block: usize, mut boxes: Vec<Incoming>, answer: Answer, at: Time) -> Result<(), String> {
        let site = &mut self.sites[block];
        let route = CraneRoute::through(site.yard.crane, answer.placements.iter().map(|placement| placement.slot.bay));
        for placement in &answer.placements {
            let slot = placement.slot;
            let waiting = boxes.iter().position(|incoming| incoming.unit.id == placement.id);
            let unit = boxes.swap_remove(waiting.ok_or("it places a box that did not come")?).unit;
            let stack = site.yard.stack_at(slot.spot()).filter(|&stack| site.yard.next_slot(stack) == slot);
            let stack = stack.ok_or_else(|| format!("{slot} is not the top of a stack"))?;
            if let Some(objection) = site.yard.objection(unit.cargo, stack, Purpose::Receive) {
                return Err(format!("at {slot}, {objection}"));
            }
            site.yard.put(stack, unit);
        }
        if !boxes.is_empty() {
            return Err("it leaves a box on the truck".into());
        }
        let (lifts, gate_bays, costs) = (answer.placements.len(), route.distance_bays, site.yard.block().costs);
        site.busy_until = Some(spread::busy_until(site.busy_until, hours(at), lifts, gate_bays, &costs));
        (site.yard.crane, site.plan) = (route.end(), answer.plan);
        self.charge(block, Cost { gate_bays, ..Cost::default() });
        Ok(())
    }
}
