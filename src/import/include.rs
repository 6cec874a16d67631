//! What is taken from a file besides full exports.

use serde::{Deserialize, Serialize};

use crate::yard::{Invalid, quoted};

/// By default nothing is, so that a feed which carries every move does not change its meaning.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Vec<&'static str>")]
pub struct Include {
    pub imports: bool,
    pub empties: bool,
}

/// A query has one text, and a file of settings may have a list.
#[derive(Deserialize)]
#[serde(untagged)]
enum Written {
    Text(String),
    List(Vec<String>),
}

impl Include {
    pub const ALL: Self = Self { imports: true, empties: true };

    pub fn is_any(self) -> bool {
        self.imports || self.empties
    }
}

impl std::str::FromStr for Include {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let mut include = Self::default();
        for word in text.split(',').map(str::trim) {
            match &*word.to_ascii_lowercase() {
                "imports" => include.imports = true,
                "empties" => include.empties = true,
                "" | "none" => {}
                _ => {
                    return Err(Invalid(format!(
                        "{} cannot be included; write imports or empties, with a comma between, or none",
                        quoted(word)
                    )));
                }
            }
        }
        Ok(include)
    }
}

impl TryFrom<Written> for Include {
    type Error = Invalid;

    fn try_from(written: Written) -> Result<Self, Invalid> {
        match written {
            Written::Text(text) => text.parse(),
            Written::List(words) => words.join(",").parse(),
        }
    }
}

impl From<Include> for Vec<&'static str> {
    fn from(Include { imports, empties }: Include) -> Self {
        imports.then_some("imports").into_iter().chain(empties.then_some("empties")).collect()
    }
}
