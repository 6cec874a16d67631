//! A case as JSON. A file has `block` or `blocks`, and `calls` or one `call` with `bookings`. One with `ships` needs no call.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::{Arrival, Case, Change, ImportBox, ImportEvent, Imports, PastVoyage, Reference, Visit};
use crate::forecast::PastVisit;
use crate::terminal::Terms;
use crate::yard::{Block, Invalid, LoadingOrder, Port, Rotation, StowPlan, Time, quoted};

/// A call that states no times is open this long before and after its traffic, so that they tell a planner nothing.
const OPEN_ENDED: TimeDelta = TimeDelta::days(300);
const ONLY_CALL: &str = "V";

#[derive(Serialize, Deserialize)]
#[serde(expecting = "a case: an object with a block, calls and arrivals")]
pub(super) struct CaseFile {
    #[serde(default)]
    family: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    block: Option<Block>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    blocks: Vec<Block>,
    /// So many of `block`.
    #[serde(skip_serializing)]
    block_count: Option<u8>,
    #[serde(skip_serializing)]
    call: Option<CallFile>,
    #[serde(default, skip_serializing)]
    bookings: Vec<Terms>,
    #[serde(default)]
    calls: BTreeMap<String, CallFile>,
    #[serde(default)]
    history: Vec<PastVoyage>,
    arrivals: Option<Vec<Arrival>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    past_visits: Vec<PastVisit>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    ships: BTreeMap<String, Vec<ImportBox>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    events: Vec<ImportEvent>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    any_of_bill: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    choose_blocks: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    changes: Vec<Change>,
    #[serde(default)]
    restack_s: f64,
    #[serde(default)]
    plan_ahead_h: f64,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    sequence: bool,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    reference: BTreeMap<String, Reference>,
}

#[derive(Serialize, Deserialize)]
struct CallFile {
    #[serde(default)]
    service: String,
    opens_at: Option<Time>,
    departs_at: Option<Time>,
    ports: Vec<Port>,
    #[serde(default)]
    weight_class_limits_kg: Vec<u32>,
    #[serde(default)]
    bookings: Vec<Terms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    loading_order: Option<LoadingOrder>,
    #[serde(skip_serializing_if = "Option::is_none")]
    quay_cranes: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stow_plan: Option<StowPlan>,
}

impl Case {
    /// Reads a case and checks it. An error names the field at fault.
    pub fn from_json(text: &str) -> Result<Self, Invalid> {
        let mut reader = serde_json::Deserializer::from_str(text);
        let file: CaseFile = serde_path_to_error::deserialize(&mut reader).map_err(unreadable)?;
        reader.end().map_err(|error| Invalid(format!("{error}; a file holds one case")))?;
        let case = Self::try_from(file)?;
        case.check()?;
        Ok(case)
    }
}

fn unreadable(error: serde_path_to_error::Error<serde_json::Error>) -> Invalid {
    let remedy = if error.inner().is_data() { "" } else { "; a case must be strict JSON" };
    Invalid(format!("{error}{remedy}"))
}

impl TryFrom<CaseFile> for Case {
    type Error = Invalid;

    fn try_from(mut file: CaseFile) -> Result<Self, Invalid> {
        if file.block.is_some() != file.blocks.is_empty() {
            return Err(Invalid("give either `block` or `blocks`".into()));
        }
        let has_imports = !file.ships.is_empty();
        let mut arrivals =
            file.arrivals.or(has_imports.then(Vec::new)).ok_or(Invalid("missing field `arrivals`".into()))?;
        match file.call {
            Some(mut call) if file.calls.is_empty() => {
                call.bookings.append(&mut file.bookings);
                file.calls.insert(ONLY_CALL.into(), call);
            }
            None if (has_imports || !file.calls.is_empty()) && file.bookings.is_empty() => {}
            _ => return Err(Invalid("give either `call` with `bookings`, or `calls` that each hold their own".into())),
        }
        let is_alone = file.calls.len() == 1;
        if let Some(id) = file.calls.keys().next().filter(|_| is_alone) {
            let unnamed = arrivals.iter_mut().filter(|arrival| arrival.call.is_empty());
            unnamed.for_each(|arrival| arrival.call.clone_from(id));
        }
        let times = || arrivals.iter().map(|arrival| arrival.arrived_at);
        let before = times().min().unwrap_or_default().checked_sub_signed(OPEN_ENDED);
        let after = times().max().unwrap_or_default().checked_add_signed(OPEN_ENDED).filter(|_| is_alone);
        let visit = |(id, call): (String, CallFile)| {
            let (Some(opens_at), Some(departs_at)) = (call.opens_at.or(before), call.departs_at.or(after)) else {
                return Err(Invalid(format!("call {}: give its opens_at and departs_at", quoted(&id))));
            };
            let rotation =
                Rotation { ports: call.ports.clone(), weight_class_limits_kg: call.weight_class_limits_kg.clone() };
            let implied = if call.stow_plan.is_some() { LoadingOrder::StowPlan } else { LoadingOrder::ByPort };
            let (loading_order, quay_cranes) = (call.loading_order.unwrap_or(implied), call.quay_cranes.unwrap_or(1));
            let CallFile { service, bookings, stow_plan, .. } = call;
            Ok(Visit { id, service, opens_at, departs_at, rotation, bookings, loading_order, quay_cranes, stow_plan })
        };

        Ok(Self {
            family: file.family,
            blocks: file
                .block
                .into_iter()
                .flat_map(|block| vec![block; file.block_count.unwrap_or(1).into()])
                .chain(file.blocks)
                .collect(),
            calls: file.calls.into_iter().map(visit).collect::<Result<_, _>>()?,
            history: file.history,
            arrivals,
            imports: Imports {
                past_visits: file.past_visits,
                ships: file.ships,
                events: file.events,
                any_of_bill: file.any_of_bill,
            },
            choose_blocks: file.choose_blocks || has_imports,
            changes: file.changes,
            restack_s: file.restack_s,
            plan_ahead_h: file.plan_ahead_h,
            sequence: file.sequence,
            reference: file.reference,
        })
    }
}

impl From<Case> for CaseFile {
    fn from(mut case: Case) -> Self {
        let call =
            |Visit { id, service, opens_at, departs_at, rotation, bookings, loading_order, quay_cranes, stow_plan }| {
                let Rotation { ports, weight_class_limits_kg } = rotation;
                let (opens_at, departs_at) = (Some(opens_at), Some(departs_at));
                let (loading_order, quay_cranes) = (Some(loading_order), Some(quay_cranes));
                (
                    id,
                    CallFile {
                        service,
                        opens_at,
                        departs_at,
                        ports,
                        weight_class_limits_kg,
                        bookings,
                        loading_order,
                        quay_cranes,
                        stow_plan,
                    },
                )
            };

        Self {
            family: case.family,
            block: if case.blocks.len() == 1 { case.blocks.pop() } else { None },
            blocks: case.blocks,
            block_count: None,
            call: None,
            bookings: Vec::new(),
            calls: case.calls.into_iter().map(call).collect(),
            history: case.history,
            arrivals: Some(case.arrivals),
            past_visits: case.imports.past_visits,
            ships: case.imports.ships,
            events: case.imports.events,
            any_of_bill: case.imports.any_of_bill,
            choose_blocks: case.choose_blocks,
            changes: case.changes,
            restack_s: case.restack_s,
            plan_ahead_h: case.plan_ahead_h,
            sequence: case.sequence,
            reference: case.reference,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::Family;
    use crate::simulate::testing::small_case;

    #[test]
    fn a_lone_call_needs_no_id_and_no_times() {
        let case = Case::from_json(&small_case().to_string()).unwrap();
        let (call, arrival) = (&case.calls[0], &case.arrivals[0]);

        assert_eq!((&arrival.call, call.bookings.len()), (&call.id, 2));
        assert!(call.opens_at < arrival.arrived_at && arrival.arrived_at < call.departs_at);
    }

    #[test]
    fn every_generated_case_reads_back_as_it_was_written() {
        for family in Family::ALL {
            let case = family.generate(1);
            assert!(Case::from_json(&serde_json::to_string(&case).unwrap()).unwrap() == case, "{family}");
        }
    }
}
