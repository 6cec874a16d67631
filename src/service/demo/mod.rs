//! A small terminal to try things on, built through the same use cases as a real one.

mod imports;
mod requests;

use chrono::TimeDelta;
use rand::SeedableRng;
use serde::Serialize;
use serde_json::{Value, json};
use utoipa::ToSchema;

use self::imports::DemoImport;
use self::requests::{ACTOR, request};
use super::Service;
use super::actor::Actor;
use super::blocks::{BlockRequest, StrategyChoice};
use super::transaction::Scope;
use crate::forecast::{Random, Stowing};
use crate::simulate::{Case, Trucks};
use crate::store;
use crate::terminal::Terms;
use crate::terminal::{CallState, Code, Result};
use crate::yard::{Bay, Block, ContainerNumber, Length, LoadingOrder, Port, Rates, Time};

const PORTS: [&str; 5] = ["SGSIN", "AEJEA", "GRPIR", "NLRTM", "DEHAM"];
/// Of the first call's trucks, the share that has come when the demo opens.
const ALREADY_HERE: f64 = 0.45;

struct DemoCall {
    id: &'static str,
    vessel: &'static str,
    voyage: &'static str,
    service: &'static str,
    /// The start of its container numbers.
    prefix: &'static str,
    blocks: &'static [&'static str],
    boxes: u32,
    days_later: i64,
}

const CALLS: [DemoCall; 2] = [
    DemoCall {
        id: "AUR-0412W",
        vessel: "AURORA BAY",
        voyage: "0412W",
        service: "AEX",
        prefix: "DEMU",
        blocks: &["A1", "A2"],
        boxes: 220,
        days_later: 0,
    },
    DemoCall {
        id: "BOR-118W",
        vessel: "BOREAL STAR",
        voyage: "118W",
        service: "MEX",
        prefix: "DENU",
        blocks: &["A1", "A2"],
        boxes: 150,
        days_later: 2,
    },
];

#[derive(Debug, Default, Serialize, ToSchema)]
pub struct DemoTrucks {
    /// Bodies for `POST /arrivals`, in the order in which they come.
    #[schema(value_type = Vec<Object>)]
    pub arrivals: Vec<Value>,
    /// The discharges and pick-ups to come, in order.
    pub imports: Vec<DemoImport>,
    /// The demo's calls that have still to load, the first to depart first.
    pub calls: Vec<String>,
}

/// The demo's own time when it opens.
fn opens() -> Time {
    let arrivals = CALLS[0].case().arrivals;
    arrivals.get((arrivals.len() as f64 * ALREADY_HERE) as usize).map(|next| next.arrived_at).unwrap_or_default()
}

impl DemoCall {
    fn case(&self) -> Case {
        Trucks { boxes: self.boxes, customers: 24, ..Trucks::TIDY }.generate(self.boxes.into())
    }

    fn delay(&self) -> TimeDelta {
        TimeDelta::days(self.days_later)
    }

    /// The generated bookings are all plain 20 ft boxes, so some are made long or special.
    fn booking(&self, (index, entry): (usize, &Terms), generated_ports: &[Port]) -> Value {
        let port = generated_ports.iter().position(|port| *port == entry.port).unwrap_or(0);
        let is_long = index % 3 == 0;
        let may_be_special = !is_long && entry.count <= 4;
        let later = |time: Option<Time>| time.map(|time| time + self.delay());
        json!({
            "reference": entry.reference, "customer": entry.customer, "port": PORTS[port % PORTS.len()],
            "length_ft": if is_long { Length::Forty } else { Length::Twenty },
            "reefer": may_be_special && index % 7 == 1, "imo_class": (may_be_special && index % 14 == 2).then_some("3"),
            "weight_kg": entry.weight_kg, "count": entry.count,
            "expected_at": later(entry.expected_at), "expected_until": later(entry.expected_until),
        })
    }

    fn registration(&self, case: &Case) -> Value {
        let visit = &case.calls[0];
        let bookings: Vec<Value> =
            visit.bookings.iter().enumerate().map(|entry| self.booking(entry, &visit.rotation.ports)).collect();
        let closes = case.arrivals.last().map_or(visit.departs_at, |last| last.arrived_at);
        let departs_at = (closes + self.delay() + TimeDelta::days(1)).format("%FT18:00:00Z").to_string();
        json!({
            "vessel": self.vessel, "voyage": self.voyage, "service": self.service, "departs_at": departs_at,
            "blocks": self.blocks, "ports": PORTS, "weight_class_limits_kg": [10000, 16000, 22000], "bookings": bookings,
            "loading_order": LoadingOrder::StowPlan, "quay_cranes": self.blocks.len(),
        })
    }

    /// Each truck with the number of its first box.
    fn trucks(&self) -> Vec<(ContainerNumber, Value)> {
        let mut serials = (100_001..).filter_map(|serial| ContainerNumber::with_serial(self.prefix, serial).ok());
        let truck = |(index, arrival): (usize, crate::simulate::Arrival)| {
            let numbers: Vec<ContainerNumber> = serials.by_ref().take(arrival.containers.len()).collect();
            let containers: Vec<Value> = numbers.iter().map(|number| json!({"number": number})).collect();
            let body = json!({"call": self.id, "booking": arrival.booking, "arrived_at": arrival.arrived_at + self.delay(),
                "truck": format!("T-{}{index:03}", self.days_later + 1), "containers": containers});
            Some((numbers.into_iter().next()?, body))
        };
        self.case().arrivals.into_iter().enumerate().filter_map(truck).collect()
    }
}

impl Service {
    /// Does nothing once the demo is there, so that it keeps what its user has done.
    pub async fn set_up_demo(&self) -> Result<()> {
        let [first, second] = &CALLS;
        if self.call(second.id).await.is_ok() {
            return Ok(());
        }
        let costs = Rates { bay_s: 3.5, loading_weight: 2.0, ..Rates::default() };
        // So few bays that the two calls book five sixths of the slots that the gate may use.
        let bays = |numbers: &[u16]| Some(numbers.iter().copied().map(Bay).collect());
        for (id, reefer_bays, dangerous_bays) in [("A1", bays(&[1, 2]), bays(&[])), ("A2", bays(&[]), bays(&[11, 12]))]
        {
            let plain = Block { one_length_per_bay: true, digging_slots: 4, ..Block::plain(12, 6, 5) };
            let layout = Block { reefer_bays, dangerous_bays, costs, ..plain };
            self.put_block(&Actor::named(ACTOR), id, BlockRequest { layout, choice: StrategyChoice::default() })
                .await?;
        }
        self.set_up_demo_imports(opens(), costs).await?;
        self.register_demo(first).await?;
        let trucks = first.trucks();
        for (_, truck) in &trucks[..(trucks.len() as f64 * ALREADY_HERE) as usize] {
            match self.arrive(&Actor::named(ACTOR), &request(truck.clone())?, None, Vec::new()).await {
                // An earlier set-up was interrupted.
                Err(failure) if failure.code == Code::AlreadyInYard => {}
                outcome => drop(outcome?),
            }
        }
        self.register_demo(second).await
    }

    async fn register_demo(&self, call: &DemoCall) -> Result<()> {
        let case = call.case();
        self.add_history(&Actor::named(ACTOR), call.service, &request(json!({"calls": case.history}))?, false).await?;
        self.put_call(&Actor::named(ACTOR), call.id, request(call.registration(&case))?).await?;
        let terminal = self.view(&Scope::call(call.id)).await?;
        let CallState { record, bookings, .. } = terminal.call(call.id)?;
        let terms =
            bookings.iter().flat_map(|booking| std::iter::repeat_n(&booking.terms, booking.terms.count as usize));
        let boxes: Vec<_> = terms.map(|terms| (&terms.port, terms.cargo.length, terms.weight_kg)).collect();
        let random = &mut Random::seed_from_u64(0);
        let plan = Stowing::usual(record.quay_cranes, random).plan(&record.rotation, &boxes, random);
        self.put_stow_plan(&Actor::named(ACTOR), call.id, plan, false).await.map(drop)
    }

    /// The demo's trucks that have not come yet.
    pub async fn demo_trucks(&self) -> Result<DemoTrucks> {
        let imports = self.demo_imports(opens()).await?;
        let mut db = self.store.reader().await?;
        let open = store::calls::open(&mut db).await?;
        let calls = CALLS.iter().filter(|call| open.iter().any(|record| record.id == call.id));
        let mut trucks: Vec<(ContainerNumber, Value)> = calls.clone().flat_map(DemoCall::trucks).collect();
        let here =
            store::containers::numbered(&mut db, &trucks.iter().map(|(number, _)| number).collect::<Vec<_>>()).await?;
        trucks.retain(|(number, _)| here.iter().all(|record| record.number != *number));
        trucks.sort_by_cached_key(|(_, truck)| truck["arrived_at"].to_string());
        Ok(DemoTrucks {
            imports,
            arrivals: trucks.into_iter().map(|(_, truck)| truck).collect(),
            calls: calls.map(|call| call.id.to_owned()).collect(),
        })
    }
}
