//! Records a move that another system has made. The ground is right, so only a move to nowhere is refused.

use chrono::TimeDelta;

use super::reported::{PastLifts, Reported};
use crate::terminal::{
    Code, ContainerRecord, Destination, EventKind, Failure, Job, JobGroup, JobKind, Known, LiftOfBox, Lifted, NewEvent,
    Progress, Result, SetDown, Terminal, Whereabouts,
};
use crate::yard::{ContainerNumber, LiftKind, Rates, Slot, Spot, Time, quoted};

/// A time further beyond both the wall clock and the yard's is a slip, and would make the box's later moves seem late.
const AHEAD: TimeDelta = TimeDelta::days(2);
/// The same for a block's first move, which may begin a replay in made-up years.
const FIRST_AHEAD: TimeDelta = TimeDelta::days(3650);

/// What became of a move.
#[derive(Debug, Clone)]
pub enum Followed {
    Recorded,
    /// It was there already.
    Repeated,
    /// It has changed nothing.
    Refused(Failure),
}

/// A move that can be recorded.
struct Checked<'a> {
    reported: &'a Reported,
    job: Job,
    /// For a box that comes in, or that the record lacks.
    newcomer: ContainerRecord,
}

impl Terminal {
    /// `past` gains the move. After an error the terminal must be dropped.
    pub fn follow(
        &mut self,
        reported: &Reported,
        past: &mut PastLifts,
        known: &Known,
        warnings: &mut Vec<String>,
    ) -> Result<Followed> {
        if past.include(reported) {
            return Ok(Followed::Repeated);
        }
        let number = reported.number();
        if known.in_yard.get(number).is_some_and(|there| !self.blocks.contains_key(&there.block)) {
            return Err(Failure::overtaken(number));
        }
        let mut doubts = Vec::new();
        let checked = match self.check_move(reported, known, &mut doubts) {
            Ok(checked) => checked,
            Err(failure) => return Ok(Followed::Refused(failure)),
        };
        if let Some(is_latest) = past.counted_elsewhere(reported)
            && let Some(followed) = self.redirect(reported, is_latest, warnings)?
        {
            return Ok(followed);
        }
        let is_late = past.overtake(reported) || self.stocked(reported).is_some_and(|was| reported.ends_at(was));
        let is_absent = !self.containers.contains_key(number);
        if reported.kind.brings_in() || (is_absent && !is_late) {
            warnings.append(&mut doubts);
        }
        if is_late || (is_absent && reported.kind.takes_away()) {
            self.note_only(checked, is_late, warnings)?;
        } else {
            self.make(checked, warnings)?;
        }
        if let Some(call) = reported.call.as_ref().filter(|_| reported.kind == LiftKind::Discharge) {
            let discharge = self.pending.done.lifts.last().map(|last| last.lifted.id);
            self.mark_listed(call, [number].into_iter(), discharge);
        }
        past.add(self.mark_followed(reported)?);
        if reported.kind == LiftKind::Load {
            self.close_with_last(number)?;
        }
        Ok(Followed::Recorded)
    }

    fn check_slot(&self, to: &SetDown) -> Result<()> {
        let unnamed = || Failure::invalid("block", "the slot has no block; give it");
        let id = to.block.as_ref().ok_or_else(unnamed)?;
        let layout = &self.blocks.get(id).ok_or_else(|| Failure::no_such_block(id).at("block"))?.record.layout;
        let has_tier = to.tier.is_none_or(|tier| (1..=layout.tiers).contains(&tier.0));
        if layout.contains(Spot { bay: to.bay, row: to.row }) && has_tier {
            return Ok(());
        }
        let size = format!("{} bays of 20 ft, {} rows and {} tiers", layout.bays, layout.rows, layout.tiers);
        Err(Code::InvalidValue
            .because(format!("the slot is outside block {}, which has {size}; correct one of them", quoted(id))))
    }

    fn check_move<'a>(
        &mut self,
        reported: &'a Reported,
        known: &Known,
        doubts: &mut Vec<String>,
    ) -> Result<Checked<'a>> {
        let number = reported.number();
        let clock = self.blocks.values().filter_map(|block| block.record.clock).max();
        if reported.at > clock.map_or(self.now + FIRST_AHEAD, |clock| clock.max(self.now) + AHEAD) {
            return Err(Failure::invalid("at", format!("the move of {number} lies in the future; correct its time")));
        }
        match (&reported.to, reported.kind.takes_away()) {
            (Some(to), false) => self.check_slot(to).map_err(|failure| failure.at("to"))?,
            (None, false) => {
                return Err(Failure::invalid("to", format!("nothing says where {number} went; give its slot")));
            }
            (Some(_), true) => {
                return Err(Failure::invalid("to", format!("{number} leaves the yard; give it no slot")));
            }
            (None, true) => {}
        }
        let kind = match reported.kind {
            LiftKind::Receive | LiftKind::Discharge => JobKind::Receive,
            LiftKind::Relocate => JobKind::Relocate,
            LiftKind::Load => JobKind::Load,
            LiftKind::Deliver => JobKind::Deliver,
        };
        let block = reported.to.as_ref().and_then(|to| to.block.clone()).unwrap_or_default();
        let job = self.job(&block, JobGroup::Receive(number.clone()), kind, number);
        let newcomer = ContainerRecord { block, ..self.newcomer(reported, job.id, known, doubts)? };
        Ok(Checked { reported, job, newcomer })
    }

    fn slot_for(&self, reported: &Reported, one: &ContainerRecord) -> Result<Option<Slot>> {
        let Some(SetDown { block: Some(block), bay, row, tier }) = reported.to.clone() else { return Ok(None) };
        let top = self.top_for(&ContainerRecord { block, ..one.clone() }, Spot { bay, row })?;
        Ok(Some(Slot { tier: tier.unwrap_or(top.tier), ..top }))
    }

    /// For a move that cannot change where its box is. Its lift counts, but nothing says where it began.
    fn note_only(
        &mut self,
        Checked { reported, job, newcomer }: Checked,
        is_late: bool,
        warnings: &mut Vec<String>,
    ) -> Result<()> {
        let number = reported.number();
        if !is_late {
            warnings.push(format!("{number} was not in the record, so the move that brought it is missing"));
        }
        if let Some(was) = &self.stocked(reported).cloned() {
            let ContainerRecord { block, slot, seen, whereabouts, .. } = was.clone();
            was.call.iter().for_each(|call| self.touch_call(call));
            self.take_in(
                ContainerRecord { block, slot, seen, whereabouts, ..newcomer.clone() },
                reported,
                job.id,
                warnings,
            )?;
            let now = self.containers[number].clone();
            self.log_container(&now, EventKind::Amended { was: was.into(), now: (&now).into() });
            self.settle(&was.block, warnings)?;
        }
        let record = self.containers.get(number).cloned().unwrap_or(newcomer);
        let to = self.slot_for(reported, &record)?;
        let layout = self.blocks.get(&job.block).or(self.blocks.values().next()).map(|block| &block.record.layout);
        let lift_s = layout.map_or(Rates::default(), |layout| layout.costs).rehandle_s;
        let is_relocation = reported.kind == LiftKind::Relocate;
        let lifted = Lifted {
            label: to.zip(layout).map(|(slot, layout)| layout.label(&job.block, slot, record.cargo.length)),
            block: job.block,
            to: to.map(Destination::from),
            needed_s: if is_relocation { 0.0 } else { lift_s },
            avoidable_s: if is_relocation { lift_s } else { 0.0 },
            ..Lifted::of(job.id, reported.at, reported.kind, &record)
        };
        self.pending.done.lifts.push(LiftOfBox { lifted, record, is_late: true });
        Ok(())
    }

    /// For a lift that has been counted with another slot, as when an answer was lost. `None` if it is a later one after all.
    fn redirect(
        &mut self,
        reported: &Reported,
        is_latest: bool,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Followed>> {
        let number = reported.number();
        let was = self.containers.get(number).filter(|was| is_latest && was.stands()).cloned();
        let Some((was, block)) = was.zip(reported.to.as_ref().and_then(|to| to.block.clone())) else {
            return Ok(Some(Followed::Repeated));
        };
        match was.seen.filter(|seen| seen.recorded == was.slot) {
            Some(seen)
                if reported.ends_at(&ContainerRecord { slot: seen.slot, ..was.clone() }) || seen.at > reported.at =>
            {
                return Ok(Some(Followed::Repeated));
            }
            Some(seen) if reported.kind == LiftKind::Relocate && seen.at < reported.at => return Ok(None),
            _ => {}
        }
        let now = ContainerRecord { block, slot: self.slot_for(reported, &was)?.unwrap_or(was.slot), ..was.clone() };
        warnings.push(format!(
            "{number} was recorded at {}, but went to {}",
            self.place_of(&was)?,
            self.place_of(&now)?
        ));
        self.shift(now.clone(), EventKind::Moved)?;
        self.sight(number, reported.at, warnings);
        self.settle(&was.block, warnings)?;
        self.settle(&now.block, warnings).map(|()| Some(Followed::Recorded))
    }

    /// Takes out a box that has come back, although the record never saw it leave.
    fn forget(&mut self, was: &ContainerRecord, at: Time, warnings: &mut Vec<String>) -> Result<()> {
        if was.stands() {
            warnings.push(format!(
                "{} was still recorded at {}, so a move of it is missing",
                was.number,
                self.place_of(was)?
            ));
            self.uncover(was, at, warnings);
            self.log_container(was, EventKind::Missing { from: was.slot });
        }
        self.containers.remove(&was.number);
        was.call.iter().for_each(|call| self.touch_call(call));
        self.settle(&was.block, warnings)
    }

    fn make(&mut self, Checked { reported, mut job, newcomer }: Checked, warnings: &mut Vec<String>) -> Result<()> {
        let number = reported.number();
        let at = reported.at;
        self.drop_jobs(|job| job.container == *number || job.group == JobGroup::GateOut(number.clone()))?;
        let mut was = self.containers.get(number).cloned();
        if let Some(earlier) = was.take_if(|was| reported.kind.brings_in() && was.whereabouts != Whereabouts::Truck) {
            self.forget(&earlier, at, warnings)?;
        }
        let to = self.slot_for(reported, was.as_ref().unwrap_or(&newcomer))?;
        if let Some(slot) = to.filter(|_| was.is_none()) {
            if !reported.kind.brings_in() {
                warnings.push(format!("{number} was not in the record, so the move that brought it is missing"));
            }
            self.take_in(ContainerRecord { slot, ..newcomer }, reported, job.id, warnings)?;
        }
        let mut was = self.containers.get(number).cloned().ok_or_else(|| Failure::overtaken(number))?;
        self.uncover(&was, at, warnings);
        if reported.kind == LiftKind::Load {
            was = self.aboard_as_reported(was, reported.call.as_ref(), warnings);
        }
        if reported.kind == LiftKind::Deliver {
            warnings.extend(was.is_held().then(|| format!("{number} has left although it was held")));
            self.meet_truck(&was, job.id, at, None);
        }
        if !was.stands() && job.kind == JobKind::Relocate {
            // Nothing says where it was lifted from, so it is charged as if from the same bay.
            was = ContainerRecord {
                block: job.block.clone(),
                slot: to.unwrap_or(was.slot),
                whereabouts: Whereabouts::Stack,
                ..was
            };
            was.call.iter().for_each(|call| self.touch_call(call));
            self.log_container(&was, EventKind::Stocked { to: was.slot, length_ft: was.cargo.length });
            self.containers.insert(number.clone(), was.clone());
        }
        let last_block = std::mem::replace(&mut job.block, was.block.clone());
        job.to_block = Some(last_block).filter(|block| to.is_some() && *block != was.block);
        let done = self.carry_out(job, to)?;
        if let Some(now) = self.containers.get(number).filter(|_| reported.kind.brings_in()).cloned() {
            self.log_container(&now, EventKind::Stocked { to: now.slot, length_ft: now.cargo.length });
        }
        if to.is_some() {
            self.sight(number, at, warnings);
        }
        for block in [&done.block].into_iter().chain(&done.to_block) {
            warnings.extend(self.advance_clock(block, at));
            self.settle(block, warnings)?;
        }
        Ok(())
    }

    /// A box that goes on another ship than its own is that call's. With that call closed, it just leaves.
    fn aboard_as_reported(
        &mut self,
        was: ContainerRecord,
        call: Option<&String>,
        warnings: &mut Vec<String>,
    ) -> ContainerRecord {
        let Some(call) = call.filter(|&call| self.calls.contains_key(call) && was.call.as_ref() != Some(call)) else {
            return was;
        };
        warnings.push(format!("{} was not to load with call {}, but is aboard", was.number, quoted(call)));
        was.call.iter().for_each(|own| self.touch_call(own));
        let now = ContainerRecord { call: self.open_call(call).ok().map(|_| call.clone()), entry: None, ..was };
        self.containers.insert(now.number.clone(), now.clone());
        now
    }

    /// Gives the lift that has just been noted the move's own facts.
    fn mark_followed(&mut self, reported: &Reported) -> Result<Lifted> {
        let last = self.pending.done.lifts.last_mut().ok_or_else(|| Code::Internal.because("a move left no lift"))?;
        let own = Lifted::of(last.lifted.id, reported.at, reported.kind, &last.record);
        let waited_s = reported.truck_arrived_at.map(|came| (reported.at - came).as_seconds_f64().max(0.0));
        last.lifted =
            Lifted { at: own.at, kind: own.kind, stay: own.stay, waited_s, is_followed: true, ..last.lifted.clone() };
        let Lifted { at, kind, label, block, call, container, .. } = last.lifted.clone();
        let lifted = last.lifted.clone();
        let followed = EventKind::Followed { move_kind: kind, moved_at: at, label };
        let block = Some(block).filter(|block| !block.is_empty());
        self.pending.done.events.push(NewEvent { kind: followed, block, call, container: Some(container) });
        Ok(lifted)
    }

    /// For a box that has just been loaded. One that has no call just leaves.
    fn close_with_last(&mut self, number: &ContainerNumber) -> Result<()> {
        let Some(aboard) = self.containers.get(number).filter(|one| one.whereabouts == Whereabouts::Ship) else {
            return Ok(());
        };
        let Some(id) = aboard.call.clone() else {
            self.containers.remove(number);
            self.pending.done.departed.push(number.clone());
            return Ok(());
        };
        self.touch_call(&id);
        let is_all_aboard = self.containers_of(&id).all(|one| one.whereabouts == Whereabouts::Ship);
        if is_all_aboard && self.open_call(&id)?.record.loading.is_none() {
            self.recount()?;
            let aboard = self.aboard(&id).count() as u32;
            self.close_loaded(&id, Progress { aboard, ..Progress::default() })?;
        }
        Ok(())
    }
}
