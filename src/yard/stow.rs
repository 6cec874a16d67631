//! How a ship loads: by a stow plan, or strictly by port and weight.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Cargo, ContainerNumber, Length, Port, Rotation, Weight};

/// The order that the gate stacks a call for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum LoadingOrder {
    /// Hold by hold, each mostly of one port and from heavy to light, in an order that is not known at the gate.
    #[default]
    StowPlan,
    /// The paper's: strictly the farthest port first, then the heaviest class.
    ByPort,
}

/// Which boxes the ship wants when.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(example = json!({"step_s": 900, "slots": [
    {"step": 1, "port": "NLRTM", "length_ft": 40, "min_weight_kg": 22001, "max_weight_kg": 27000, "count": 6},
    {"step": 2, "container": "CSQU3054383"}]}))]
pub struct StowPlan {
    /// How long the quay cranes take over one step. A yard crane that needs longer keeps them all waiting.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step_s: Option<f64>,
    pub slots: Vec<StowSlot>,
}

/// Places on the ship. They name a box, or take any that fits all they state.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
pub struct StowSlot {
    /// Steps load in rising order. Within one, any order will do.
    pub step: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub container: Option<ContainerNumber>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub port: Option<Port>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<u16>, example = 40)]
    pub length_ft: Option<Length>,
    /// Inclusive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_weight_kg: Option<u32>,
    /// Inclusive.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_weight_kg: Option<u32>,
    /// Whether it is for a box that needs a plug. If absent, either will do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reefer: Option<bool>,
    #[serde(default = "one")]
    #[schema(default = 1, minimum = 1)]
    pub count: u32,
}

fn one() -> u32 {
    1
}

impl StowSlot {
    /// One slot that takes any box.
    pub fn any(step: u32) -> Self {
        let (min_weight_kg, max_weight_kg) = (None, None);
        Self {
            step,
            container: None,
            port: None,
            length_ft: None,
            min_weight_kg,
            max_weight_kg,
            reefer: None,
            count: 1,
        }
    }

    /// One slot for any box of this one's port, length and weight class.
    pub fn like(step: u32, rotation: &Rotation, port: Option<&Port>, length: Length, weight: Option<Weight>) -> Self {
        let slot = Self { port: port.cloned(), length_ft: Some(length), ..Self::any(step) };
        weight.into_iter().fold(slot, |slot, weight| slot.in_class_of(rotation, weight))
    }

    /// With the bounds of this weight's class.
    pub fn in_class_of(self, rotation: &Rotation, weight: Weight) -> Self {
        let (limits, class) = (&rotation.weight_class_limits_kg, usize::from(rotation.weight_class(weight)));
        let min_weight_kg = class.checked_sub(1).map(|lighter| limits[lighter] + 1);
        Self { min_weight_kg, max_weight_kg: limits.get(class).copied(), ..self }
    }

    /// For a slot that names no box. One whose weight is unknown fits only where no bound is stated.
    pub fn fits(&self, port: Option<&Port>, cargo: Cargo, weight: Option<Weight>) -> bool {
        let kg = weight.map(Weight::kg);
        self.length_ft.is_none_or(|length| length == cargo.length)
            && self.min_weight_kg.is_none_or(|least| kg.unwrap_or(0) >= least)
            && self.max_weight_kg.is_none_or(|most| kg.is_some_and(|kg| kg <= most))
            && self.reefer.is_none_or(|reefer| reefer == cargo.reefer)
            && self.port.as_ref().is_none_or(|own| Some(own) == port)
    }
}

/// The quay's side of a loading.
#[derive(Debug, Clone, Copy)]
pub struct Quay {
    pub cranes: u16,
    pub step_s: Option<f64>,
}

impl Quay {
    /// The seconds that the quay cranes wait between them, in a step whose busiest yard crane needs `busiest_s`.
    #[inline]
    pub fn waiting_s(self, busiest_s: f64) -> f64 {
        self.step_s.map_or(0.0, |step_s| f64::from(self.cranes) * (busiest_s - step_s).max(0.0))
    }
}
