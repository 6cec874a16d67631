//! What comes as the terminal's own files: lists, and EDIFACT or DCSA messages.

mod discharge_list;
mod handovers;
mod lists;
mod messages;
mod moves;
mod rows;
mod stock;
mod stow_plan;

use std::time::Duration;

use chrono_tz::Tz;
use serde::Deserialize;
use tokio::task::block_in_place;
use tokio::time::timeout;
use utoipa::IntoParams;

pub use stow_plan::PlanOptions;

use super::Service;
use super::actor::Actor;
use super::input::{Text, blank_is_none};
use crate::import::{self, ColumnChoice, DateOrder, FileKind, ImportError, Include, List, OwnCall, Reading};
use crate::store;
use crate::store::keys::Role;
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
    /// For a file: what it brings in besides full exports, as in `imports,empties`, or `none`. The default is the setting.
    #[param(value_type = Option<String>, example = "imports,empties")]
    pub include: Option<Include>,
    #[serde(skip)]
    pub columns: Vec<ColumnChoice>,
}

/// A file of messages, and who sends it.
pub struct Delivery<'a> {
    pub actor: &'a Actor,
    pub role: Role,
    pub file: &'a [u8],
    pub time_zone: Option<Tz>,
    pub include: Option<Include>,
    pub dry_run: bool,
}

/// A kind of list.
struct ListKind<T> {
    /// What choices of columns are stored under.
    name: &'static str,
    read: fn(&[u8], &import::Options) -> std::result::Result<List<T>, ImportError>,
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
                    segment: origin.segment,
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
            columns: hints.columns.clone(),
            strict_numbers: self.options.strict_numbers,
            sheet: hints.sheet.clone().map(String::from),
            place: self.options.place.clone(),
            facility_types: self.options.facility_types.clone(),
            include: hints.include.unwrap_or(self.options.include),
            ..import::Options::default()
        }
    }

    /// Parses a file when its turn comes, on a thread that serves no other request meanwhile.
    async fn parse<T>(&self, read: impl FnOnce() -> std::result::Result<T, ImportError>) -> Result<T> {
        let busy = |_| Code::Overloaded.because("too many files are being read; send this one again shortly");
        let _turn = timeout(LONGEST_WAIT, self.parsing.acquire()).await.map_err(busy)?;
        Ok(block_in_place(read)?)
    }

    async fn options_for_call(&self, id: &str, hints: &Hints) -> Result<import::Options> {
        let call = store::calls::get(&mut *self.store.reader().await?, id).await?;
        let call = call.ok_or_else(|| Failure::not_found("call", id, "GET /calls"))?;
        Ok(import::Options { call: Some(call.as_own()), ports: call.rotation.ports, ..self.reading_options(hints) })
    }

    async fn parse_list<T>(&self, file: &[u8], options: import::Options, kind: &ListKind<T>) -> Result<List<T>> {
        let remembered = store::columns::remembered(&mut *self.store.reader().await?, kind.name).await?;
        let options = import::Options { remembered, ..options };
        self.parse(|| match import::file_kind(file) {
            FileKind::Edifact => {
                Err(ImportError::Unreadable("the file is EDIFACT; send it as EDIFACT messages".into()))
            }
            _ => (kind.read)(file, &options),
        })
        .await
    }

    /// Keeps the sender's choices of columns, once the list has been taken. The list stands even if this fails.
    async fn remember<T>(&self, kind: &ListKind<T>, mut reading: Reading, dry_run: bool) -> Option<Reading> {
        for (headers, choices) in reading.to_remember.iter().filter(|_| !dry_run) {
            let kept =
                async { store::columns::remember(&mut *self.store.reader().await?, kind.name, headers, choices).await };
            if let Err(error) = kept.await {
                tracing::warn!(%error, "a choice of columns was not kept");
                reading
                    .warnings
                    .push("the choice of columns could not be kept; make it again for the next file".into());
            }
        }
        Some(reading)
    }
}
