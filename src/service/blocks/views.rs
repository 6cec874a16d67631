//! A block's state and plan: the paper's `ST_n` and `Pl_n`.

use std::collections::HashMap;

use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::forecast::Appointment;
use crate::planner::BookingId;
use crate::service::Service;
use crate::service::actor::tag;
use crate::service::transaction::Scope;
use crate::store;
use crate::terminal::{BlockYard, BookingRecord, CallState, Category, Failure, Papers, Result, Terminal, booking_id};
use crate::yard::{Bay, Cargo, ContainerNumber, CraneRoute, CraneWork, Port, Slot, Time, Weight};

/// The boxes that stand in a block.
#[derive(Debug, Serialize, ToSchema)]
pub struct State {
    pub version: i64,
    pub crane_bay: Bay,
    pub last_route: Option<CraneRoute>,
    /// By bay, row and tier.
    pub containers: Vec<Standing>,
}

/// A box in the yard.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Standing {
    pub container: ContainerNumber,
    pub block: String,
    #[serde(flatten)]
    pub slot: Slot,
    pub label: String,
    /// Null for a box that stays.
    pub call: Option<String>,
    pub booking: Option<String>,
    pub customer: Option<String>,
    pub port: Option<Port>,
    pub weight_kg: Option<Weight>,
    /// From 1, the lightest of its call.
    pub weight_class: Option<u16>,
    #[serde(flatten)]
    pub cargo: Cargo,
    /// It stands above a box that loads before it.
    pub blocking: bool,
    /// Null for stock.
    pub arrival: Option<Uuid>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub arrived_at: Option<Time>,
    #[serde(flatten)]
    pub papers: PapersView,
}

/// Each field is left out where it says nothing.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct PapersView {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub category: Option<Category>,
    /// Its bill of lading, or the pool of an empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<String>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub any_of_bill: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub holds: Vec<String>,
    /// Its own. Its bill may have one besides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appointment: Option<Appointment>,
    /// When it came into the yard, unless that was by an arrival.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, format = DateTime)]
    pub in_at: Option<Time>,
    /// The discharge that brought it, and that ship's call.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub discharge: Option<Uuid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inbound_call: Option<String>,
    /// The pick-up whose truck waits for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pickup: Option<Uuid>,
}

impl From<Papers> for PapersView {
    fn from(papers: Papers) -> Self {
        let Papers { category, bill, any_of_bill, holds, appointment, in_at, discharge, inbound_call, .. } = papers;
        let pickup = papers.pickup.map(|pickup| pickup.id);
        Self { category, bill, any_of_bill, holds, appointment, in_at, discharge, inbound_call, pickup }
    }
}

/// A slot for each booked box still to come that fits.
#[derive(Debug, Serialize, ToSchema)]
pub struct PlanView {
    pub version: i64,
    /// In an order in which they could be set down.
    pub slots: Vec<Planned>,
    pub unplaced: Vec<Unplaced>,
    /// Of the yard once these slots are taken, with the gate travel still to come. Its `total_s` is what the method that
    /// really decides expects to spend.
    pub cost: CraneWork,
    /// False where a rule chooses each slot as its truck comes, so that these slots and counts are only a sketch.
    pub binding: bool,
}

/// A booked box.
#[derive(Debug, Serialize, ToSchema)]
pub struct Booked {
    pub call: String,
    pub booking: String,
    pub customer: Option<String>,
    pub port: Port,
    pub weight_kg: Weight,
    /// From 1, the lightest of its call.
    pub weight_class: u16,
    #[serde(flatten)]
    pub cargo: Cargo,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct Planned {
    #[serde(flatten)]
    pub booked: Booked,
    #[serde(flatten)]
    pub slot: Slot,
    pub label: String,
}

/// Booked boxes that do not fit the block as it stands.
#[derive(Debug, Serialize, ToSchema)]
pub struct Unplaced {
    #[serde(flatten)]
    pub booked: Booked,
    pub count: u32,
}

fn booked(call: &CallState, booking: &BookingRecord) -> Booked {
    let terms = &booking.terms;
    Booked {
        call: call.record.id.clone(),
        booking: terms.reference.clone(),
        customer: terms.customer.clone(),
        port: terms.port.clone(),
        weight_kg: terms.weight_kg,
        weight_class: call.record.rotation.weight_class(terms.weight_kg) + 1,
        cargo: terms.cargo,
    }
}

impl Terminal {
    pub fn standing(&self, block: &str) -> Result<Vec<Standing>> {
        let BlockYard { yard, numbers, .. } = &self.yard(block)?;
        let standing = yard.all_boxes().map(|(stack, unit)| {
            let record = &self.containers[&numbers[unit.id as usize]];
            let call = record.call.as_ref().and_then(|call| self.calls.get(call));
            let mut below = yard.below(stack, usize::from(record.slot.tier.0 - 1));
            Standing {
                container: record.number.clone(),
                block: block.to_owned(),
                slot: record.slot,
                label: yard.block().label(block, record.slot, record.cargo.length),
                call: record.call.clone(),
                booking: record.booking.clone(),
                customer: call
                    .and_then(|call| call.booking_of(record)?.terms.customer.clone())
                    .or(record.customer.clone()),
                port: record.port.clone(),
                weight_kg: record.weight_kg,
                weight_class: call
                    .zip(record.weight_kg)
                    .map(|(call, weight)| call.record.rotation.weight_class(weight) + 1),
                cargo: record.cargo,
                blocking: below.any(|below| below.priority > unit.priority),
                arrival: record.gate.map(|gate| gate.arrival),
                arrived_at: record.gate.map(|gate| gate.at),
                papers: record.papers().clone().into(),
            }
        });
        Ok(standing.collect())
    }

    fn plan_view(&self, id: &str) -> Result<PlanView> {
        let block = self.block(id)?;
        let mut bookings: HashMap<BookingId, (&CallState, &BookingRecord)> = HashMap::new();
        for call in self.calls_in(id) {
            bookings
                .extend(call.bookings.iter().map(|booking| (booking_id(&call.record, booking.entry), (call, booking))));
        }
        let find = |booking: BookingId| bookings.get(&booking).map(|&(call, booking)| booked(call, booking));
        let slots = block.plan.reservations.iter().filter_map(|reserved| {
            let booked = find(reserved.booking)?;
            let label = block.record.layout.label(id, reserved.slot, booked.cargo.length);
            Some(Planned { booked, slot: reserved.slot, label })
        });
        let unplaced =
            block.plan.unplaced.iter().filter_map(|&(booking, count)| Some(Unplaced { booked: find(booking)?, count }));
        Ok(PlanView {
            version: block.record.version,
            slots: slots.collect(),
            unplaced: unplaced.collect(),
            cost: CraneWork { total_s: block.plan.expected_s(), ..block.plan.cost },
            binding: block.plan.learnt.expected_share.is_none(),
        })
    }
}

impl Service {
    /// The tag that `state` and `plan` would give now, at the cost of one small read.
    pub async fn block_tag(&self, id: &str) -> Result<String> {
        let revision = store::blocks::revision(&mut *self.store.reader().await?, id).await?;
        revision.map(tag).ok_or_else(|| Failure::not_found("block", id, "GET /blocks"))
    }

    pub async fn state(&self, id: &str) -> Result<(State, String)> {
        let terminal = self.view(&Scope::block(id)).await?;
        let record = &terminal.block(id)?.record;
        let (version, crane_bay, last_route) = (record.version, record.crane_bay, record.last_route.clone());
        Ok((State { version, crane_bay, last_route, containers: terminal.standing(id)? }, tag(record.revision)))
    }

    pub async fn plan(&self, id: &str) -> Result<(PlanView, String)> {
        let terminal = self.view(&Scope::block(id)).await?;
        let record = &terminal.block(id)?.record;
        Ok((terminal.plan_view(id)?, tag(record.revision)))
    }
}
