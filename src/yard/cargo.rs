//! What the stacking rules need to know about a box.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{ImoClass, ImoClasses, Invalid, Length};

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
    /// The further classes of its goods. It keeps the distances of them all.
    #[serde(default, skip_serializing_if = "ImoClasses::is_empty")]
    #[schema(value_type = Option<Vec<String>>)]
    pub other_imo_classes: ImoClasses,
    /// Nothing may stand on it.
    #[serde(default)]
    pub out_of_gauge: bool,
    /// It holds no cargo, and loads only into a slot for empties.
    #[serde(default, skip_serializing_if = "std::ops::Not::not", deserialize_with = "null_is_false")]
    pub empty: bool,
}

/// A column that a row's JSON left out comes back as null.
fn null_is_false<'de, D: serde::Deserializer<'de>>(from: D) -> Result<bool, D::Error> {
    Option::deserialize(from).map(Option::unwrap_or_default)
}

impl Cargo {
    pub fn plain(length: Length) -> Self {
        Self {
            length,
            reefer: false,
            imo_class: None,
            other_imo_classes: ImoClasses::default(),
            out_of_gauge: false,
            empty: false,
        }
    }

    pub fn imo_classes(self) -> impl Iterator<Item = ImoClass> + Clone {
        self.imo_class.into_iter().chain(self.other_imo_classes.iter())
    }

    /// With just these classes, the first as its `imo_class`.
    pub fn with_classes(self, classes: impl IntoIterator<Item = ImoClass>) -> Self {
        let mut classes = classes.into_iter();
        let imo_class = classes.next();
        Self { imo_class, other_imo_classes: classes.filter(|&class| Some(class) != imo_class).collect(), ..self }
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
        f.write_str(if self.empty { ", empty" } else { "" })?;
        self.imo_classes().try_for_each(|class| write!(f, ", IMO class {class}"))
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
    /// ISO 668 rates no box above this.
    pub const HIGHEST_RATING_KG: u32 = 36_000;

    /// For a laden box whose weight nobody has stated. It is in the middle class of most calls.
    pub const USUAL: Self = Self(15_000);

    /// The possible weight that is nearest to `kg`.
    pub fn nearest(kg: f64) -> Self {
        Self((kg.round() as u32).clamp(Self::LIGHTEST_KG, Self::HEAVIEST_KG))
    }

    /// The usual weight of an empty box.
    pub fn tare(length: Length) -> Self {
        Self(if length.is_long() { 3_800 } else { 2_200 })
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
