//! Answers as JSON, or as CSV that a spreadsheet opens properly.

use axum::Json;
use axum::extract::FromRequestParts;
use axum::http::StatusCode;
use axum::http::header;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use utoipa::{IntoParams, ToSchema};

use super::conditional::OF_CSV;
use super::extract::Query;
use crate::service::blocks::views::{PlanView, State};
use crate::terminal::WorkList;
use crate::terminal::{Failure, Result};

/// The answer to a PUT.
pub fn created_or_updated<T>((view, is_new): (T, bool)) -> (StatusCode, Json<T>) {
    (if is_new { StatusCode::CREATED } else { StatusCode::OK }, Json(view))
}

/// How an answer is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Rendering {
    Json,
    Csv,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct RenderingChoice {
    /// Overrules the `Accept` header.
    #[param(inline)]
    format: Option<Rendering>,
}

impl<S: Send + Sync> FromRequestParts<S> for Rendering {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let Query(RenderingChoice { format }) = Query::from_request_parts(parts, state).await?;
        let accept = parts.headers.get(header::ACCEPT).and_then(|accept| accept.to_str().ok()).unwrap_or_default();
        let prefers_csv = quality(accept, "text/csv") > quality(accept, "application/json");
        Ok(format.unwrap_or(if prefers_csv { Rendering::Csv } else { Rendering::Json }))
    }
}

/// The `q` with which an `Accept` header names a media type, or 0.
fn quality(accept: &str, media_type: &str) -> f32 {
    let of_range = |range: &str| {
        let mut parts = range.split(';').map(str::trim);
        let is_named = parts.next()?.eq_ignore_ascii_case(media_type);
        is_named.then(|| parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0))
    };
    accept.split(',').find_map(of_range).unwrap_or(0.0)
}

impl Rendering {
    /// The entity tag of this rendering of something.
    pub fn tag(self, tag: &str) -> String {
        if self == Rendering::Csv { format!("{tag}{OF_CSV}") } else { tag.to_owned() }
    }

    /// `owner` is the block or the call, for the file's name.
    pub fn answer<T: Table>(self, owner: &str, table: T) -> Response {
        let vary = (header::VARY, "accept".to_owned());
        if self == Rendering::Json {
            return ([vary], Json(table)).into_response();
        }
        let safe: String = owner.chars().map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect();
        let attachment = (header::CONTENT_DISPOSITION, format!("attachment; filename=\"{}-{safe}.csv\"", T::NAME));
        let media_type = (header::CONTENT_TYPE, "text/csv; charset=utf-8".to_owned());
        ([vary, attachment, media_type], tokio::task::block_in_place(|| write(&table))).into_response()
    }
}

/// An answer that also reads as rows.
pub trait Table: Serialize {
    const NAME: &str;
    /// The fields of a row, with spaces between. `from/bay` is `bay` within `from`, under the header `from_bay`.
    const COLUMNS: &str;

    /// Further columns at the end, which only some answers have.
    fn more_columns(&self) -> &str {
        ""
    }

    fn rows(&self) -> impl Iterator<Item = Value>;
}

fn write<T: Table>(table: &T) -> String {
    let columns = T::COLUMNS.split_whitespace().chain(table.more_columns().split_whitespace());
    let pointers: Vec<String> = columns.map(|column| format!("/{column}")).collect();
    let line = |cells: Vec<String>| cells.join(",") + "\r\n";
    let header = line(pointers.iter().map(|pointer| pointer[1..].replace('/', "_")).collect());
    let rows = table.rows().map(|row| line(pointers.iter().map(|pointer| cell(row.pointer(pointer))).collect()));
    // Without the mark, Excel reads the file in the local code page.
    ["\u{feff}".to_owned(), header].into_iter().chain(rows).collect()
}

fn cell(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => String::new(),
        Some(Value::String(text)) => crate::yard::csv_text(text),
        Some(other) => other.to_string(),
    }
}

fn with(row: impl Serialize, field: &str, value: usize) -> Value {
    let mut row = json!(row);
    row[field] = value.into();
    row
}

impl Table for State {
    const NAME: &str = "state";
    const COLUMNS: &str = "container block bay row tier label call booking customer port weight_kg weight_class \
        length_ft reefer imo_class out_of_gauge blocking arrived_at";

    fn rows(&self) -> impl Iterator<Item = Value> {
        self.containers.iter().map(|standing| json!(standing))
    }
}

impl Table for PlanView {
    const NAME: &str = "plan";
    const COLUMNS: &str = "call booking customer port weight_kg weight_class length_ft reefer imo_class out_of_gauge count bay row tier label";

    /// Boxes that do not fit come last, with no slot.
    fn rows(&self) -> impl Iterator<Item = Value> {
        self.slots.iter().map(|slot| with(slot, "count", 1)).chain(self.unplaced.iter().map(|boxes| json!(boxes)))
    }
}

impl Table for WorkList {
    const NAME: &str = "load-out";
    const COLUMNS: &str =
        "step kind container block from/bay from/row from/tier from_label to/bay to/row to/tier to_label";

    fn more_columns(&self) -> &str {
        let is_for_the_ship = self.moves.iter().any(|lift| lift.cell.is_some() || lift.queue.is_some());
        if is_for_the_ship { "queue stow_step cell port weight_kg" } else { "" }
    }

    fn rows(&self) -> impl Iterator<Item = Value> {
        self.moves.iter().zip(1..).map(|(lift, step)| with(lift, "step", step))
    }
}
