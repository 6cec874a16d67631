//! Whole ships that load by stow plan, in yards that keep one length in each pair of bays.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::parts::{PORTS, TIERS, WEEK, normal, rotation, stream, time};
use crate::forecast::{Hours, Random, Stowing, hours};
use crate::simulate::{Arrival, Case, Container, Facts, PastVoyage, Visit};
use crate::terminal::Terms;
use crate::yard::{Block, Cargo, Length, LoadingOrder, Rates, Rotation, StowPlan, Weight};

/// Gantry travel measured at a terminal with cranes on rails, and the start-up of Lee and Lee's cranes on tyres.
const BAY_S: f64 = 3.5;
pub const RAILS: f64 = 0.0;
pub const TYRES: f64 = 40.0;
pub(super) const WEIGHT_LIMITS_KG: [u32; 4] = [10_000, 16_000, 22_000, 27_000];
/// A call receives for this long, and its bookings come this long before it departs: a mean and a deviation.
const RECEIVING: Hours = 156.0;
const LEAD: (Hours, Hours) = (76.0, 24.0);
const CUT_OFF: Hours = 12.0;
/// A booking's size is log-normal, and its trucks come within so many hours, and more for each box.
const LOG_SIZE: (f64, f64) = (1.1, 1.05);
const LARGEST_BOOKING: u32 = 40;
const BURST: (Hours, Hours) = (5.0, 0.5);
const CUSTOMERS: usize = 40;
/// The deviation of the customers' mean lateness, and of a booking from its customer's mean.
const LATENESS: (Hours, Hours) = (3.0, 2.0);
const LONG_SHARE: f64 = 0.55;
/// The mean and deviation of a booking's weight, and the deviation of a box from it, in kilograms.
const SHORT_KG: (f64, f64) = (21_000.0, 8_000.0);
const LONG_KG: (f64, f64) = (17_000.0, 7_500.0);
const DRIFT_KG: f64 = 1_200.0;
const NO_SHOWS: f64 = 0.08;
const WALK_INS: f64 = 0.04;
/// Of the trucks with a short box that have another to bring.
const TWO_BOXES: f64 = 0.15;

/// Of a real yard, where a second is worth double while a ship loads.
pub fn real_rates(start_s: f64) -> Rates {
    Rates { bay_s: BAY_S, start_s, loading_weight: 2.0, ..Rates::default() }
}

/// How the yard is cut into blocks. Either way it is sized for the traffic.
#[derive(Debug, Clone, Copy)]
pub enum Cut {
    Blocks(u16),
    Bays(u16),
}

/// The yard that some traffic meets.
#[derive(Debug, Clone, Copy)]
pub struct YardKind {
    pub cut: Cut,
    pub rows: u16,
    pub start_s: f64,
    /// At its fullest.
    pub fill: f64,
}

#[derive(Debug, Clone)]
pub struct Ships {
    pub calls: usize,
    /// From one call's departure to the next.
    pub interval: Hours,
    pub boxes: RangeInclusive<u32>,
    pub ports: RangeInclusive<usize>,
    pub quay_cranes: RangeInclusive<u16>,
    /// With any, bookings have windows too.
    pub past_calls: usize,
    pub yard: YardKind,
}

impl Ships {
    pub const ONE: Self = Self {
        calls: 1,
        interval: WEEK,
        boxes: 340..=560,
        ports: 3..=9,
        quay_cranes: 1..=1,
        past_calls: 0,
        yard: YardKind { cut: Cut::Blocks(1), rows: 6, start_s: RAILS, fill: 0.8 },
    };

    /// One ship loads while the trucks for the next are at their thickest.
    pub const SHIFT: Self = Self {
        calls: 2,
        interval: LEAD.0,
        boxes: 600..=800,
        quay_cranes: 3..=3,
        yard: YardKind { cut: Cut::Blocks(4), fill: 0.7, ..Self::ONE.yard },
        ..Self::ONE
    };

    /// With everything happening so many times as fast.
    pub fn hurried(&self, name: &str, seed: u64, pace: f64) -> Case {
        let mut case = self.generate(name, seed);
        let times = case.calls.iter_mut().flat_map(|call| [&mut call.opens_at, &mut call.departs_at]);
        for at in times.chain(case.arrivals.iter_mut().map(|arrival| &mut arrival.arrived_at)) {
            *at = time((hours(*at) - hours(time(0.0))) / pace);
        }
        case
    }

    /// One ship for five quay cranes and very unequal ports, in rail blocks of 11 rows.
    pub fn large(boxes: u32, cut: Cut, fill: f64) -> Self {
        let yard = YardKind { cut, rows: 11, fill, ..Self::ONE.yard };
        Self { boxes: boxes..=boxes, ports: 3..=12, quay_cranes: 5..=5, yard, ..Self::ONE }
    }

    pub fn generate(&self, name: &str, seed: u64) -> Case {
        let random = &mut stream(name, seed);
        let lateness: Vec<Hours> = (0..CUSTOMERS).map(|_| normal(random, 0.0, LATENESS.0)).collect();
        let mut case = Case::default();
        for weeks_ago in (1..=self.past_calls).rev() {
            let (visit, arrivals) = self.call("", RECEIVING - WEEK * weeks_ago as f64, &lateness, random);
            let entry = |arrival: &Arrival| {
                visit.bookings.iter().find(|entry| Some(&entry.reference) == arrival.booking.as_ref())
            };
            let arrivals =
                arrivals.iter().filter_map(|arrival| Some(entry(arrival)?.remembered(arrival.arrived_at))).collect();
            case.history.push(PastVoyage { service: String::new(), voyage: format!("H{weeks_ago}"), arrivals });
        }
        for index in 0..self.calls {
            let (visit, arrivals) =
                self.call(&format!("V{}", index + 1), RECEIVING + self.interval * index as f64, &lateness, random);
            case.calls.push(visit);
            case.arrivals.extend(arrivals);
        }
        case.arrivals.sort_by_key(|arrival| arrival.arrived_at);
        self.yard.take(case, random)
    }

    fn call(&self, id: &str, departs: Hours, lateness: &[Hours], random: &mut Random) -> (Visit, Vec<Arrival>) {
        let ports = rotation(random.random_range(self.ports.clone()).min(PORTS.len())).ports;
        // A few ports take most of the boxes.
        let sizes: Vec<_> = ports.iter().map(|port| (port.clone(), normal(random, 0.0, 1.0).exp())).collect();
        let rotation = Rotation { ports, weight_class_limits_kg: WEIGHT_LIMITS_KG.to_vec() };
        let mut visit = Visit::new(id.into(), String::new(), [time(departs - RECEIVING), time(departs)], rotation);
        visit.quay_cranes = random.random_range(self.quay_cranes.clone());
        let any_box = |random: &mut Random| {
            let (length, kg) =
                if random.random_bool(LONG_SHARE) { (Length::Forty, LONG_KG) } else { (Length::Twenty, SHORT_KG) };
            let port = sizes.choose_weighted(random, |size| size.1).map_or(&sizes[0].0, |size| &size.0).clone();
            Facts {
                port,
                cargo: Cargo::plain(length),
                weight: Weight::nearest(normal(random, kg.0, kg.1).clamp(4e3, 3e4)),
            }
        };
        let open = |at: Hours| time(at.clamp(departs - RECEIVING + 1.0, departs - CUT_OFF));
        let (boxes, mut arrivals) = (random.random_range(self.boxes.clone()), Vec::new());
        let mut unbooked = boxes;
        while unbooked > 0 {
            let count =
                (normal(random, LOG_SIZE.0, LOG_SIZE.1).exp().round() as u32).clamp(1, LARGEST_BOOKING).min(unbooked);
            let (facts, customer, length) =
                (any_box(random), random.random_range(0..CUSTOMERS), BURST.0 + BURST.1 * f64::from(count));
            let from = (departs - normal(random, LEAD.0, LEAD.1))
                .clamp(departs - RECEIVING + length, departs - CUT_OFF - 2.0 * length);
            let (reference, late) =
                (format!("{id}-{:03}", visit.bookings.len()), normal(random, lateness[customer], LATENESS.1));
            let mut coming = (0..count).filter(|_| !random.random_bool(NO_SHOWS)).count();
            while coming > 0 {
                let load = coming.min(1 + usize::from(!facts.cargo.length.is_long() && random.random_bool(TWO_BOXES)));
                let weighed = |_| Container {
                    weight_kg: Some(Weight::nearest(normal(random, facts.weight.kg().into(), DRIFT_KG).max(3e3))),
                    ..Container::default()
                };
                let containers = (0..load).map(weighed).collect();
                let arrived_at = open(from + late + random.random_range(0.0..length));
                arrivals.push(Arrival { call: id.into(), booking: Some(reference.clone()), arrived_at, containers });
                coming -= load;
            }
            let [expected_at, expected_until] = [from, from + length].map(|at| (self.past_calls > 0).then(|| time(at)));
            let terms = Terms::new(reference, facts.port, facts.cargo, facts.weight);
            visit.bookings.push(Terms {
                customer: Some(format!("C{customer:02}")),
                count,
                expected_at,
                expected_until,
                ..terms
            });
            unbooked -= count;
        }
        for _ in 0..(WALK_INS * f64::from(boxes)) as u32 {
            let (arrived_at, containers) =
                (open(departs - normal(random, LEAD.0, LEAD.1)), vec![Container::stating(any_box(random))]);
            arrivals.push(Arrival { call: id.into(), booking: None, arrived_at, containers });
        }
        (visit, arrivals)
    }
}

impl YardKind {
    /// Gives any traffic a yard of this kind, and each of its calls a stow plan.
    pub fn take(self, mut case: Case, random: &mut Random) -> Case {
        for visit in &mut case.calls {
            (visit.loading_order, visit.stow_plan) =
                (LoadingOrder::StowPlan, Some(stow_plan(visit, &case.arrivals, random)));
        }
        case.blocks = self.blocks_for(&case);
        case
    }

    pub fn blocks_for(self, case: &Case) -> Vec<Block> {
        let pair = 2.0 * f64::from(self.rows * TIERS);
        let teu = f64::from(case.peak_teu());
        // Each length may leave most of a pair unused.
        let pairs = (teu / self.fill / pair).ceil().max((teu / pair).ceil() + 1.0) as u16;
        let (blocks, bays) = match self.cut {
            Cut::Blocks(blocks) => (blocks, 2 * pairs.div_ceil(blocks)),
            Cut::Bays(bays) => (pairs.div_ceil(bays / 2), bays),
        };
        let costs = real_rates(self.start_s);
        vec![Block { one_length_per_bay: true, costs, ..Block::plain(bays, self.rows, TIERS) }; blocks.into()]
    }
}

/// For the boxes that came. Its holds vary more from ship to ship than the planner assumes.
fn stow_plan(visit: &Visit, arrivals: &[Arrival], random: &mut Random) -> StowPlan {
    let entries: HashMap<&str, &Terms> = visit.bookings.iter().map(|entry| (&*entry.reference, entry)).collect();
    let of_truck = |arrival: &Arrival| {
        let entry = arrival.booking.as_deref().and_then(|reference| entries.get(reference).copied());
        arrival.containers.iter().filter_map(|container| container.facts(entry)).collect::<Vec<_>>()
    };
    let facts: Vec<Facts> = arrivals.iter().filter(|arrival| arrival.call == visit.id).flat_map(of_truck).collect();
    let (smallest, disorder) = (random.random_range(10..=30), random.random_range(0.6..1.4));
    let stowing =
        Stowing { boxes_a_hold: smallest..=2 * smallest + 20, disorder, ..Stowing::usual(visit.quay_cranes, random) };
    let boxes: Vec<_> = facts.iter().map(|one| (&one.port, one.cargo.length, one.weight)).collect();
    stowing.plan(&visit.rotation, &boxes, random)
}
