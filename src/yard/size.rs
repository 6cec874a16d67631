//! Box lengths, and the size-type codes that state them.

use serde::{Deserialize, Serialize};

use super::{Invalid, quoted};

/// A box's length. It is written as its number of feet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u16", into = "u16")]
pub enum Length {
    Twenty,
    Forty,
    FortyFive,
}

impl Length {
    pub const ALL: [Length; 3] = [Length::Twenty, Length::Forty, Length::FortyFive];

    pub fn feet(self) -> u16 {
        [20, 40, 45][self as usize]
    }

    /// Whether it stands on two bays.
    pub fn is_long(self) -> bool {
        self != Length::Twenty
    }

    /// The 20 ft slots that it takes.
    pub fn teu(self) -> u32 {
        1 + u32::from(self.is_long())
    }
}

impl TryFrom<u16> for Length {
    type Error = Invalid;

    fn try_from(feet: u16) -> Result<Self, Invalid> {
        let known = Length::ALL.into_iter().find(|length| length.feet() == feet);
        known.ok_or_else(|| Invalid(format!("a box of {feet} ft cannot be stacked here; use 20, 40 or 45")))
    }
}

impl From<Length> for u16 {
    fn from(length: Length) -> u16 {
        length.feet()
    }
}

impl utoipa::PartialSchema for Length {
    fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::Schema> {
        utoipa::openapi::ObjectBuilder::new()
            .schema_type(utoipa::openapi::Type::Integer)
            .enum_values(Some(Length::ALL.map(Length::feet)))
            .description(Some("A box's length in feet."))
            .into()
    }
}

impl utoipa::ToSchema for Length {}

/// How a box is built. That makes no difference to a stack, but a truck for an empty must get the right one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Body {
    Standard,
    HighCube,
    OpenTop,
    Flat,
    Tank,
}

impl Body {
    pub const ALL: [Body; 5] = [Body::Standard, Body::HighCube, Body::OpenTop, Body::Flat, Body::Tank];

    /// The trade names that follow a length in feet. `45HC` is 45 ft long, where the ISO code `45G1` is 40.
    fn names(self) -> &'static [&'static str] {
        match self {
            Body::Standard => {
                &["DV", "DC", "DRY", "GP", "ST", "SD", "STD", "PW", "BK", "VH", "GOH", "STANDARD", "GENERAL"]
            }
            Body::HighCube => &["HC", "HQ", "HCPW", "HW", "H", "HIGHCUBE"],
            Body::OpenTop => &["OT", "OH", "HT", "OPENTOP"],
            Body::Flat => &["FR", "FL", "FF", "PL", "FLAT", "FLATRACK"],
            Body::Tank => &["TK", "TN", "TANK"],
        }
    }

    /// From the second and third signs of an ISO code. Digits for the kind are of 1984.
    fn coded(height: u8, kind: u8) -> Self {
        match kind {
            b'U' | b'5' => Body::OpenTop,
            b'P' | b'6' => Body::Flat,
            b'T' | b'K' | b'7' => Body::Tank,
            _ if b"56EFNP".contains(&height) => Body::HighCube,
            _ => Body::Standard,
        }
    }
}

/// What the yard needs from an ISO 6346 size-type (`45G1`), a 1984 code (`4532`) or a trade name (`40'HC`).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct SizeType {
    pub length: Length,
    pub reefer: bool,
    /// It has no corner posts, so nothing can stand on it.
    pub is_platform: bool,
    /// A bare length states none, and nor does a reefer's trade name.
    pub body: Option<Body>,
}

/// Trade names that state no body: none at all, and that of a reefer which does not run.
const BARE_NAMES: &[&str] = &["", "NOR"];
const REEFER_NAMES: &[&str] = &["RF", "RH", "RE", "RQ", "HR", "RT", "REEFER", "HCRF", "HRF", "FRIGO"];

/// ISO group codes that read like trade names after `45`, where they mean a 40 ft high cube.
const ISO_HIGH_CUBE_GROUPS: &[&str] = &["45GP", "45RT", "45RE", "45PL", "45VH", "45TN", "45BK"];

impl SizeType {
    /// For a code that is declared to be of ISO 6346, where `45HR` is 40 ft long. Senders declare trade names so too.
    pub fn from_declared_iso(text: &str) -> Result<Self, Invalid> {
        let size: Self = text.parse()?;
        Ok(if text.eq_ignore_ascii_case("45HR") { Self { length: Length::Forty, ..size } } else { size })
    }

    /// Whether the text could be nothing but a size-type. Many other codes have four signs and begin with 2 or 4.
    pub fn is_unmistakable(text: &str) -> bool {
        let code: String = text.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_uppercase()).collect();
        let is_iso =
            matches!(code.as_bytes(), [_, b'0'..=b'9' | b'C'..=b'N', kind, b'0'..=b'9'] if b"GVBRHUPTK".contains(kind));
        let is_named = Self::from_trade_name(&code).is_some()
            || code.get(2..).is_some_and(|name| Self::named(Length::Twenty, name).is_some());
        text.parse::<Self>().is_ok() && text.contains(|c: char| !c.is_ascii_digit()) && (is_iso || is_named)
    }

    fn from_trade_name(code: &str) -> Option<Self> {
        let (feet, name) = code.split_at_checked(2)?;
        let length = Length::try_from(feet.parse::<u16>().ok()?).ok()?;
        Self::named(length, name.strip_prefix("FT").unwrap_or(name))
    }

    fn named(length: Length, name: &str) -> Option<Self> {
        let reefer = REEFER_NAMES.contains(&name);
        let body = Body::ALL.into_iter().find(|body| body.names().contains(&name));
        let is_known = reefer || body.is_some() || BARE_NAMES.contains(&name);
        is_known.then_some(Self { length, reefer, is_platform: name == "PL", body })
    }

    fn from_iso_code(code: &str) -> Option<Self> {
        let &[length, height, kind, detail] = code.as_bytes() else { return None };
        let length = match length {
            b'2' => Length::Twenty,
            b'4' => Length::Forty,
            // 9 is the 1984 code for any box over 40 ft.
            b'L' | b'9' => Length::FortyFive,
            _ => return None,
        };
        let reefer = kind == b'R' || (kind == b'3' && detail.is_ascii_digit());
        let is_platform = matches!(&[kind, detail], b"P0" | b"PL" | b"60");
        let body = Some(Body::coded(height, kind));
        code.bytes().all(|byte| byte.is_ascii_alphanumeric()).then_some(Self { length, reefer, is_platform, body })
    }
}

impl std::str::FromStr for SizeType {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let is_foot_mark = |c: char| matches!(c, '\'' | '’' | '′' | '`' | '´' | '"');
        let is_filler = |c: char| c.is_whitespace() || is_foot_mark(c) || matches!(c, '-' | '/' | '_');
        let code: String = text.chars().filter(|&c| !is_filler(c)).map(|c| c.to_ascii_uppercase()).collect();
        // A terminal system's nominal length, as in NOM40.
        let code = code.strip_prefix("NOM").unwrap_or(&code).to_owned();
        let is_iso_group = ISO_HIGH_CUBE_GROUPS.contains(&code.as_str()) && !text.contains(is_foot_mark);
        let traded = if is_iso_group { None } else { Self::from_trade_name(&code) };
        traded.or_else(|| Self::from_iso_code(&code)).ok_or_else(|| {
            Invalid(format!(
                "{} is not the size-type of a 20, 40 or 45 ft box; write a code such as 22G1, 45G1 or 40HC",
                quoted(text)
            ))
        })
    }
}

impl TryFrom<String> for SizeType {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::yard::testing::seeded;

    #[test]
    fn codes_and_trade_names_give_their_length_and_plug() {
        let dry = [
            (20, "22G1 22GP 2200 2210 20DV 20'GP 20 20ft"),
            (40, "45G1 4EG1 4510 40HC 40hq 42G1 45GP 40'"),
            (45, "L5G1 45HC 45 45'GP 9510"),
        ];
        let reefers = [(20, "22R1 20RF 2232"), (40, "4532 40RF 45R1 40RH 45RT"), (45, "L5R1 45RF")];
        for (table, reefer) in [(dry, false), (reefers, true)] {
            for (feet, codes) in table {
                for code in codes.split(' ') {
                    let read: SizeType = code.parse().unwrap();
                    assert_eq!((read.length.feet(), read.reefer), (feet, reefer), "{code}");
                }
            }
        }
    }

    #[test]
    fn codes_and_trade_names_give_their_body() {
        for (body, codes) in [
            (None, "40 20ft 40RF"),
            (Some(Body::Standard), "22G1 42GP 2210 40DV"),
            (Some(Body::HighCube), "45G1 45GP 4EG1 4510 40HQ"),
            (Some(Body::OpenTop), "22U1 45U1 4351 40OT"),
            (Some(Body::Flat), "42P3 2263 40FR"),
            (Some(Body::Tank), "22T6 22K2 2270 20TK"),
        ] {
            codes.split(' ').for_each(|code| assert_eq!(code.parse::<SizeType>().unwrap().body, body, "{code}"));
        }
    }

    #[test]
    fn other_lengths_are_refused() {
        for code in ["", "12G1", "30", "M5G1", "CSQU3054383", "2é1"] {
            assert!(code.parse::<SizeType>().is_err(), "{code}");
        }
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn case_and_padding_never_change_a_reading(text in "\\PC{0,6}|[24L9][0-9A-Z]{3}") {
            let padded = format!(" {} ", text.to_ascii_lowercase());
            prop_assert_eq!(text.parse::<SizeType>().ok(), padded.parse::<SizeType>().ok());
        }
    }
}
