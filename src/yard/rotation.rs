//! The order in which boxes load.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Invalid, Weight, quoted};

/// A port of discharge, usually a UN/LOCODE. Case and spaces are ignored.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(example = "NLRTM")]
pub struct Port(String);

impl Port {
    const LONGEST: usize = 32;

    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl std::str::FromStr for Port {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let code: String = text.chars().filter(|c| !c.is_whitespace()).flat_map(char::to_uppercase).collect();
        if (1..=Self::LONGEST).contains(&code.chars().count()) && !code.contains(char::is_control) {
            return Ok(Self(code));
        }
        Err(Invalid(format!("{} is not a port; write its UN/LOCODE, as in NLRTM", quoted(text))))
    }
}

impl TryFrom<String> for Port {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        text.parse()
    }
}

impl std::fmt::Display for Port {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// When a box loads. The greater loads first, so it belongs on top.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority {
    /// Its call's place among those of the block: the first to depart has the greatest.
    pub call_order: u16,
    /// Its place within the call: the paper's `c`.
    pub rank: u16,
}

impl Priority {
    /// A box with no call. No ship loads it, and nobody knows when it leaves.
    pub const UNKNOWN: Priority = Priority { call_order: 0, rank: 0 };
}

/// A call's ports and weight classes, which rank its boxes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Rotation {
    /// The ports of discharge, first one first.
    pub ports: Vec<Port>,
    /// Inclusive upper limits, rising: two limits give three classes.
    #[serde(default)]
    pub weight_class_limits_kg: Vec<u32>,
}

impl Rotation {
    /// Names the first field at fault.
    pub fn check(&self) -> Result<(), (String, Invalid)> {
        if let Some((index, port)) =
            self.ports.iter().enumerate().find(|(index, port)| self.ports[..*index].contains(port))
        {
            return Err((format!("ports[{index}]"), Invalid(format!("port {port} is listed twice; list it once"))));
        }
        let falling = Invalid("the limits must rise; list each once, lightest first".into());
        self.weight_class_limits_kg
            .is_sorted_by(|a, b| a < b)
            .then_some(())
            .ok_or(("weight_class_limits_kg".into(), falling))
    }

    pub fn weight_classes(&self) -> u16 {
        self.weight_class_limits_kg.len() as u16 + 1
    }

    /// The weight's class, 0 being the lightest.
    pub fn weight_class(&self, weight: Weight) -> u16 {
        self.weight_class_limits_kg.partition_point(|&limit| limit < weight.kg()) as u16
    }

    /// The paper's `c = W·d + w`, or `None` for a port that the vessel does not visit.
    pub fn rank(&self, port: &Port, weight: Weight) -> Option<u16> {
        let stop = self.ports.iter().position(|visited| visited == port)? as u16;
        Some(stop * self.weight_classes() + self.weight_class(weight))
    }

    /// The rank of a box for the same port with another weight.
    pub fn reweighed(&self, rank: u16, weight: Weight) -> u16 {
        rank - rank % self.weight_classes() + self.weight_class(weight)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn farther_ports_and_heavier_boxes_rank_higher_and_limits_are_inclusive() {
        let port = |code: &str| code.parse::<Port>().unwrap();
        let rotation =
            Rotation { ports: vec![port("SGSIN"), port("NLRTM")], weight_class_limits_kg: vec![8000, 16000] };
        let rank = |code, kg| rotation.rank(&port(code), Weight::nearest(kg));

        assert_eq!(
            [rank("SGSIN", 8000.0), rank("sg sin", 8001.0), rank("NLRTM", 16001.0)],
            [Some(0), Some(1), Some(5)]
        );
        assert_eq!(rank("USLAX", 8000.0), None);
        assert_eq!(rotation.reweighed(5, Weight::nearest(2000.0)), 3);
    }
}
