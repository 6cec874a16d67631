//! Draws one way in which the coming week may go.

use std::collections::BTreeSet;

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_distr::{Exp1, StandardNormal};

use super::prospects::{Fetching, Inbound, Outbound, Prospects, Standing};
use super::recent::{PastLift, PastShip, Recent, WEEK, Working};
use super::rhythm::{GateClock, HOURS_A_WEEK, by_chance};
use crate::forecast::{Hours, Random};
use crate::yard::LiftKind;

// The spreads are deviations of logarithms, or hours. They were set so that the ranges hold on generated weeks.

/// Of how soon all imports leave, and of how much digging and travel a block's lifts take.
const PACE_SPREAD: f64 = 0.15;
const WORK_SPREAD: f64 = 0.25;
/// Of how much sooner or later than forecast all of a call's trucks come.
const TRUCKS_SPREAD: f64 = 0.15;
/// Of the size and the time of a ship that is not announced, against those of one in an earlier week.
const SIZE_SPREAD: f64 = 0.45;
const BERTHING_SPREAD: Hours = 12.0;
/// Fewer past trucks say little of how long before a ship they come.
const FEWEST_LEADS: usize = 20;
/// An unannounced ship that is later than this is taken not to come this week.
const LATEST_SHIP: Hours = 24.0;
/// With no ship to learn from: what a yard gives or takes in an hour, and how long before the departure it may be done.
const USUAL_BOXES_AN_HOUR: std::ops::Range<f64> = 20.0..80.0;
const USUAL_LEAD: std::ops::Range<Hours> = 0.0..6.0;

/// A block's crane seconds in one hour.
#[derive(Debug, Clone, Copy, Default)]
pub struct Workload {
    /// For boxes that come by road or by sea, for trucks that fetch them, and for ships that do.
    pub bringing_s: f32,
    pub fetching_s: f32,
    pub loading_s: f32,
}

/// By the hour.
pub struct Future {
    pub trucks: [u32; HOURS_A_WEEK],
    pub teu_gained: [i32; HOURS_A_WEEK],
    /// By block.
    pub work: Vec<[Workload; HOURS_A_WEEK]>,
}

struct Drawing<'a> {
    prospects: &'a Prospects<'a>,
    random: &'a mut Random,
    future: Future,
    clock_in: GateClock,
    clock_out: GateClock,
    pace: f64,
    /// By bill: how late it leaves, as a share of all that it might.
    bills: Vec<f32>,
    /// By block: its avoidable work, against the usual.
    digging: Vec<f64>,
    /// By outbound call: the boxes that it will load.
    to_load: Vec<Vec<Standing>>,
}

/// A ship of an earlier week, as it would come in this one.
struct Repeat<'a> {
    at: Hours,
    lifts: &'a [PastLift],
}

impl Prospects<'_> {
    pub fn draw(&self, random: &mut Random) -> Future {
        let blocks = self.block_ids.len();
        let mut drawing = Drawing {
            prospects: self,
            future: Future {
                trucks: [0; HOURS_A_WEEK],
                teu_gained: [0; HOURS_A_WEEK],
                work: vec![[Workload::default(); HOURS_A_WEEK]; blocks],
            },
            clock_in: GateClock::draw(&self.rhythms[0], random),
            clock_out: GateClock::draw(&self.rhythms[1], random),
            pace: by_chance(PACE_SPREAD, random),
            bills: (0..self.bills).map(|_| random.random()).collect(),
            digging: (0..blocks).map(|_| by_chance(WORK_SPREAD, random)).collect(),
            to_load: self.outbound.iter().map(|call| call.standing.clone()).collect(),
            random,
        };
        for (standing, fetching) in &self.imports {
            drawing.fetch(*standing, fetching, self.now, self.now);
        }
        for list in &self.inbound {
            drawing.discharge(list);
        }
        for (call, mut boxes) in self.outbound.iter().zip(std::mem::take(&mut drawing.to_load)) {
            drawing.receive(call, &mut boxes);
            drawing.load(&boxes, call.departs, call.has_begun);
        }
        let weeks = self.recent.weeks(self.start + self.now);
        if weeks > 0 {
            let later = WEEK * f64::from(drawing.random.random_range(1..=weeks)) - self.start;
            drawing.repeat_imports(later);
            drawing.repeat_exports(later);
            drawing.repeat_others(later);
        }
        drawing.future
    }

    /// The ships of an earlier week that no ship of this one stands for. `later` turns their times into this week's. Each that
    /// has come or is `known` stands for the nearest within half a week.
    fn unannounced(
        &self,
        later: Hours,
        of_kind: fn(&PastShip) -> &[PastLift],
        known: &BTreeSet<&String>,
    ) -> Vec<Repeat<'_>> {
        let Recent { ships, departures, .. } = self.recent;
        let past = ships.iter().filter(|(_, ship)| !of_kind(ship).is_empty());
        let repeat =
            |(call, ship): (&String, _)| Some(Repeat { at: departures.get(call)? + later, lifts: of_kind(ship) });
        let mut repeats = Vec::from_iter(past.clone().filter_map(repeat));
        let has_left = |call: &&String| departures.get(*call).is_some_and(|&at| at - self.start < self.now);
        let calls: BTreeSet<&String> =
            past.map(|(call, _)| call).filter(has_left).chain(known.iter().copied()).collect();
        let mut times = Vec::from_iter(calls.into_iter().filter_map(|call| Some(departures.get(call)? - self.start)));
        times.sort_by(f64::total_cmp);
        for at in times {
            let distances = repeats.iter().map(|repeat| (repeat.at - at).abs()).enumerate();
            if let Some((nearest, _)) = distances.filter(|one| one.1 < WEEK / 2.0).min_by(|a, b| a.1.total_cmp(&b.1)) {
                repeats.remove(nearest);
            }
        }
        repeats.retain(|repeat| repeat.at > self.now - LATEST_SHIP);
        repeats
    }
}

impl Drawing<'_> {
    fn lift(&mut self, at: Hours, kind: LiftKind, Standing { block, teu }: Standing) {
        let hour = at.max(self.prospects.now) as usize;
        let Some(work) = self.future.work[block].get_mut(hour) else { return };
        let avoidable_s = self.prospects.recent.avoidable_s(kind) * self.digging[block];
        let seconds = self.prospects.lift_s[block] + avoidable_s * self.random.sample::<f64, _>(Exp1);
        *match kind {
            LiftKind::Deliver => &mut work.fetching_s,
            LiftKind::Load => &mut work.loading_s,
            _ => &mut work.bringing_s,
        } += seconds as f32;
        self.future.trucks[hour] += u32::from(matches!(kind, LiftKind::Receive | LiftKind::Deliver));
        self.future.teu_gained[hour] += if kind.brings_in() { teu as i32 } else { -(teu as i32) };
    }

    /// For a box that is here from `came`, and whose chance of staying counts from `since`.
    fn fetch(&mut self, standing: Standing, fetching: &Fetching, came: Hours, since: Hours) {
        let own: f32 = self.random.random();
        let share = fetching.bill.filter(|_| !fetching.has_appointment).map_or(own, |bill| self.bills[bill]);
        let hours = fetching.staying.partition_point(|&staying| staying > share);
        if hours == fetching.staying.len() {
            return;
        }
        let ahead = hours as Hours - self.random.random::<f64>();
        let at = if fetching.has_appointment { since + ahead } else { self.clock_out.after(since, self.pace * ahead) };
        self.lift(at.max(came), LiftKind::Deliver, standing);
    }

    /// The blocks' shares of one ship, which are seldom as planned. With none named, any block may take it.
    fn shares(&mut self, planned: &[(usize, f64)]) -> Vec<(usize, f64)> {
        let any = Vec::from_iter((0..self.digging.len()).filter(|_| planned.is_empty()).map(|block| (block, 1.0)));
        let drawn = |&(block, share): &(usize, f64)| (block, share * self.random.sample::<f64, _>(Exp1));
        planned.iter().chain(&any).map(drawn).collect()
    }

    fn block_among(&mut self, shares: &[(usize, f64)]) -> Option<usize> {
        Some(shares.choose_weighted(self.random, |share| share.1).ok()?.0)
    }

    /// When the work on a ship begins and ends, by that on a past one of much its size.
    fn span(&mut self, past: &[Working], boxes: usize, departs: Hours, has_begun: bool) -> [Hours; 2] {
        let usual = Working {
            boxes,
            boxes_an_hour: self.random.random_range(USUAL_BOXES_AN_HOUR),
            ends_after: -self.random.random_range(USUAL_LEAD),
        };
        let two = [past.choose(self.random), past.choose(self.random)];
        let like = two.into_iter().flatten().min_by_key(|one| one.boxes.abs_diff(boxes)).unwrap_or(&usual);
        let length = boxes as f64 / like.boxes_an_hour;
        let end = departs + like.ends_after;
        let now = self.prospects.now;
        match has_begun {
            true if end > now => [now, end.max(now + length / 2.0)],
            _ => [(end - length).max(now), end.max(now + length)],
        }
    }

    fn within(&mut self, [start, end]: [Hours; 2]) -> Hours {
        start + (end - start) * self.random.random::<f64>()
    }

    fn discharge(&mut self, list: &Inbound) {
        let prospects = self.prospects;
        let span = self.span(&prospects.discharges, list.boxes.len(), list.departs, list.has_begun);
        let shares = self.shares(&list.blocks);
        for one in &list.boxes {
            let blocks = one.onward.map_or(&shares, |call| &prospects.outbound[call].blocks);
            let Some(block) = self.block_among(blocks) else { continue };
            let standing = Standing { block, teu: one.teu };
            let at = self.within(span);
            self.lift(at, LiftKind::Discharge, standing);
            match one.onward {
                Some(call) => self.to_load[call].push(standing),
                None => self.fetch(standing, &one.fetching, at, prospects.now),
            }
        }
    }

    /// Adds the booked boxes that come to the call's `boxes`. One with no window comes as long before its ship as past ones
    /// did, since the forecast has them all come within a week.
    fn receive(&mut self, call: &Outbound, boxes: &mut Vec<Standing>) {
        let now = self.prospects.now;
        let shares = self.shares(&call.blocks);
        let pace = by_chance(TRUCKS_SPREAD, self.random);
        let mut coming = Vec::new();
        call.forecast.sample(self.random, &mut coming);
        let leads = &self.prospects.leads;
        let leads = Some(&leads[..leads.partition_point(|&lead| lead < call.departs - now)])
            .filter(|leads| leads.len() >= FEWEST_LEADS);
        for one in coming {
            let terms = &call.call.bookings[one.booking as usize].terms;
            let lead = leads.filter(|_| terms.expected_at.is_none()).and_then(|leads| leads.choose(self.random));
            let chance =
                if lead.is_some() { 1.0 - call.forecast.rates.no_show_rate } else { call.forecast.shows(one.booking) };
            let shows = self.random.random::<f64>() < chance;
            let Some(block) = self.block_among(&shares).filter(|_| shows) else { continue };
            let at = lead.map_or(one.at - self.prospects.start, |lead| call.departs - lead);
            let at = if terms.expected_at.is_some() { at } else { self.clock_in.after(now, pace * (at - now)) };
            let standing = Standing { block, teu: terms.cargo.length.teu() };
            self.lift(at.min(call.departs), LiftKind::Receive, standing);
            boxes.push(standing);
        }
    }

    fn load(&mut self, boxes: &[Standing], departs: Hours, has_begun: bool) {
        let span = self.span(&self.prospects.loadings, boxes.len(), departs, has_begun);
        for &standing in boxes {
            let at = self.within(span);
            self.lift(at, LiftKind::Load, standing);
        }
    }

    /// More lifts like these, or fewer, each with its time in this week.
    fn resized<'l>(&mut self, lifts: &'l [PastLift], later: Hours) -> Vec<(Hours, &'l PastLift)> {
        let count = (lifts.len() as f64 * by_chance(SIZE_SPREAD, self.random)).round() as usize;
        let drawn = (0..count).filter_map(|_| lifts.choose(self.random));
        drawn.map(|lift| (lift.at + later, lift)).filter(|&(at, _)| at > self.prospects.now).collect()
    }

    fn repeat_imports(&mut self, later: Hours) {
        let prospects = self.prospects;
        let past = Vec::from_iter(prospects.recent.ships.values().filter(|ship| !ship.imports.is_empty()));
        let begun = prospects.recent.ships.iter().filter(|(_, ship)| !ship.imports.is_empty()).map(|(call, _)| call);
        let known = prospects.inbound.iter().map(|list| &list.call).chain(begun).collect();
        for Repeat { lifts, .. } in prospects.unannounced(later, |ship| &ship.imports, &known) {
            let begins = lifts[0].at + later + BERTHING_SPREAD * self.random.sample::<f64, _>(StandardNormal);
            let later = begins.max(prospects.now) - lifts[0].at;
            // Imports go where there is room that week.
            let blocks_of = past.choose(self.random).map_or(lifts, |ship| &ship.imports);
            for (at, lift) in self.resized(lifts, later) {
                let Some(block) = blocks_of.choose(self.random).and_then(|like| prospects.block(&like.block)) else {
                    continue;
                };
                let standing = Standing { block, teu: lift.teu };
                self.lift(at, LiftKind::Discharge, standing);
                self.fetch(standing, &prospects.newcomer, at, lifts[lifts.len() - 1].at + later);
            }
        }
    }

    fn repeat_exports(&mut self, later: Hours) {
        let prospects = self.prospects;
        let booked = prospects.outbound.iter().filter(|call| !call.call.bookings.is_empty());
        let known = booked.map(|call| &call.call.record.id).collect();
        for Repeat { at: departs, lifts } in prospects.unannounced(later, |ship| &ship.exports, &known) {
            let mut boxes = Vec::new();
            for (at, lift) in self.resized(lifts, later) {
                let Some(block) = prospects.block(&lift.block) else { continue };
                boxes.push(Standing { block, teu: lift.teu });
                self.lift(at, lift.kind, Standing { block, teu: lift.teu });
            }
            self.load(&boxes, departs, false);
        }
    }

    fn repeat_others(&mut self, later: Hours) {
        let prospects = self.prospects;
        for (at, lift) in self.resized(&prospects.recent.others, later) {
            let Some(block) = prospects.block(&lift.block) else { continue };
            self.lift(at, lift.kind, Standing { block, teu: lift.teu });
            self.fetch(Standing { block, teu: lift.teu }, &prospects.newcomer, at, at);
        }
    }
}
