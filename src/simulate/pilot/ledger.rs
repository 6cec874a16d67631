//! Adds up the lifts of the real yard and of its twin, in the same way. Its memory does not grow with their number.

use std::collections::BTreeMap;

use chrono::{NaiveDate, TimeDelta};
use chrono_tz::Tz;

use super::report::{Day, Part, PilotReport, ReportTerms, Saving, Verdict, Work};
use crate::terminal::{BoxFlow, Lifted};
use crate::yard::{Bay, LiftKind, Rates, Spot, Time};

/// A relocation was made for a box that leaves the same stack within this time.
const DIGGING: TimeDelta = TimeDelta::hours(2);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Side {
    Actual,
    Twin,
}

#[derive(Default)]
pub struct Ledger {
    zone: Tz,
    /// By block.
    rates: BTreeMap<String, Rates>,
    cranes: BTreeMap<(Side, String), Bay>,
    /// Relocations whose purpose is not known yet, by the stack that they were taken from.
    digging: BTreeMap<(Side, String, Option<Spot>), Vec<Lifted>>,
    whole: Part,
    by_flow: BTreeMap<BoxFlow, Part>,
    by_day: BTreeMap<NaiveDate, Part>,
    by_block: BTreeMap<String, Part>,
    by_call: BTreeMap<String, Part>,
    /// With the 20 ft slots that each gained.
    days: BTreeMap<NaiveDate, (Day, i64)>,
    span: Option<[Time; 2]>,
    played: u32,
    unplayed: u32,
}

impl Work {
    fn of(lifted: &Lifted) -> Self {
        Self {
            boxes: lifted.kind.brings_in().into(),
            boxes_out: lifted.kind.takes_away().into(),
            relocations: (lifted.kind == LiftKind::Relocate).into(),
            avoidable_s: lifted.avoidable_s,
            crane_s: lifted.avoidable_s + lifted.needed_s,
        }
    }
}

fn named<K>(parts: BTreeMap<K, Part>, name: impl Fn(K) -> String) -> Vec<Part> {
    parts.into_iter().map(|(key, part)| Part { name: name(key), ..part }).collect()
}

impl Ledger {
    pub fn new(zone: Tz, rates: BTreeMap<String, Rates>) -> Self {
        Self { zone, rates, ..Self::default() }
    }

    /// Charges the way to a lift from the one before it in time. That differs from the way in which it was recorded if it
    /// came late, and where trucks come between the loads that the twin made in one run.
    fn travelled(&mut self, side: Side, mut lifted: Lifted) -> Lifted {
        let to = lifted.to.as_ref();
        let within = to.filter(|to| to.block.is_none()).map(|to| to.slot);
        if let Some((block, bay)) = to.and_then(|to| Some((to.block.clone()?, to.slot.bay))) {
            self.cranes.insert((side, block), bay);
        }
        let Some((start, end)) = lifted.from.or(within).zip(within.or(lifted.from)) else { return lifted };
        let before = self.cranes.insert((side, lifted.block.clone()), end.bay);
        if let Some((before, rates)) = before.zip(self.rates.get(&lifted.block)) {
            lifted.avoidable_s +=
                rates.travel_s(before, start.bay) - rates.travel_s(lifted.crane_bay.unwrap_or(start.bay), start.bay);
        }
        lifted
    }

    /// Each side's lifts come in the order of time.
    pub fn add(&mut self, side: Side, lifted: Lifted) {
        let lifted = self.travelled(side, lifted);
        let stack = (side, lifted.block.clone(), lifted.from.map(|from| from.spot()));
        if lifted.kind == LiftKind::Relocate && !lifted.is_restack {
            let waiting = self.digging.entry(stack).or_default();
            let unclaimed = Vec::from_iter(waiting.extract_if(.., |one| lifted.at - one.at > DIGGING));
            waiting.push(lifted);
            unclaimed.iter().for_each(|one| self.book(side, one, one));
            return;
        }
        if lifted.kind.takes_away() {
            for one in self.digging.remove(&stack).unwrap_or_default() {
                self.book(side, &one, if lifted.at - one.at > DIGGING { &one } else { &lifted });
            }
        }
        self.book(side, &lifted, &lifted);
    }

    /// It counts for the flow and the call of the lift that was its `purpose`, which may be itself.
    fn book(&mut self, side: Side, lifted: &Lifted, purpose: &Lifted) {
        let date = lifted.at.with_timezone(&self.zone).date_naive();
        let work = Work::of(lifted);
        let parts = [
            Some(&mut self.whole),
            Some(self.by_flow.entry(purpose.flow).or_default()),
            Some(self.by_day.entry(date).or_default()),
            (!lifted.block.is_empty()).then(|| self.by_block.entry(lifted.block.clone()).or_default()),
            purpose.call.clone().map(|call| self.by_call.entry(call).or_default()),
        ];
        for part in parts.into_iter().flatten() {
            if side == Side::Actual {
                part.actual += work;
            }
            if side == Side::Twin || !purpose.is_played {
                part.stackplan += work;
            }
        }
        if side == Side::Actual {
            self.note_day(date, lifted, purpose.kind);
        }
    }

    fn note_day(&mut self, date: NaiveDate, lifted: &Lifted, purpose: LiftKind) {
        let [first, last] = self.span.unwrap_or([lifted.at; 2]);
        self.span = Some([first.min(lifted.at), last.max(lifted.at)]);
        if lifted.kind != LiftKind::Relocate {
            *if lifted.is_played { &mut self.played } else { &mut self.unplayed } += 1;
        }
        let (day, teu) = self.days.entry(date).or_insert((Day { date, ..Day::default() }, 0));
        *teu += lifted.teu_gained();
        *match (lifted.kind, purpose) {
            (LiftKind::Receive, _) => &mut day.received,
            (LiftKind::Discharge, _) => &mut day.discharged,
            (LiftKind::Load, _) => &mut day.loaded,
            (LiftKind::Deliver, _) => &mut day.delivered,
            (_, LiftKind::Deliver) => &mut day.relocations.pickups,
            (_, LiftKind::Load) => &mut day.relocations.loading,
            _ => &mut day.relocations.housekeeping,
        } += 1;
        if let Some(waited_s) = lifted.waited_s {
            day.timed_trucks += 1;
            let mean_s = day.mean_wait_s.get_or_insert(0.0);
            *mean_s += (waited_s - *mean_s) / f64::from(day.timed_trucks);
            day.longest_wait_s = Some(day.longest_wait_s.unwrap_or(0.0).max(waited_s));
        }
    }

    pub fn report(mut self, ReportTerms { rate, mut used_teu, capacity_teu }: ReportTerms) -> PilotReport {
        for ((side, ..), unclaimed) in std::mem::take(&mut self.digging) {
            unclaimed.iter().for_each(|one| self.book(side, one, one));
        }
        for (day, gained) in self.days.values_mut().rev() {
            day.fill = (capacity_teu > 0).then(|| used_teu.max(0) as f64 / capacity_teu as f64);
            used_teu -= *gained;
        }
        let by_day = named(self.by_day, |date| date.to_string());
        let saved = Saving::of(&self.whole, &by_day, rate);
        let report = PilotReport {
            first_at: self.span.map(|[first, _]| first),
            last_at: self.span.map(|[_, last]| last),
            actual: self.whole.actual,
            stackplan: self.whole.stackplan,
            saved,
            played: self.played,
            unplayed: self.unplayed,
            verdict: Verdict::of(&saved, self.played, by_day.len()),
            findings: Vec::new(),
            by_flow: named(self.by_flow, |flow| format!("{flow:?}").to_lowercase()),
            by_day,
            by_block: named(self.by_block, |id| id),
            by_call: named(self.by_call, |id| id),
            days: self.days.into_values().map(|(day, _)| day).collect(),
        };
        PilotReport { findings: report.in_words(), ..report }
    }
}
