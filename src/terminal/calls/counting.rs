//! Counts that follow from a call's bookings and boxes: what has come, what is due, and to which block.

use std::collections::BTreeSet;

use crate::forecast::{Conduct, Window, time_of};
use crate::planner::blocks::divide;
use crate::planner::{Booking, Situation};
use crate::terminal::{BookingRecord, CallState, CallStatus, Result, Terminal};
use crate::yard::{Time, Weight};

impl CallState {
    /// Counts a box of this call against `entry`. `gate` is the time and the number of its arrival, if it had one.
    pub(in crate::terminal) fn count_in(
        &mut self,
        entry: Option<u32>,
        weight: Option<Weight>,
        gate: Option<(Time, u64)>,
    ) {
        let booking = entry.and_then(|entry| self.entry(entry)).map(|index| &mut self.bookings[index]);
        self.record.tally.boxes += 1;
        let booked = booking.as_ref().filter(|booking| booking.room() > 0);
        if let Some(weight) = weight.filter(|_| gate.is_some()) {
            self.record.tally.conduct.record(booked.map(|booking| booking.terms.weight_kg), weight);
        }
        if let Some(booking) = booking {
            // Stock came before the first arrival, and to the forecast it came on time.
            let departs_at = self.record.departs_at;
            let window = Window::booked(booking.terms.expected_at, booking.terms.expected_until, departs_at);
            let (at, arrival_no) = gate.unwrap_or((time_of(window.from).unwrap_or(departs_at), 0));
            booking.count_in(at, arrival_no);
        }
    }

    /// Brings the totals up to date.
    pub(in crate::terminal) fn add_up(&mut self) {
        let tally = &mut self.record.tally;
        (tally.booked, tally.due, tally.conduct.no_shows) = (0, 0, 0.0);
        for booking in &mut self.bookings {
            booking.no_shows = booking.no_shows.min(booking.room());
            tally.booked += booking.terms.count;
            tally.due += booking.due();
            tally.conduct.no_shows += f64::from(booking.no_shows);
        }
    }

    /// Brings the shares down to what is due. Returns the blocks whose share fell.
    pub(in crate::terminal) fn trim_shares(&mut self) -> Vec<String> {
        let (mut lighter, blocks) = (Vec::new(), &self.record.blocks);
        for booking in &mut self.bookings {
            booking.pin.take_if(|pin| !blocks.contains(&pin.block));
            let mut left = booking.due();
            for (block, share) in &mut booking.shares {
                let is_wanted = blocks.contains(block) && booking.pin.as_ref().is_none_or(|pin| pin.block == *block);
                let kept = if is_wanted { left.min(*share) } else { 0 };
                lighter.extend((kept < *share).then(|| block.clone()));
                (*share, left) = (kept, left - kept);
            }
            booking.shares.retain(|_, share| *share > 0);
        }
        lighter
    }
}

impl Terminal {
    /// Counts again each open call that has changed.
    pub(in crate::terminal) fn recount(&mut self) -> Result<()> {
        for id in std::mem::take(&mut self.pending.uncounted) {
            let Some(call) = self.calls.get_mut(&id).filter(|call| call.record.status == CallStatus::Open) else {
                continue;
            };
            call.forecast = None;
            call.bookings.iter_mut().for_each(|booking| booking.came = None);
            (call.record.tally.boxes, call.record.tally.conduct) = (0, Conduct::default());
            let mut boxes: Vec<_> =
                self.containers.values_mut().filter(|record| record.call.as_ref() == Some(&id)).collect();
            boxes.sort_by_key(|container| container.gate.map(|gate| gate.arrival_no));
            let strays =
                boxes.iter().map(|container| &container.block).filter(|block| !call.record.blocks.contains(block));
            call.record.stray_blocks = Vec::from_iter(strays.cloned().collect::<BTreeSet<_>>());
            for container in boxes {
                if call.booking_of(container).is_none_or(|booking| booking.terms.cargo.length != container.cargo.length)
                {
                    container.entry = None;
                }
                call.count_in(
                    container.entry,
                    container.weight_kg,
                    container.gate.map(|gate| (gate.believed_at(), gate.arrival_no)),
                );
            }
            call.add_up();
            call.trim_shares();
            self.share_out(&id)?;
            self.note_first_forecasts(&id)?;
        }
        Ok(())
    }

    /// Gives a block to each box that is due and has none.
    fn share_out(&mut self, id: &str) -> Result<()> {
        let call = self.call(id)?;
        let blocks = &call.record.blocks;
        let unshared = |booking: &BookingRecord| booking.due() - booking.shares.values().sum::<u32>();
        let (mut given, mut free): (Vec<(usize, String, u32)>, Vec<usize>) = (Vec::new(), Vec::new());
        for (index, booking) in call.bookings.iter().enumerate().filter(|(_, booking)| unshared(booking) > 0) {
            match (&booking.pin, &blocks[..]) {
                (Some(pin), _) => given.push((index, pin.block.clone(), unshared(booking))),
                (None, [only]) => given.push((index, only.clone(), unshared(booking))),
                (None, _) => free.push(index),
            }
        }
        if !free.is_empty() {
            let situations = blocks.iter().map(|block| self.situation(block)).collect::<Result<Vec<Situation>>>()?;
            let loose = |&index: &usize| call.booking_for(&call.bookings[index], None, unshared(&call.bookings[index]));
            let bookings: Vec<Booking> = free.iter().map(loose).collect();
            let division = divide(&situations.iter().collect::<Vec<_>>(), &bookings);
            for (index, shares) in free.into_iter().zip(division) {
                given.extend(blocks.iter().zip(shares).map(|(block, share)| (index, block.clone(), share)));
            }
        }
        if let Some(call) = self.calls.get_mut(id) {
            for (index, block, share) in given.into_iter().filter(|&(_, _, share)| share > 0) {
                *call.bookings[index].shares.entry(block).or_default() += share;
            }
        }
        Ok(())
    }

    /// Keeps the first forecast of each new booking, to compare with what really comes.
    fn note_first_forecasts(&mut self, id: &str) -> Result<()> {
        let call = self.call(id)?;
        let is_new =
            |booking: &BookingRecord| booking.forecast_at.is_none() && booking.came.is_none() && booking.due() > 0;
        let sequence = if call.bookings.iter().any(is_new) { self.forecast(call).sequence() } else { Vec::new() };
        if let Some(call) = self.calls.get_mut(id) {
            for coming in sequence {
                let booking = &mut call.bookings[coming.booking as usize];
                if is_new(booking) {
                    booking.forecast_at = time_of(coming.at);
                }
            }
        }
        Ok(())
    }
}
