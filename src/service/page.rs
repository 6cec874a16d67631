//! Paging of lists.

use serde::Deserialize;
use utoipa::IntoParams;

use super::input::{Text, blank_is_none};
use crate::terminal::{Failure, Result, limits};

/// Enough for any list that a person reads, and for most that a program does.
const USUAL: usize = 100;
const LARGEST: usize = limits::ENTRIES_PER_CALL;

#[derive(Debug, Clone, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next` of the page before.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    pub after: Option<Text>,
    /// The most items to return. The default is 100, or all of a call's bookings.
    #[param(minimum = 1, maximum = 20000)]
    pub limit: Option<usize>,
}

impl Paging {
    pub fn or_all(self) -> Self {
        Self { limit: self.limit.or(Some(LARGEST)), ..self }
    }

    pub fn size(&self) -> Result<i64> {
        let size = self.limit.unwrap_or(USUAL);
        limits::within("limit", size, 1, LARGEST, "items").map(|()| size as i64)
    }

    /// One more than the page holds, which tells whether another follows.
    pub fn rows(&self) -> Result<i64> {
        Ok(self.size()? + 1)
    }

    pub fn after_text(&self) -> &str {
        self.after.as_deref().unwrap_or_default()
    }

    pub fn after_number(&self, start: i64) -> Result<i64> {
        let bad = |_| Failure::invalid("after", "after is not a cursor of this list; use the `next` of a page");
        self.after.as_deref().map_or(Ok(start), |text| text.parse().map_err(bad))
    }

    /// Cuts `rows` to the page, and gives the cursor of the next one.
    pub fn cut<T>(&self, rows: &mut Vec<T>, cursor: impl Fn(&T) -> String) -> Option<String> {
        let size = self.limit.unwrap_or(USUAL);
        let has_more = rows.len() > size;
        rows.truncate(size);
        rows.last().filter(|_| has_more).map(cursor)
    }
}
