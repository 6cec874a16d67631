//! What the stacking rules need to know about a box.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Invalid, Length, quoted};

/// The facts that decide where a box may stand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
pub struct Cargo {
    #[serde(rename = "length_ft")]
    pub length: Length,
    /// It needs a plug.
    #[serde(default)]
    pub reefer: bool,
    /// The class of its dangerous goods.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<String>, example = "3")]
    pub imo_class: Option<ImoClass>,
    /// Nothing may stand on it.
    #[serde(default)]
    pub out_of_gauge: bool,
}

impl Cargo {
    pub fn plain(length: Length) -> Self {
        Self { length, reefer: false, imo_class: None, out_of_gauge: false }
    }

    pub fn is_plain(self) -> bool {
        self == Self::plain(self.length)
    }
}

impl std::fmt::Display for Cargo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (reefer, gauge) =
            (if self.reefer { " reefer" } else { "" }, if self.out_of_gauge { ", out of gauge" } else { "" });
        write!(f, "{} ft{reefer}{gauge}", self.length.feet())?;
        self.imo_class.map_or(Ok(()), |class| write!(f, ", IMO class {class}"))
    }
}

/// An IMO class of dangerous goods, with its division if it has one: `3`, `5.1`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct ImoClass {
    class: u8,
    division: Option<u8>,
}

impl ImoClass {
    /// Class 9, which also stands for dangerous goods whose class is not stated.
    pub const MISCELLANEOUS: ImoClass = ImoClass { class: 9, division: None };

    /// Whether the two may name the same goods: `5` stands for both `5.1` and `5.2`.
    pub fn overlaps(self, other: ImoClass) -> bool {
        self.class == other.class && self.division.zip(other.division).is_none_or(|(ours, theirs)| ours == theirs)
    }
}

impl std::str::FromStr for ImoClass {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match *text.trim().as_bytes() {
            [class @ b'1'..=b'9'] => Ok(Self { class: class - b'0', division: None }),
            // Explosives may end in a compatibility group, which stacking does not use.
            [class @ b'1'..=b'9', b'.' | b',', division @ b'1'..=b'6']
            | [class @ b'1', b'.' | b',', division @ b'1'..=b'6', b'A'..=b'S' | b'a'..=b's'] => {
                Ok(Self { class: class - b'0', division: Some(division - b'0') })
            }
            _ => Err(Invalid(format!("{} is not an IMO class; write one such as \"3\" or \"5.1\"", quoted(text)))),
        }
    }
}

impl TryFrom<String> for ImoClass {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        text.parse()
    }
}

impl From<ImoClass> for String {
    fn from(class: ImoClass) -> String {
        class.to_string()
    }
}

impl std::fmt::Display for ImoClass {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.division {
            Some(division) => write!(f, "{}.{division}", self.class),
            None => write!(f, "{}", self.class),
        }
    }
}

/// The gross weight of one box in kilograms, from 1,000 to 100,000.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "f64")]
#[schema(example = 18500)]
pub struct Weight(u32);

impl Weight {
    /// Under any empty box, so that tonnes sent as kilograms are refused.
    pub const LIGHTEST_KG: u32 = 1_000;
    /// Over any loaded flat rack.
    pub const HEAVIEST_KG: u32 = 100_000;

    /// The possible weight that is nearest to `kg`.
    pub fn nearest(kg: f64) -> Self {
        Self((kg.round() as u32).clamp(Self::LIGHTEST_KG, Self::HEAVIEST_KG))
    }

    pub fn kg(self) -> u32 {
        self.0
    }
}

impl TryFrom<f64> for Weight {
    type Error = Invalid;

    fn try_from(kg: f64) -> Result<Self, Invalid> {
        let (least, most) = (Self::LIGHTEST_KG, Self::HEAVIEST_KG);
        if (f64::from(least)..=f64::from(most)).contains(&kg) {
            return Ok(Self::nearest(kg));
        }
        Err(Invalid(format!("no box weighs {kg:?} kg; give its gross weight in kilograms, from {least} to {most}")))
    }
}
