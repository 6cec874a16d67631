//! Sampled futures: the boxes still to come in a drawn order, and for each call a drawn order of loading.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::site::{Kind, Site, SiteCall};
use crate::forecast::{Coming, Expected, Forecast, Hours, Random, Stowing};
use crate::planner::{BlockInput, Booking};
use crate::yard::{LoadingOrder, Weight};

/// A booking that has begun counts as at most so many boxes that are about to come.
const MOST_FOLLOWING: u32 = 8;
/// A box follows closely if it is within so many of the last one of its booking.
const CLOSELY: usize = 24;

/// One box of a future.
#[derive(Debug, Clone, Copy)]
pub struct Arriving {
    pub kind: Kind,
    /// The kind that it was booked as, if it was.
    pub booked: Option<Kind>,
    /// The boxes of its booking that are expected soon: before it came, and after.
    pub following: [f32; 2],
    /// Whether it is on the same truck as the box before.
    pub is_second: bool,
}

impl Arriving {
    /// A box that has been counted against its booking already.
    pub fn of(kind: Kind, following: f32) -> Self {
        Self { kind, booked: None, following: [following; 2], is_second: false }
    }
}

pub struct Future {
    pub boxes: Vec<Arriving>,
    /// By call: how many of the boxes have come when it loads, and its boxes in their order of loading.
    pub loadings: Vec<(usize, Vec<Kind>)>,
    /// By group: the boxes that are expected soon at the start.
    pub following: Vec<f32>,
}

pub struct Sampler<'a> {
    site: &'a Site<'a>,
    forecasts: Vec<Forecast>,
    /// The boxes in the yard and at the gate.
    present: Vec<Kind>,
    /// Whether there are no-shows, walk-ins and weight drift.
    is_messy: bool,
    /// The chance that a booking's next box follows its last one closely.
    pub closeness: f32,
    /// By call: the short and the long boxes that are expected before it departs, and after the one before did.
    pub expected: Vec<[f32; 2]>,
}

/// A box that comes: when, its call, its booking's index there, and whether it is a walk-in that is only like those.
type Draw = (Hours, usize, usize, bool);

impl<'a> Sampler<'a> {
    pub fn new(
        site: &'a Site<'a>,
        inputs: &[BlockInput],
        present: Vec<Kind>,
        is_messy: bool,
        random: &mut Random,
    ) -> Self {
        let now = inputs.iter().filter_map(|input| input.situation.now).reduce(f64::max);
        let forecast = |open_call: &SiteCall| {
            let call = open_call.facts;
            let due = open_call.bookings.iter().map(|&(_, due, _)| due).collect();
            let whole = || {
                let whole = |booking: &Booking| Expected { due: booking.due_in_all, ..booking.expected.clone() };
                let bookings: Vec<Expected> = call.bookings.iter().map(whole).collect();
                Forecast::new(&call.habits, call.habits.model, &bookings.iter().collect::<Vec<_>>(), now, call.conduct)
            };
            call.forecast
                .as_ref()
                .map_or_else(|| whole().limited_to(Vec::clone(&due)), |made| made.limited_to(Vec::clone(&due)))
        };
        let forecasts = site.calls.iter().map(forecast).collect();
        let expected = vec![[0.0; 2]; site.calls.len()];
        let mut sampler = Self { site, forecasts, present, is_messy, closeness: 0.0, expected };
        sampler.survey(random);
        sampler
    }

    /// Works out `closeness` and `expected`. Ground is kept for every booked box, whether or not it is likely to come.
    fn survey(&mut self, random: &mut Random) {
        let site = self.site;
        let draws = self.draws(false, random);
        let mut last: Vec<Vec<Option<usize>>> =
            site.calls.iter().map(|open_call| vec![None; open_call.bookings.len()]).collect();
        let mut close = 0;
        let mut all = 1;
        for (position, &(at, call, booking, _)) in draws.iter().enumerate() {
            if let Some(before) = last[call][booking].replace(position) {
                (close, all) = (close + u32::from(position - before <= CLOSELY), all + 1);
            }
            let is_long = site.calls[call].bookings[booking].0.cargo.length.is_long();
            let before = site.calls.partition_point(|open_call| open_call.facts.departs < at).min(call);
            self.expected[before][usize::from(is_long)] += 1.0;
        }
        self.closeness = close as f32 / all as f32;
    }

    pub fn boxes_to_come(&self) -> usize {
        self.expected.iter().flatten().sum::<f32>() as usize
    }

    /// How many of so many boxes that are left of a booking that has begun are expected soon.
    pub fn following(&self, left: u32) -> f32 {
        self.closeness * left.min(MOST_FOLLOWING) as f32
    }

    /// By group: the boxes that are expected soon, on average.
    pub fn following_now(&self) -> Vec<f32> {
        let mut following = vec![0.0; self.site.groups.len()];
        for (open_call, forecast) in self.site.calls.iter().zip(&self.forecasts) {
            for (index, &(booking, due, kind)) in (0..).zip(&open_call.bookings) {
                let begun = f32::from(booking.expected.seen.is_some());
                following[self.site.group_of(kind)] += begun * forecast.shows(index) as f32 * self.following(due);
            }
        }
        following
    }

    fn draws(&self, is_messy: bool, random: &mut Random) -> Vec<Draw> {
        let mut draws = Vec::new();
        let mut boxes = Vec::new();
        for (call, forecast) in self.forecasts.iter().enumerate() {
            boxes.clear();
            forecast.sample(random, &mut boxes);
            for together in boxes.chunk_by(|a, b| a == b) {
                let Coming { at, booking } = together[0];
                if !is_messy || random.random::<f64>() < forecast.shows(booking) {
                    draws.extend(together.iter().map(|_| (at, call, booking as usize, false)));
                }
            }
            let walk_ins = forecast.rates.walk_in_rate.min(1.0) * boxes.len() as f64 + random.random::<f64>();
            for _ in 0..if is_messy { walk_ins as usize } else { 0 } {
                let [when, like] = [(); 2].map(|()| boxes[random.random_range(0..boxes.len())]);
                draws.push((when.at, call, like.booking as usize, true));
            }
        }
        draws.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
        draws
    }

    pub fn future(&self, random: &mut Random) -> Future {
        let mut future = self.arrivals(usize::MAX, random);
        for ((_, order), drawn) in future.loadings.iter_mut().zip(self.loading_orders(&future.boxes, random)) {
            *order = drawn;
        }
        future
    }

    pub fn next_boxes(&self, most: usize, random: &mut Random) -> Vec<Arriving> {
        self.arrivals(most, random).boxes
    }

    /// A future up to so many boxes, with no order of loading yet.
    fn arrivals(&self, most: usize, random: &mut Random) -> Future {
        let site = self.site;
        let draws = self.draws(self.is_messy, random);
        // By call and booking: the boxes that are left to come, and whether it has begun.
        let begun = |open_call: &SiteCall| {
            open_call.bookings.iter().map(|(one, ..)| (0, one.expected.seen.is_some())).collect()
        };
        let mut left: Vec<Vec<(u32, bool)>> = site.calls.iter().map(begun).collect();
        draws.iter().for_each(|&(_, call, booking, is_walk_in)| left[call][booking].0 += u32::from(!is_walk_in));
        let mut following = vec![0.0; site.groups.len()];
        for (&(.., kind), &(left, has_begun)) in
            site.calls.iter().flat_map(|open_call| &open_call.bookings).zip(left.iter().flatten())
        {
            following[site.group_of(kind)] += f32::from(has_begun) * self.following(left);
        }
        let mut boxes = Vec::with_capacity(draws.len());
        let mut ends = Vec::new();
        let mut last = None;
        for draw @ (at, call, booking, is_walk_in) in draws.into_iter().take(most) {
            while ends.len() + 1 < site.calls.len() && site.calls[ends.len()].facts.departs < at {
                ends.push(boxes.len());
            }
            if call < ends.len() {
                continue;
            }
            let booked = site.calls[call].bookings[booking].2;
            let (left, has_begun) = &mut left[call][booking];
            let is_second = last.replace(draw) == Some(draw);
            if is_walk_in {
                boxes.push(Arriving { kind: booked, booked: None, following: [0.0; 2], is_second });
                continue;
            }
            let before = f32::from(std::mem::replace(has_begun, true)) * self.following(*left);
            *left -= 1;
            let kind = self.weighed(call, booking, random);
            let following = [before, self.following(*left)];
            boxes.push(Arriving { kind, booked: Some(booked), following, is_second });
        }
        ends.resize(site.calls.len(), boxes.len());
        let loadings = ends.into_iter().map(|end| (end, Vec::new())).collect();
        Future { boxes, loadings, following }
    }

    fn weighed(&self, call: usize, booking: usize, random: &mut Random) -> Kind {
        let open_call = &self.site.calls[call];
        let rates = self.forecasts[call].rates;
        let (booking, _, kind) = open_call.bookings[booking];
        if !(self.is_messy && rates.weights_drift()) {
            return kind;
        }
        let drift = rates.weight_drift_kg + rates.weight_spread_kg * random.sample::<f64, _>(StandardNormal);
        let class = open_call.facts.rotation.weight_class(Weight::nearest(f64::from(booking.weight.kg()) + drift));
        kind - kind % self.site.classes as Kind + class
    }

    /// By call: its boxes, those `coming` included, in a drawn order of loading.
    pub fn loading_orders(&self, coming: &[Arriving], random: &mut Random) -> Vec<Vec<Kind>> {
        let site = self.site;
        let mut groups = vec![Vec::new(); site.groups.len()];
        let all = self.present.iter().copied().chain(coming.iter().map(|arriving| arriving.kind));
        all.for_each(|kind| groups[site.group_of(kind)].push(kind));
        let mut by_call = vec![Vec::new(); site.calls.len() + 1];
        groups.into_iter().zip(&site.groups).for_each(|(kinds, group)| by_call[group.call].push(kinds));
        let class = |kind: Kind| kind % site.classes as Kind;
        let order = |(open_call, mut groups): (&SiteCall, Vec<Vec<Kind>>)| match open_call.facts.loading_order {
            _ if let Some(plan) = &open_call.early_plan => {
                let mut order = groups.concat();
                order.sort_by_cached_key(|&kind| plan.draw(kind.into(), random).to_bits());
                order
            }
            LoadingOrder::ByPort => {
                let mut order = groups.concat();
                order.sort_by_key(|&kind| std::cmp::Reverse((site.groups[site.group_of(kind)].port, class(kind))));
                order
            }
            LoadingOrder::StowPlan => Stowing::usual(open_call.facts.quay_cranes, random).order(
                &mut groups,
                |kind| class(kind).into(),
                random,
            ),
        };
        site.calls.iter().zip(by_call).map(order).collect()
    }
}
