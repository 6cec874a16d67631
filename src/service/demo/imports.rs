//! The demo's imports: a ship that has gone, whose boxes are being fetched, and one that is still discharging.

use chrono::TimeDelta;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use super::requests::{ACTOR, request};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::blocks::{BlockRequest, StrategyChoice};
use crate::simulate::Family;
use crate::store;
use crate::terminal::{Code, Result};
use crate::yard::{Block, ContainerNumber, Rates, Time};

const BLOCK: &str = "B1";
/// Each call's id, vessel and voyage, and the hours from the demo's opening to its first box.
const SHIPS: [(&str, &str, &str, i64); 2] = [("CAS-207E", "CASTOR", "207E", -50), ("DRA-031E", "DRACO", "031E", -1)];
const BILLS_A_SHIP: i64 = 8;
const MINUTES_A_BOX: i64 = 4;
/// Enough for a backtest.
const PAST_VISITS: usize = 400;

/// A request that the demo has yet to send.
#[derive(Debug, Serialize, ToSchema)]
pub struct DemoImport {
    #[schema(value_type = String, format = DateTime)]
    pub at: Time,
    /// A body for `POST /discharges`, or else one for `POST /pickups`.
    #[schema(value_type = Option<Object>)]
    pub discharge: Option<Value>,
    #[schema(value_type = Option<Object>)]
    pub pickup: Option<Value>,
}

struct Bill {
    call: &'static str,
    name: String,
    customer: String,
    is_any_box: bool,
    has_appointment: bool,
    /// Each with the times of its discharge and of its truck.
    boxes: Vec<(ContainerNumber, Time, Time)>,
}

/// The factors only scatter the bills' sizes and times.
fn bills(opens: Time) -> Vec<Bill> {
    let mut numbers = (100_001..).filter_map(|serial| ContainerNumber::with_serial("DEPU", serial).ok());
    let mut bills = Vec::new();
    for (call, _, voyage, hours) in SHIPS {
        let mut discharged = opens + TimeDelta::hours(hours);
        for index in 0..BILLS_A_SHIP {
            let first_truck = opens + TimeDelta::hours(hours + 30 + index * 37 % 64);
            let mut boxes = Vec::new();
            for (number, place) in numbers.by_ref().take(2 + index as usize * 5 % 7).zip(0..) {
                discharged += TimeDelta::minutes(MINUTES_A_BOX);
                boxes.push((number, discharged, first_truck + TimeDelta::minutes(25 * place)));
            }
            let name = format!("BL{voyage}{index:02}");
            bills.push(Bill {
                call,
                name,
                customer: format!("C{index}"),
                is_any_box: index % 2 == 1,
                has_appointment: index % 3 == 1,
                boxes,
            });
        }
    }
    bills
}

impl Bill {
    fn listed(&self) -> impl Iterator<Item = Value> {
        self.boxes.iter().map(|(number, ..)| {
            json!({"number": number, "length_ft": 40, "weight_kg": 19_500, "customer": self.customer, "bill": self.name,
                "any_of_bill": self.is_any_box})
        })
    }

    fn appointment(&self) -> Option<Value> {
        let (_, discharged, from) = self.boxes.first().filter(|_| self.has_appointment)?;
        Some(json!({"bill": self.name, "from": from, "until": *from + TimeDelta::hours(4), "at": discharged}))
    }
}

impl Service {
    /// It carries on where an earlier set-up was interrupted.
    pub(super) async fn set_up_demo_imports(&self, opens: Time, costs: Rates) -> Result<()> {
        let actor = &Actor::named(ACTOR);
        let layout = Block { costs: Rates { idle_weight: 0.3, ..costs }, digging_slots: 4, ..Block::plain(12, 6, 5) };
        self.put_block(actor, BLOCK, BlockRequest { layout, choice: StrategyChoice::default() }).await?;
        let past = Family::Bills.generate(1).imports.past_visits;
        self.add_visits(actor, &request(json!({"visits": past[..PAST_VISITS.min(past.len())]}))?).await?;
        let bills = bills(opens);
        for (id, vessel, voyage, hours) in SHIPS {
            let departs_at = opens + TimeDelta::hours(hours + 4);
            self.put_call(
                actor,
                id,
                request(json!({"vessel": vessel, "voyage": voyage, "departs_at": departs_at, "blocks": [BLOCK]}))?,
            )
            .await?;
            let containers = Vec::from_iter(bills.iter().filter(|bill| bill.call == id).flat_map(Bill::listed));
            self.put_discharge_list(actor, id, &request(json!({"containers": containers}))?, false).await?;
        }
        for appointment in bills.iter().filter_map(Bill::appointment) {
            self.appoint(actor, request(appointment)?).await?;
        }
        for step in self.demo_imports(opens).await?.into_iter().take_while(|step| step.at < opens) {
            match (step.discharge, step.pickup) {
                (Some(body), _) => drop(self.discharge(actor, &request(body)?, false).await?),
                (_, Some(body)) => drop(self.pick_up(actor, &request(body)?, false).await?),
                _ => return Err(Code::Internal.because("a step of the demo is empty")),
            }
        }
        Ok(())
    }

    /// In the order of their times.
    pub(super) async fn demo_imports(&self, opens: Time) -> Result<Vec<DemoImport>> {
        let mut db = self.store.reader().await?;
        let mut steps = Vec::new();
        for bill in bills(opens) {
            let aboard = store::imports::aboard(&mut db, None, Some(&bill.name)).await?;
            let ashore = store::containers::of_bill(&mut db, &bill.name).await?;
            let waiting = aboard.len() + ashore.iter().filter(|one| one.papers().pickup.is_none()).count();
            for (place, (number, discharged, fetched)) in bill.boxes.iter().enumerate() {
                if aboard.iter().any(|one| one.number == *number) {
                    let body =
                        json!({"call": bill.call, "discharged_at": discharged, "containers": [{"number": number}]});
                    steps.push(DemoImport { at: *discharged, discharge: Some(body), pickup: None });
                }
                if place + waiting >= bill.boxes.len() {
                    let container = (!bill.is_any_box).then_some(number);
                    let truck = format!("P-{}", &number.as_str()[7..10]);
                    let body =
                        json!({"container": container, "bill": bill.name, "arrived_at": fetched, "truck": truck});
                    steps.push(DemoImport { at: *fetched, discharge: None, pickup: Some(body) });
                }
            }
        }
        steps.sort_by_key(|step| step.at);
        Ok(steps)
    }
}
