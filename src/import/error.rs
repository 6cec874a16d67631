//! Why a file is refused.

use std::fmt;

use serde::Serialize;
use utoipa::ToSchema;

use super::ColumnOffer;
use crate::yard::quoted;

/// A refusal of a whole file. Every text names the cause and the remedy.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum ImportError {
    /// The bytes are not a file of the expected kind (400).
    #[error("{0}")]
    Unreadable(String),
    /// The file passes one of the [`limits`](super::limits) (413).
    #[error("{0}")]
    TooLarge(String),
    /// The file was read, but a column is missing or rows are wrong or ambiguous (422).
    #[error("{detail}")]
    Invalid { detail: String, faults: Vec<RowFault>, choices: Option<Box<ColumnOffer>> },
}

impl ImportError {
    /// A refusal for bad rows, whose text spells out the first few.
    pub fn bad_rows(faults: Vec<RowFault>) -> Self {
        const SPELLED_OUT: usize = 5;
        let mut parts: Vec<String> = faults.iter().take(SPELLED_OUT).map(RowFault::to_string).collect();
        if faults.len() > SPELLED_OUT {
            parts.push(format!("And {} more", faults.len() - SPELLED_OUT));
        }
        Self::Invalid { detail: format!("The list was refused. {}.", parts.join(". ")), faults, choices: None }
    }

    pub(super) fn x12() -> Self {
        Self::Unreadable("the file is ANSI X12, which is not read; send it as EDIFACT, or as a list".into())
    }

    pub(super) fn invalid(detail: impl Into<String>) -> Self {
        Self::Invalid { detail: detail.into(), faults: Vec::new(), choices: None }
    }

    /// With the list's columns, since a wrong or a missing one may be the cause.
    pub fn offering(mut self, offer: Option<ColumnOffer>) -> Self {
        if let Self::Invalid { choices, .. } = &mut self {
            *choices = offer.map(Box::new);
        }
        self
    }
}

/// Where in a file an entry stands.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct Origin {
    /// The sheet, if the file is a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// The row as a spreadsheet numbers it, from 1. In EDIFACT, the segment's place in its message.
    pub row: u32,
    /// In EDIFACT, the start of the segment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment: Option<String>,
}

impl Origin {
    pub fn fault(&self, column: Option<&str>, detail: impl Into<String>) -> RowFault {
        RowFault { origin: self.clone(), column: column.map(str::to_owned), detail: detail.into() }
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.sheet, &self.segment) {
            (Some(sheet), _) => write!(f, "row {} of sheet {}", self.row, quoted(sheet)),
            (None, Some(segment)) => write!(f, "segment {} ({segment})", self.row),
            (None, None) => write!(f, "row {}", self.row),
        }
    }
}

/// One thing that is wrong with one row.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct RowFault {
    #[serde(flatten)]
    pub origin: Origin,
    /// The header of the column at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<String>,
    /// The cause and the remedy.
    pub detail: String,
}

impl fmt::Display for RowFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.column {
            Some(column) => write!(f, "In {}, column {}: {}", self.origin, quoted(column), self.detail),
            None => write!(f, "In {}: {}", self.origin, self.detail),
        }
    }
}
