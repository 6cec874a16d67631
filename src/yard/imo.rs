//! The IMO classes of dangerous goods.

use serde::{Deserialize, Serialize};

use super::{Invalid, quoted};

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

    /// Whether the IMDG Code has its division.
    pub fn is_in_the_code(self) -> bool {
        self.division.is_none_or(|division| division <= DIVISIONS[usize::from(self.class - 1)])
    }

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

/// How many divisions the IMDG Code gives each class.
const DIVISIONS: [u8; 9] = [6, 3, 0, 3, 2, 2, 0, 0, 0];

/// A set of classes. One with a division that the IMDG Code does not have counts as its whole class.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "Option<Vec<ImoClass>>", into = "Vec<ImoClass>")]
pub struct ImoClasses(u32);

impl ImoClasses {
    /// In the order of the bits.
    fn all() -> impl Iterator<Item = ImoClass> + Clone {
        let with_divisions = |(class, divisions): (u8, u8)| {
            (0..=divisions).map(move |division| ImoClass { class, division: (division > 0).then_some(division) })
        };
        (1..).zip(DIVISIONS).flat_map(with_divisions)
    }

    pub fn is_empty(&self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = ImoClass> + Clone {
        let bits = (0..u32::BITS - self.0.leading_zeros()).zip(Self::all());
        bits.filter(move |(bit, _)| self.0 >> bit & 1 == 1).map(|(_, class)| class)
    }
}

impl FromIterator<ImoClass> for ImoClasses {
    fn from_iter<I: IntoIterator<Item = ImoClass>>(classes: I) -> Self {
        let known = |class: ImoClass| if class.is_in_the_code() { class } else { ImoClass { division: None, ..class } };
        let bits = classes.into_iter().filter_map(|class| Self::all().position(|other| other == known(class)));
        Self(bits.fold(0, |set, bit| set | 1 << bit))
    }
}

impl From<Option<Vec<ImoClass>>> for ImoClasses {
    fn from(classes: Option<Vec<ImoClass>>) -> Self {
        classes.into_iter().flatten().collect()
    }
}

impl From<ImoClasses> for Vec<ImoClass> {
    fn from(classes: ImoClasses) -> Self {
        classes.iter().collect()
    }
}
