//! How a message names a vessel call.

use serde::Serialize;

/// What a message says about its call. Any part may be missing.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct CallIdentity {
    pub voyage: Option<String>,
    pub vessel: Option<String>,
    pub imo: Option<String>,
    pub call_sign: Option<String>,
}

impl CallIdentity {
    /// Whether both name the same call: the voyages agree, and so does one of name, IMO number and call sign,
    /// unless the two sides have none of these in common. Case, spaces and punctuation are ignored.
    pub fn matches(&self, other: &CallIdentity) -> bool {
        let vessel = [
            agree(&self.vessel, &other.vessel),
            agree(&self.imo, &other.imo),
            agree(&self.call_sign, &other.call_sign),
        ];
        agree(&self.voyage, &other.voyage) == Some(true)
            && (vessel.contains(&Some(true)) || !vessel.contains(&Some(false)))
    }
}

fn agree(ours: &Option<String>, theirs: &Option<String>) -> Option<bool> {
    fn plain(text: &str) -> impl Iterator<Item = char> {
        let text = ["IMO ", "MV ", "M/V "].iter().find_map(|title| text.strip_prefix(title)).unwrap_or(text);
        text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase)
    }
    Some(plain(ours.as_ref()?).eq(plain(theirs.as_ref()?)))
}

impl std::fmt::Display for CallIdentity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.voyage {
            Some(voyage) => write!(f, "voyage {voyage}")?,
            None => f.write_str("an unnamed voyage")?,
        }
        let vessel = [&self.vessel, &self.imo, &self.call_sign].into_iter().flatten().next();
        vessel.map_or(Ok(()), |vessel| write!(f, " of {vessel}"))
    }
}
