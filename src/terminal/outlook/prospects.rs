//! What is known of the coming week, in the form that futures are drawn from. Times count from the week's start.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::recent::{Recent, Working};
use crate::forecast::{Forecast, Hours, Stay, hours, time_of};
use crate::terminal::{CallState, CallStatus, Papers, Terminal, Whereabouts, bill_key};
use crate::yard::Time;

/// The hours for which a box's chance of staying is worked out. A busy week may get so far by the gate's clock.
const STAYING_HOURS: usize = 256;
/// An open call that should have left so long ago is not expected to load.
const OVERDUE: Hours = 48.0;

/// The chance that a box is still here, by the hour from now.
pub type Staying = Arc<[f32; STAYING_HOURS]>;

/// How a box that a truck fetches will leave.
#[derive(Clone)]
pub struct Fetching {
    pub staying: Staying,
    pub has_appointment: bool,
    /// The boxes of one bill leave together, and have one number here.
    pub bill: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Standing {
    /// Its place among the terminal's.
    pub block: usize,
    pub teu: u32,
}

/// An open call that loads.
pub struct Outbound<'a> {
    pub call: &'a CallState,
    pub departs: Hours,
    pub forecast: Forecast,
    pub standing: Vec<Standing>,
    /// Each with the boxes that it expects.
    pub blocks: Vec<(usize, f64)>,
    pub has_begun: bool,
}

/// A ship's list, as far as it is still aboard.
pub struct Inbound {
    pub call: String,
    pub departs: Hours,
    pub boxes: Vec<Aboard>,
    pub blocks: Vec<(usize, f64)>,
    pub has_begun: bool,
}

pub struct Aboard {
    pub teu: u32,
    pub fetching: Fetching,
    /// Of a transhipment: its call's place among the outbound.
    pub onward: Option<usize>,
}

pub struct Prospects<'a> {
    pub recent: &'a Recent,
    /// In hours since 1970.
    pub start: Hours,
    pub now: Hours,
    pub block_ids: Vec<&'a String>,
    /// By block: the seconds of one lift.
    pub lift_s: Vec<f64>,
    pub imports: Vec<(Standing, Fetching)>,
    pub bills: usize,
    /// Of a box that is discharged now, of which nothing is known.
    pub newcomer: Fetching,
    pub outbound: Vec<Outbound<'a>>,
    pub inbound: Vec<Inbound>,
    /// How long before their ships past exports came, rising.
    pub leads: Vec<Hours>,
    pub discharges: Vec<Working>,
    pub loadings: Vec<Working>,
    /// How busy each hour is with trucks that bring boxes, and with those that fetch them.
    pub rhythms: [Vec<f64>; 2],
}

/// Works out each distinct stay once.
struct Fetchings<'a> {
    terminal: &'a Terminal,
    now: Hours,
    curves: HashMap<Stay, Staying>,
    bills: HashMap<String, usize>,
}

impl Fetchings<'_> {
    fn of(&mut self, papers: &Papers, customer: Option<&str>) -> Fetching {
        let stay = self.terminal.stay(papers, customer, self.now);
        let curve = || self.terminal.imports.dwell.staying(stay, self.now, std::array::from_fn(|hour| hour as f32));
        let next = self.bills.len();
        Fetching {
            staying: self.curves.entry(stay).or_insert_with(|| Arc::new(curve())).clone(),
            has_appointment: stay.window().is_some(),
            bill: papers.bill.as_deref().map(|bill| *self.bills.entry(bill_key(bill)).or_insert(next)),
        }
    }
}

impl<'a> Prospects<'a> {
    /// `start` is the beginning of the hour that holds `now`.
    pub fn of(terminal: &'a Terminal, recent: &'a Recent, [start, now]: [Time; 2]) -> Self {
        let local = start.with_timezone(&terminal.imports.time_zone);
        let mut fetchings = Fetchings { terminal, now: hours(now), curves: HashMap::new(), bills: HashMap::new() };
        let mut prospects = Self {
            recent,
            start: hours(start),
            now: hours(now) - hours(start),
            block_ids: terminal.blocks.keys().collect(),
            lift_s: terminal.blocks.values().map(|block| block.record.layout.costs.rehandle_s).collect(),
            imports: Vec::new(),
            bills: 0,
            newcomer: fetchings.of(&Papers::default(), None),
            outbound: Vec::new(),
            inbound: Vec::new(),
            leads: recent.leads(hours(now)),
            discharges: recent.workings(hours(now), |ship| &ship.imports),
            loadings: recent.workings(hours(now), |ship| &ship.loads),
            rhythms: [recent.trucks_in.week_from(local, true), recent.trucks_out.week_from(local, false)],
        };
        let loads = |call: &&CallState| {
            let is_expected = call.record.loading.is_some() || hours(now) - hours(call.record.departs_at) < OVERDUE;
            call.record.status == CallStatus::Open && call.record.loads() && is_expected
        };
        prospects.outbound = terminal.calls.values().filter(loads).map(|call| prospects.outbound(call, now)).collect();
        for one in terminal.containers.values().filter(|one| one.whereabouts != Whereabouts::Ship) {
            let Some(block) = prospects.block(&one.block) else { continue };
            let standing = Standing { block, teu: one.cargo.length.teu() };
            if let Some(call) = prospects.onward(one.call.as_ref()).filter(|_| !one.is_held()) {
                prospects.outbound[call].standing.push(standing);
            } else if one.leaves_by_road() {
                prospects.imports.push((standing, fetchings.of(one.papers(), one.customer.as_deref())));
            }
        }
        prospects.inbound = prospects.lists(terminal, &mut fetchings);
        Self { bills: fetchings.bills.len(), ..prospects }
    }

    pub fn block(&self, id: &String) -> Option<usize> {
        self.block_ids.binary_search(&id).ok()
    }

    fn onward(&self, call: Option<&String>) -> Option<usize> {
        self.outbound.iter().position(|own| Some(&own.call.record.id) == call)
    }

    fn outbound(&self, call: &'a CallState, now: Time) -> Outbound<'a> {
        let share = |id: &String| call.bookings.iter().filter_map(|booking| booking.shares.get(id)).sum::<u32>();
        let blocks = call.record.blocks.iter().filter_map(|id| Some((self.block(id)?, f64::from(1 + share(id)))));
        let has_loaded = self.recent.ships.get(&call.record.id).is_some_and(|ship| !ship.loads.is_empty());
        Outbound {
            call,
            departs: hours(call.record.departs_at) - self.start,
            forecast: call.forecast_at(Some(now)),
            standing: Vec::new(),
            blocks: blocks.collect(),
            has_begun: has_loaded || call.record.loading.is_some(),
        }
    }

    fn lists(&self, terminal: &Terminal, fetchings: &mut Fetchings) -> Vec<Inbound> {
        let mut lists = BTreeMap::<&String, Inbound>::new();
        for one in terminal.imports.listed.values().filter(|one| one.discharge.is_none()) {
            let departs = self.recent.departures.get(&one.call).filter(|&&at| fetchings.now - at < OVERDUE);
            let Some(&departs) = departs else { continue };
            let list = lists.entry(&one.call).or_insert_with(|| {
                let blocks = terminal.imports.aboard.get(&one.call).into_iter().flat_map(|aboard| &aboard.blocks);
                Inbound {
                    call: one.call.clone(),
                    departs: departs - self.start,
                    boxes: Vec::new(),
                    blocks: blocks.filter_map(|id| Some((self.block(id)?, 1.0))).collect(),
                    has_begun: self.recent.ships.get(&one.call).is_some_and(|ship| !ship.imports.is_empty()),
                }
            });
            let papers = Papers { in_at: time_of(departs), ..one.entry.papers.clone() };
            list.boxes.push(Aboard {
                teu: one.entry.cargo.length.teu(),
                fetching: fetchings.of(&papers, one.entry.customer.as_deref()),
                onward: self.onward(one.entry.onward_call.as_ref()),
            });
        }
        lists.into_values().collect()
    }
}
