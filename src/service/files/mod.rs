//! What comes as the terminal's own files: lists, and EDIFACT or DCSA messages.

mod lists;
pub mod messages;

use std::time::Duration;

use chrono_tz::Tz;
use serde::Deserialize;
use tokio::task::block_in_place;
use tokio::time::timeout;
use utoipa::IntoParams;

use super::Service;
use super::input::{Text, blank_is_none};
use crate::import::{self, DateOrder, ImportError, OwnCall};
use crate::terminal::{CallRecord, Code, Failure, Fault, Result};

/// How long a file waits for its turn: that of a dozen of the worst.
const LONGEST_WAIT: Duration = Duration::from_secs(15);

/// What a list cannot say about itself.
#[derive(Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Hints {
    /// For a file: `dmy`, `mdy` or `ymd`, where no date in it settles the order. The default is the setting.
    #[param(value_type = Option<String>, example = "dmy")]
    pub date_order: Option<DateOrder>,
    /// For a file: the IANA zone of times that state none. The default is the setting.
    #[param(value_type = Option<String>, example = "Europe/Berlin")]
    pub time_zone: Option<Tz>,
    /// For a workbook: the only sheet to read.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    pub sheet: Option<Text>,
}

impl From<ImportError> for Failure {
    fn from(error: ImportError) -> Self {
        match error {
            ImportError::Unreadable(detail) => Code::Unreadable.because(detail),
            ImportError::TooLarge(detail) => Code::TooLarge.because(detail),
            ImportError::Invalid { detail, faults, choices } => {
                let fault = |import::RowFault { origin, column, detail }| Fault {
                    sheet: origin.sheet,
                    row: origin.row,
                    column,
                    detail,
                };
                let choices = choices.map(|choices| Box::new(serde_json::json!(choices)));
                Failure {
                    faults: faults.into_iter().map(fault).collect(),
                    choices,
                    ..Code::InvalidValue.because(detail)
                }
            }
        }
    }
}

impl CallRecord {
    fn as_own(&self) -> OwnCall {
        let Self { id, voyage, vessel, departs_at, .. } = self.clone();
        OwnCall { id, voyage, vessel, departs_at }
    }
}

impl Service {
    fn reading_options(&self, hints: &Hints) -> import::Options {
        import::Options {
            time_zone: hints.time_zone.unwrap_or(self.options.time_zone),
            date_order: hints.date_order.or(self.options.date_order),
            aliases: self.options.column_aliases.clone(),
            strict_numbers: self.options.strict_numbers,
            sheet: hints.sheet.clone().map(String::from),
            place: self.options.place.clone(),
            facility_types: self.options.facility_types.clone(),
            ..import::Options::default()
        }
    }

    /// Parses a file when its turn comes, on a thread that serves no other request meanwhile.
    async fn parse<T>(&self, read: impl FnOnce() -> std::result::Result<T, ImportError>) -> Result<T> {
        let busy = |_| Code::Overloaded.because("too many files are being read; send this one again shortly");
        let _turn = timeout(LONGEST_WAIT, self.parsing.acquire()).await.map_err(busy)?;
        Ok(block_in_place(read)?)
    }
}
