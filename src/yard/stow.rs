//! How a ship loads: by a stow plan, or strictly by port and weight.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Cargo, ContainerNumber, ImoClass, ImoClasses, Invalid, Length, Port, Rotation, ShipCell, Weight, quoted};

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
    /// How long the quay takes over one step of a queue. A yard crane that needs longer keeps that queue waiting.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub step_s: Option<f64>,
    /// Whether a slot that names a box may take any of the same port, length, weight class and special cargo.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub swap_like_boxes: bool,
    pub slots: Vec<StowSlot>,
}

impl StowPlan {
    pub fn names_boxes(&self) -> bool {
        self.slots.iter().any(|slot| slot.container.is_some())
    }
}

/// The name of a quay crane's list of work.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "serde_json::Value")]
pub struct Queue(String);

impl Queue {
    const LONGEST_CHARS: usize = 64;

    /// Of the quay crane with this number, from 1.
    pub fn of_crane(number: usize) -> Self {
        Self(format!("QC{number}"))
    }
}

impl std::str::FromStr for Queue {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let name = text.trim();
        if (1..=Self::LONGEST_CHARS).contains(&name.chars().count()) && !name.contains(char::is_control) {
            return Ok(Self(name.to_owned()));
        }
        let most = Self::LONGEST_CHARS;
        Err(Invalid(format!("{} cannot be a queue; name it in 1 to {most} characters, as in QC1", quoted(text))))
    }
}

impl TryFrom<serde_json::Value> for Queue {
    type Error = Invalid;

    /// Cranes often have only a number.
    fn try_from(value: serde_json::Value) -> Result<Self, Invalid> {
        match value {
            serde_json::Value::String(name) => name.parse(),
            serde_json::Value::Number(number) => number.to_string().parse(),
            _ => Err(Invalid("a queue is a name; write one such as \"QC1\"".into())),
        }
    }
}

impl std::fmt::Display for Queue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// Where in a stow plan a box loads.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Stowage {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub queue: Option<Queue>,
    pub step: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cell: Option<ShipCell>,
}

/// Places on the ship. They name a box, or take any that fits all they state.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
pub struct StowSlot {
    /// Steps load in rising order within a queue, and the boxes of one in any order. Where every slot has a `cell`, the
    /// steps may all be left out, and are then made.
    #[serde(default = "no_step")]
    #[schema(required)]
    pub step: u32,
    /// Its quay crane. No queue waits for another, and the slots that name none form one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, example = "QC1", max_length = 64)]
    pub queue: Option<Queue>,
    /// Its place in the ship, as `BBBRRTT`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, example = "0140182")]
    pub cell: Option<ShipCell>,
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
    /// The classes of the dangerous goods that it is for: none, if the list is empty. If absent, any box will do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<String>>)]
    pub imo_classes: Option<ImoClasses>,
    /// Whether it is for cargo that sticks out. If absent, either will do.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub out_of_gauge: Option<bool>,
    /// Whether it is for an empty box. Such a slot takes no other, and no other slot takes an empty.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub empty: bool,
    #[serde(default = "one")]
    #[schema(default = 1, minimum = 1)]
    pub count: u32,
}

fn one() -> u32 {
    1
}

fn no_step() -> u32 {
    StowSlot::NO_STEP
}

impl StowSlot {
    /// Stands for the step until one is made from the slot's cell.
    pub const NO_STEP: u32 = u32::MAX;

    /// One slot that takes any box.
    pub fn any(step: u32) -> Self {
        Self {
            step,
            queue: None,
            cell: None,
            container: None,
            port: None,
            length_ft: None,
            min_weight_kg: None,
            max_weight_kg: None,
            reefer: None,
            imo_classes: None,
            out_of_gauge: None,
            empty: false,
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

    /// For just this special cargo, or for none.
    pub fn only_for(self, cargo: Cargo) -> Self {
        let imo_classes = Some(cargo.imo_classes().collect());
        Self {
            reefer: Some(cargo.reefer),
            imo_classes,
            out_of_gauge: Some(cargo.out_of_gauge),
            empty: cargo.empty,
            ..self
        }
    }

    pub fn stowage(&self) -> Stowage {
        Stowage { queue: self.queue.clone(), step: self.step, cell: self.cell }
    }

    /// For a slot that names no box.
    pub fn ask(&self) -> Ask<'_> {
        Ask {
            port: self.port.as_ref(),
            length: self.length_ft,
            is_long: self.cell.filter(|_| self.length_ft.is_none()).map(ShipCell::is_for_a_long_box),
            min_weight_kg: self.min_weight_kg,
            max_weight_kg: self.max_weight_kg,
            reefer: self.reefer,
            imo_classes: self.imo_classes,
            out_of_gauge: self.out_of_gauge,
            empty: self.empty,
        }
    }
}

/// What a slot asks of a box. Slots that ask the same can trade their boxes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Ask<'a> {
    port: Option<&'a Port>,
    length: Option<Length>,
    is_long: Option<bool>,
    min_weight_kg: Option<u32>,
    max_weight_kg: Option<u32>,
    reefer: Option<bool>,
    imo_classes: Option<ImoClasses>,
    out_of_gauge: Option<bool>,
    empty: bool,
}

impl Ask<'_> {
    /// A box whose weight is unknown fits only where no bound is stated.
    pub fn fits(&self, port: Option<&Port>, cargo: Cargo, weight: Option<Weight>) -> bool {
        let kg = weight.map(Weight::kg);
        self.length.is_none_or(|length| length == cargo.length)
            && self.is_long.is_none_or(|is_long| is_long == cargo.length.is_long())
            && self.min_weight_kg.is_none_or(|least| kg.unwrap_or(0) >= least)
            && self.max_weight_kg.is_none_or(|most| kg.is_some_and(|kg| kg <= most))
            && self.reefer.is_none_or(|reefer| reefer == cargo.reefer)
            && self.out_of_gauge.is_none_or(|out_of_gauge| out_of_gauge == cargo.out_of_gauge)
            && self.imo_classes.is_none_or(|classes| are_the_same_goods(classes, cargo))
            && self.empty == cargo.empty
            && self.port.is_none_or(|own| Some(own) == port)
    }
}

fn are_the_same_goods(classes: ImoClasses, cargo: Cargo) -> bool {
    let is_asked = |class: ImoClass| classes.iter().any(|asked| asked.overlaps(class));
    let is_carried = |class: ImoClass| cargo.imo_classes().any(|carried| carried.overlaps(class));
    cargo.imo_classes().all(is_asked) && classes.iter().all(is_carried)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_with_no_length_takes_what_its_bay_holds() {
        let takes = |cell: &str| {
            let slot = StowSlot { cell: cell.parse().ok(), ..StowSlot::any(1) };
            Length::ALL.map(|length| slot.ask().fits(None, Cargo::plain(length), None))
        };

        assert_eq!([takes("0130182"), takes("0140182")], [[true, false, false], [false, true, true]]);
    }

    #[test]
    fn a_slot_for_special_cargo_takes_just_that() {
        let goods = |classes: &[&str]| {
            Cargo::plain(Length::Twenty).with_classes(classes.iter().map(|class| class.parse().unwrap()))
        };
        let takes = |asked, cargo| StowSlot::any(1).only_for(goods(asked)).ask().fits(None, goods(cargo), None);

        assert!(takes(&[], &[]) && takes(&["5"], &["5.1"]) && takes(&["3", "8"], &["8", "3"]));
        assert!(!takes(&[], &["3"]) && !takes(&["3"], &[]) && !takes(&["3"], &["3", "8"]) && !takes(&["3"], &["8"]));
    }
}
