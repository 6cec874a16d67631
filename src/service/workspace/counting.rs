//! Counts that follow from a call's bookings and boxes: what has come, what is due, and to which block.

use chrono::DateTime;

use super::{CallState, Workspace};
use crate::forecast::{Conduct, Hours, Window};
use crate::planner::{Booking, Situation, spread};
use crate::service::Result;
use crate::store::bookings::BookingRecord;
use crate::store::calls::CallStatus;
use crate::store::containers::ContainerRecord;
use crate::yard::Time;

pub fn time_of(hours: Hours) -> Option<Time> {
    DateTime::from_timestamp((hours * 3600.0).round() as i64, 0)
}

impl CallState {
    /// Counts a box of this call that is in the yard.
    pub fn count_in(&mut self, container: &ContainerRecord) {
        let booking = container.entry.and_then(|entry| self.entry(entry)).map(|index| &mut self.bookings[index]);
        self.record.tally.boxes += 1;
        let Some(gate) = container.gate else {
            // Stock came before the first arrival, and to the forecast it came on time.
            let departs_at = self.record.departs_at;
            if let Some(booking) = booking {
                let window = Window::booked(booking.terms.expected_at, booking.terms.expected_until, departs_at);
                booking.count_in(time_of(window.from).unwrap_or(departs_at), 0);
            }
            return;
        };
        let booked = booking.as_ref().filter(|booking| booking.arrived() < booking.terms.count);
        if let Some(weight) = container.weight_kg {
            self.record.tally.conduct.record(booked.map(|booking| booking.terms.weight_kg), weight);
        }
        if let Some(booking) = booking {
            booking.count_in(gate.at, gate.turn);
            let taken_from = booking.shares.get_mut(&container.block).filter(|share| **share > 0);
            taken_from.into_iter().for_each(|share| *share -= 1);
        }
    }

    /// Brings the shares down to what is due, and the totals up to date. Returns the blocks whose share fell.
    pub fn add_up(&mut self) -> Vec<String> {
        let (mut lighter, blocks, tally) = (Vec::new(), &self.record.blocks, &mut self.record.tally);
        (tally.booked, tally.due, tally.conduct.no_shows) = (0, 0, 0.0);
        for booking in &mut self.bookings {
            booking.no_shows = booking.no_shows.min(booking.terms.count.saturating_sub(booking.arrived()));
            booking.pin.take_if(|pin| !blocks.contains(&pin.block));
            let mut left = booking.due();
            for (block, share) in &mut booking.shares {
                let is_wanted = blocks.contains(block) && booking.pin.as_ref().is_none_or(|pin| pin.block == *block);
                let kept = if is_wanted { left.min(*share) } else { 0 };
                lighter.extend((kept < *share).then(|| block.clone()));
                (*share, left) = (kept, left - kept);
            }
            booking.shares.retain(|_, share| *share > 0);
            tally.booked += booking.terms.count;
            tally.due += booking.due();
            tally.conduct.no_shows += f64::from(booking.no_shows);
        }
        lighter
    }
}

impl Workspace {
    /// Counts again each open call that has changed.
    pub fn recount(&mut self) -> Result<()> {
        for id in std::mem::take(&mut self.uncounted) {
            let Some(call) = self.calls.get_mut(&id).filter(|call| call.record.status == CallStatus::Open) else {
                continue;
            };
            let shares: Vec<_> = call.bookings.iter_mut().map(|booking| std::mem::take(&mut booking.shares)).collect();
            call.bookings.iter_mut().for_each(|booking| booking.came = None);
            (call.record.tally.boxes, call.record.tally.conduct) = (0, Conduct::default());
            let mut boxes: Vec<_> =
                self.containers.values().filter(|record| record.call.as_ref() == Some(&id)).collect();
            boxes.sort_by_key(|container| container.gate.map(|gate| gate.turn));
            boxes.into_iter().for_each(|container| call.count_in(container));
            call.bookings.iter_mut().zip(shares).for_each(|(booking, shares)| booking.shares = shares);
            call.add_up();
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
            let situations = blocks.iter().map(|block| self.situation_of(block)).collect::<Result<Vec<Situation>>>()?;
            let loose = |&index: &usize| call.for_planner(&call.bookings[index], None, unshared(&call.bookings[index]));
            let bookings: Vec<Booking> = free.iter().map(loose).collect();
            let division = spread::divide(&situations.iter().collect::<Vec<_>>(), &bookings);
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
