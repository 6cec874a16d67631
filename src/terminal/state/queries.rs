//! Which boxes and jobs are where.

use std::collections::HashSet;

use chrono::TimeDelta;

use crate::terminal::{Code, ContainerRecord, Job, JobKind, Result, Terminal, Whereabouts};
use crate::yard::{ContainerNumber, Length, Time};

/// A block whose clock is further than this from the wall's is replaying the past.
const LIVE: TimeDelta = TimeDelta::days(2);

impl Terminal {
    /// The time to plan a block with, where a request states none.
    pub fn present_in(&self, block: &str) -> Result<Time> {
        Ok(self.present_by(self.block(block)?.record.clock))
    }

    /// The same for all the blocks in hand.
    pub fn present(&self) -> Time {
        self.present_by(self.blocks.values().filter_map(|block| block.record.clock).max())
    }

    fn present_by(&self, clock: Option<Time>) -> Time {
        clock.filter(|&clock| (clock - self.now).abs() > LIVE).unwrap_or(self.now)
    }

    fn is_followed(&self, block: &str) -> bool {
        self.blocks.get(block).is_some_and(|block| block.record.layout.following)
    }

    /// Refuses to order a move in a block that another system runs.
    pub(in crate::terminal) fn check_in_charge(&self, block: &str) -> Result<()> {
        if !self.is_followed(block) {
            return Ok(());
        }
        let detail = format!("another system runs block {block}; report what it does there, or take the block live");
        Err(Code::InUse.because(detail).see("POST /moves"))
    }

    /// Those of the blocks that no other system runs. Fails if that leaves none of them.
    pub(in crate::terminal) fn in_charge_among<'a>(&self, blocks: &'a [String]) -> Result<Vec<&'a String>> {
        let own = Vec::from_iter(blocks.iter().filter(|block| !self.is_followed(block)));
        if own.is_empty() && !blocks.is_empty() {
            let detail =
                format!("another system runs blocks {}; let it choose the slot, or take one live", blocks.join(", "));
            return Err(Code::NoRoom.because(detail).see("POST /moves"));
        }
        Ok(own)
    }

    /// Those that stand there.
    pub fn containers_in<'a>(&'a self, block: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers.values().filter(move |container| container.block == block && container.stands())
    }

    /// Those that stand there, and those that wait on trucks for its crane.
    pub(in crate::terminal) fn in_or_at<'a>(&'a self, block: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers.values().filter(move |one| one.block == block && one.whereabouts != Whereabouts::Ship)
    }

    /// Wherever they are.
    pub fn containers_of<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers.values().filter(move |container| container.call.as_deref() == Some(call))
    }

    pub(in crate::terminal) fn aboard<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers_of(call).filter(|record| record.whereabouts == Whereabouts::Ship)
    }

    /// Those aboard, and those that a crane is taking there.
    pub(in crate::terminal) fn bound_for_the_ship<'a>(&'a self, call: &'a str) -> Vec<&'a ContainerRecord> {
        let in_hand = self.open_jobs().filter(|job| job.loads_for(call) && job.is_in_hand());
        let in_hand = in_hand.filter_map(|job| self.containers.get(&job.container));
        self.aboard(call).chain(in_hand.filter(|record| record.call.as_deref() == Some(call))).collect()
    }

    /// The call's boxes that are not bound for the ship, about to leave by the gate, or held.
    pub(in crate::terminal) fn to_load<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        let is_leaving = |job: &&Job| job.kind == JobKind::Deliver || (job.kind == JobKind::Load && job.is_in_hand());
        let leaving: HashSet<_> = self.open_jobs().filter(is_leaving).map(|job| &job.container).collect();
        self.containers_of(call)
            .filter(move |record| record.whereabouts != Whereabouts::Ship && !leaving.contains(&record.number))
            .filter(|record| !record.is_held())
    }

    /// The call's boxes that a hold keeps ashore.
    pub(in crate::terminal) fn held<'a>(&'a self, call: &'a str) -> impl Iterator<Item = &'a ContainerRecord> {
        self.containers_of(call).filter(|record| record.is_held() && record.whereabouts != Whereabouts::Ship)
    }

    pub(in crate::terminal) fn with_length<'a>(&self, number: &'a ContainerNumber) -> (&'a ContainerNumber, Length) {
        (number, self.containers.get(number).map_or(Length::Twenty, |record| record.cargo.length))
    }

    pub fn open_jobs(&self) -> impl Iterator<Item = &Job> {
        self.blocks.values().flat_map(|block| block.jobs.iter())
    }

    pub(in crate::terminal) fn customer_of(&self, record: &ContainerRecord) -> Option<String> {
        let booked = || self.calls.get(record.call.as_ref()?)?.booking_of(record)?.terms.customer.clone();
        booked().or_else(|| record.customer.clone())
    }
}
