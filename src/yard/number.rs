//! ISO 6346 container numbers.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Invalid, quoted};

/// An ISO 6346 number: four letters and seven digits. Case, spaces and dashes are ignored.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(try_from = "String")]
#[schema(example = "CSQU3054383")]
pub struct ContainerNumber(String);

/// ISO 6346's equipment categories, then those of European ILU codes.
const CATEGORIES: &[u8] = b"UJZABDEK";

impl ContainerNumber {
    /// The number with this owner code and category, the serial's last six digits and the right check digit.
    pub fn with_serial(prefix: &str, serial: u32) -> Result<Self, Invalid> {
        let mut number: Self = format!("{prefix}{:06}0", serial % 1_000_000).parse()?;
        let digit = number.check_digit();
        number.0.replace_range(10.., &digit.to_string());
        Ok(number)
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Why the number may be mistyped. Real boxes often carry such numbers, so this is not an error.
    pub fn doubt(&self) -> Option<String> {
        let (bytes, expected) = (self.0.as_bytes(), self.check_digit());
        if u32::from(bytes[10] - b'0') != expected {
            Some(format!("{self} fails its check digit, which should be {expected}; check the number on the box"))
        } else if !CATEGORIES.contains(&bytes[3]) {
            Some(format!("{self} has an unusual fourth letter, where U is expected; check the number on the box"))
        } else {
            None
        }
    }

    fn check_digit(&self) -> u32 {
        let value = |byte: u8| match byte {
            b'0'..=b'9' => u32::from(byte - b'0'),
            // Letters count from 10 and skip the multiples of 11.
            _ => {
                let place = u32::from(byte - b'A');
                10 + place + place.div_ceil(10)
            }
        };
        let sum: u32 = self.0.bytes().take(10).enumerate().map(|(place, byte)| value(byte) << place).sum();
        sum % 11 % 10
    }
}

impl std::str::FromStr for ContainerNumber {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let is_filler = |c: char| c.is_whitespace() || matches!(c, '-' | '.' | '/' | '\u{2010}'..='\u{2015}');
        let number: String = text.chars().filter(|&c| !is_filler(c)).map(|c| c.to_ascii_uppercase()).collect();
        let bytes = number.as_bytes();
        if bytes.len() == 11
            && bytes[..4].iter().all(u8::is_ascii_uppercase)
            && bytes[4..].iter().all(u8::is_ascii_digit)
        {
            return Ok(Self(number));
        }
        Err(Invalid(format!(
            "{} is not a container number; write four letters and seven digits, as in CSQU3054383",
            quoted(text)
        )))
    }
}

impl TryFrom<String> for ContainerNumber {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        text.parse()
    }
}

impl std::fmt::Display for ContainerNumber {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::yard::testing::seeded;

    fn number(text: &str) -> ContainerNumber {
        text.parse().unwrap()
    }

    #[test]
    fn a_typed_number_is_stored_in_its_plain_form() {
        assert_eq!(number("csqu 305438-3").as_str(), "CSQU3054383");
        assert_eq!(number("CSQU3054383").doubt(), None);
    }

    #[test]
    fn letters_skip_the_multiples_of_eleven() {
        // With a zero serial the sum is the letters' alone: K is 21, L 23, V 34 and U 32.
        let expected = (21 + 23 * 2 + 34 * 4 + 32 * 8) % 11;
        assert_eq!(number("KLVU0000000").check_digit(), expected);
    }

    #[test]
    fn a_remainder_of_ten_gives_digit_zero() {
        // A is 10: 10 + 20 + 40 + 256 = 326, and 326 + 6 · 512 leaves 10.
        assert_eq!(number("AAAU0000060").doubt(), None);
    }

    #[test]
    fn a_wrong_digit_or_category_is_doubted_but_read() {
        assert!(number("CSQU3054384").doubt().unwrap().contains("should be 3"));
        assert!(ContainerNumber::with_serial("TESI", 1).unwrap().doubt().unwrap().contains("fourth letter"));
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn any_text_is_refused_or_read_as_a_number_that_reads_back(text in "\\PC{0,16}|[a-zA-Z]{4}[ -]?[0-9]{6,8}") {
            if let Ok(read) = text.parse::<ContainerNumber>() {
                prop_assert_eq!(read.as_str().len(), 11);
                prop_assert_eq!(number(read.as_str()), read);
            }
        }

        #[test]
        fn a_made_number_passes_and_any_other_last_digit_fails(owner in "[A-Z]{3}", serial in 0..1_000_000u32, off in 1..10u32) {
            let made = ContainerNumber::with_serial(&format!("{owner}U"), serial).unwrap();
            prop_assert_eq!(made.doubt(), None);
            let wrong = format!("{}{}", &made.as_str()[..10], (made.check_digit() + off) % 10);
            prop_assert!(number(&wrong).doubt().is_some());
        }
    }
}
