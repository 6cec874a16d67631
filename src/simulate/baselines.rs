//! A call's baselines: its blocks played again under `practice` and `category`, with the same bookings and trucks.
//!
//! Every call that shared the blocks is played from its first truck, and leaves when it really did.

use std::collections::{BTreeMap, HashMap};

use uuid::Uuid;

use super::Objective;
use super::play::Player;
use crate::forecast::PastCall;
use crate::planner::{Budget, Strategy};
use crate::terminal::{
    Baseline, Baselines, BlockRecord, BookingRecord, CallRecord, CallStatus, ContainerRecord, Declared, Loading,
    Report, Setting, Tally, Terms, Truck, Whereabouts,
};
use crate::yard::{StowPlan, StowSlot, Tier, Time};

/// A call that used some of the blocks. Its times are by the wall clock.
pub struct Tenant {
    pub record: CallRecord,
    pub registered_at: Time,
    /// If it left before the report's own.
    pub left_at: Option<Time>,
    pub bookings: Vec<BookingRecord>,
    /// Those in these blocks.
    pub containers: Vec<ContainerRecord>,
}

pub struct Replay<'a> {
    pub report: &'a Report,
    pub setting: &'a Setting,
    /// The report's own call among them.
    pub tenants: Vec<Tenant>,
    /// By service, as they are today.
    pub histories: HashMap<String, Vec<PastCall>>,
}

enum Event<'a> {
    Register(&'a Tenant),
    Arrive(Truck),
    Leave(&'a Tenant),
}

/// When the service was told of an arrival, which its id records.
fn posted_at(arrival: Uuid) -> Time {
    let (seconds, nanoseconds) = arrival.get_timestamp().map_or((0, 0), |stamp| stamp.to_unix());
    Time::from_timestamp(seconds as i64, nanoseconds).unwrap_or_default()
}

impl Tenant {
    /// In the order in which they were posted.
    fn trucks(&self) -> impl Iterator<Item = Truck> {
        let mut trucks = BTreeMap::new();
        for (one, gate) in self.containers.iter().filter_map(|one| Some((one, one.gate?))) {
            let at = gate.believed_at();
            let empty = || Truck {
                id: gate.arrival,
                call: self.record.id.clone(),
                booking: None,
                at,
                received_at: at,
                plate: None,
                boxes: Vec::new(),
                papers: Default::default(),
            };
            trucks.entry(gate.arrival).or_insert_with(empty).boxes.push(Declared::from(one));
        }
        trucks.into_values()
    }

    /// As it was registered, but with only these blocks and their share of its bookings.
    fn within(&self, blocks: &[BlockRecord]) -> (CallRecord, Vec<Terms>) {
        let is_here = |id: &&String| blocks.iter().any(|block| block.id == **id);
        let mut record =
            CallRecord { status: CallStatus::Open, tally: Tally::default(), loading: None, ..self.record.clone() };
        record.blocks.retain(|id| is_here(&id));
        record.stray_blocks.retain(|id| is_here(&id));
        if record.blocks.is_empty() {
            std::mem::swap(&mut record.blocks, &mut record.stray_blocks);
        }
        let mut come = HashMap::<_, u32>::new();
        for one in &self.containers {
            *come.entry(one.entry).or_default() += 1;
        }
        let terms = |booking: &BookingRecord| {
            let due: u32 = booking.shares.iter().filter(|(id, _)| is_here(id)).map(|(_, boxes)| boxes).sum();
            let here = due + come.get(&Some(booking.entry)).unwrap_or(&0);
            let count = if record.blocks == self.record.blocks { booking.terms.count } else { here };
            Terms { count, ..booking.terms.clone() }
        };
        let bookings = self.bookings.iter().map(terms).collect();
        (record, bookings)
    }
}

impl Replay<'_> {
    pub fn baselines(&self, budget: &Budget) -> Baselines {
        if self.setting.containers.iter().all(|one| one.call.is_none() || one.gate.is_none()) {
            // With no arrival, no strategy has made a difference.
            let course_s = self.report.course.iter().map(|point| point.total_s).collect();
            let same = Some(Baseline { cost: self.report.cost, course_s });
            return Baselines { practice: same.clone(), category: same };
        }
        let [practice, category] =
            [Strategy::Practice, Strategy::Category].map(|strategy| self.under(strategy, budget));
        Baselines { practice, category }
    }

    fn events(&self) -> Vec<(Time, Event<'_>)> {
        let mut events = Vec::new();
        let mut trucks = Vec::new();
        for tenant in &self.tenants {
            let had_come = |truck: &Truck| truck.call == self.report.call || posted_at(truck.id) <= self.setting.at;
            let own = Vec::from_iter(tenant.trucks().filter(had_come));
            // A box that was rolled here may have come before its call did.
            let first = own.iter().map(|truck| posted_at(truck.id)).fold(tenant.registered_at, Time::min);
            events.push((first, Event::Register(tenant)));
            trucks.extend(own);
        }
        trucks.sort_by_key(|truck| truck.id);
        events.extend(trucks.into_iter().map(|truck| (posted_at(truck.id), Event::Arrive(truck))));
        events.extend(self.tenants.iter().filter_map(|tenant| Some((tenant.left_at?, Event::Leave(tenant)))));
        events.sort_by_key(|(at, _)| *at);
        events
    }

    /// The boxes that no truck brought for a call, each stack closed up.
    fn stock(&self) -> Vec<ContainerRecord> {
        let staying = self.tenants.iter().filter(|tenant| tenant.left_at.is_none());
        let of_calls = staying.flat_map(|tenant| &tenant.containers).filter(|one| one.gate.is_none());
        let mut stock =
            Vec::from_iter(self.setting.containers.iter().filter(|one| one.call.is_none()).chain(of_calls).cloned());
        stock.sort_by_key(|one| (one.block.clone(), one.slot));
        for stack in stock.chunk_by_mut(|a, b| a.block == b.block && a.slot.spot() == b.slot.spot()) {
            for (one, tier) in stack.iter_mut().zip(1..) {
                one.slot.tier = Tier(tier);
                one.whereabouts = Whereabouts::Stack;
            }
        }
        stock
    }

    /// The blocks before the first truck, with the history that was known by then.
    fn start<'a>(&self, strategy: &'a Strategy, budget: &'a Budget) -> Player<'a> {
        let came = || self.tenants.iter().flat_map(|tenant| &tenant.containers).filter(|one| one.gate.is_some());
        let block = |was: &BlockRecord| {
            let mut record = BlockRecord::new(&was.id, was.layout.clone(), was.created_at);
            record.layout.confirm_jobs = false;
            record.layout.following = false;
            // As many cranes as the call's own moves are priced with, and never none.
            record.fleet.named.extend(was.fleet.named.iter().filter(|crane| crane.in_service).cloned());
            record.layout.own_crane |= record.fleet.named.is_empty();
            record.layout.receiving |= came().any(|one| one.block == was.id);
            record
        };
        let mut player = Player::new(self.setting.blocks.iter().map(block), strategy, Objective::Crane, budget);
        player.terminal.containers = self.stock().into_iter().map(|one| (one.number.clone(), one)).collect();
        let first = came().filter_map(|one| Some(one.gate?.believed_at())).min();
        player.past.histories.clone_from(&self.histories);
        for calls in player.past.histories.values_mut() {
            calls.retain(|call| call.arrivals.iter().all(|past| Some(past.arrived_at) < first));
        }
        player
    }

    /// `None` if the strategy finds no room, or time runs out.
    fn under(&self, strategy: Strategy, budget: &Budget) -> Option<Baseline> {
        let mut player = self.start(&strategy, budget);
        for (_, event) in self.events() {
            match event {
                Event::Register(tenant) => {
                    let (record, bookings) = tenant.within(&self.setting.blocks);
                    player.register(record, bookings).ok()?;
                }
                Event::Arrive(truck) => _ = player.receive(&truck).ok()?,
                Event::Leave(tenant) => {
                    // Only the room that it leaves matters, so its boxes load in any order.
                    let slots = vec![StowSlot { count: tenant.containers.len() as u32, ..StowSlot::any(1) }];
                    let loading =
                        Loading { stow_plan: Some(&StowPlan { slots, ..StowPlan::default() }), ..Loading::default() };
                    player.load_out(&tenant.record.id, loading, &Budget { effort: 0.0, ..*budget }).ok()?;
                }
            }
            (!(budget.out_of_time)()).then_some(())?;
        }
        player.terminal.baseline(self.report, self.setting, budget).filter(|_| !(budget.out_of_time)())
    }
}
