//! How a message or a list names a vessel call.

use serde::Serialize;

use crate::yard::Time;

/// A call of this terminal.
#[derive(Debug, Clone)]
pub struct OwnCall {
    pub id: String,
    pub voyage: String,
    pub vessel: String,
    pub departs_at: Time,
}

impl OwnCall {
    /// Whether a list's voyage or visit is this call: `31E`, `NORTH WIND 031E` and `NWI031E` all are voyage `031E`.
    pub fn has_voyage(&self, text: &str) -> bool {
        let bare = |text: &str| plain(text).skip_while(|&c| c == '0').collect::<String>();
        let (voyage, whole) = (bare(&self.voyage), bare(text));
        let is_after_letters = whole.strip_suffix(&voyage).is_some_and(|rest| {
            voyage.starts_with(char::is_numeric) && rest.trim_end_matches('0').ends_with(char::is_alphabetic)
        });
        whole == bare(&self.id)
            || whole == voyage
            || is_after_letters
            || text
                .split([' ', '/', ',', '(', ')'])
                .any(|word| !word.is_empty() && bare(word.trim_start_matches("V.")) == voyage)
    }

    pub fn has_vessel(&self, text: &str) -> bool {
        plain(text).collect::<String>().starts_with(&plain(&self.vessel).collect::<String>())
    }
}

fn plain(text: &str) -> impl Iterator<Item = char> {
    let text = ["IMO ", "MV ", "M/V "].iter().find_map(|title| text.strip_prefix(title)).unwrap_or(text);
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_uppercase)
}

/// What a message says about its call. Any part may be missing.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct CallIdentity {
    pub voyage: Option<String>,
    /// A line and a terminal may each have a number of their own for one voyage.
    pub other_voyage: Option<String>,
    pub vessel: Option<String>,
    pub imo: Option<String>,
    pub call_sign: Option<String>,
}

impl CallIdentity {
    pub(super) fn add_voyage(&mut self, voyage: Option<String>) {
        if self.voyage.is_none() {
            self.voyage = voyage;
        } else if self.other_voyage.is_none() && voyage != self.voyage {
            self.other_voyage = voyage;
        }
    }

    /// By its second voyage number alone, which counts only where the first names no call.
    pub fn by_other_voyage(&self) -> Option<Self> {
        Some(Self { voyage: Some(self.other_voyage.clone()?), other_voyage: None, ..self.clone() })
    }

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
    Some(plain(ours.as_ref()?).eq(plain(theirs.as_ref()?)))
}

impl std::fmt::Display for CallIdentity {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.voyage {
            Some(voyage) => write!(f, "voyage {voyage}")?,
            None => f.write_str("an unnamed voyage")?,
        }
        self.other_voyage.iter().try_for_each(|other| write!(f, " or {other}"))?;
        let vessel = [&self.vessel, &self.imo, &self.call_sign].into_iter().flatten().next();
        vessel.map_or(Ok(()), |vessel| write!(f, " of {vessel}"))
    }
}
