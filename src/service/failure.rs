//! Why a request was not carried out.

use serde::Serialize;
use utoipa::ToSchema;

use crate::yard::quoted;

pub type Result<T> = std::result::Result<T, Failure>;

/// The kind of failure. Codes are stable, and new ones may appear.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    Unreadable,
    KeyRequired,
    RoleTooLow,
    ForeignOrigin,
    NotFound,
    MethodNotAllowed,
    NoRoom,
    AlreadyInYard,
    SlotImpossible,
    BoxesInTheWay,
    CallClosed,
    NowhereToRelocate,
    InUse,
    Overtaken,
    TooLarge,
    InvalidValue,
    UnknownReference,
    AmbiguousReference,
    IdempotencyKeyReused,
    RateLimited,
    Internal,
    DatabaseAway,
    Overloaded,
}

impl Code {
    pub fn status(self) -> u16 {
        use Code::*;
        match self {
            Unreadable => 400,
            KeyRequired => 401,
            RoleTooLow | ForeignOrigin => 403,
            NotFound => 404,
            MethodNotAllowed => 405,
            NoRoom | AlreadyInYard | SlotImpossible | BoxesInTheWay | CallClosed | NowhereToRelocate | InUse
            | Overtaken => 409,
            TooLarge => 413,
            InvalidValue | UnknownReference | AmbiguousReference | IdempotencyKeyReused => 422,
            RateLimited => 429,
            Internal => 500,
            DatabaseAway | Overloaded => 503,
        }
    }

    /// `detail` names the cause and the remedy.
    pub fn because(self, detail: impl ToString) -> Failure {
        Failure { code: self, detail: detail.to_string(), field: None, faults: Vec::new() }
    }
}

#[derive(Debug, Clone, thiserror::Error)]
#[error("{detail}")]
pub struct Failure {
    pub code: Code,
    pub detail: String,
    /// A path into the request, such as `containers[0].number`.
    pub field: Option<String>,
    /// Each bad row of a file.
    pub faults: Vec<Fault>,
}

/// What is wrong with one row of a file.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Fault {
    /// In a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// From 1, as a spreadsheet counts.
    pub row: u32,
    /// The header of the column at fault.
    pub column: Option<String>,
    pub detail: String,
}

impl Failure {
    pub fn invalid(field: &str, detail: impl ToString) -> Self {
        Code::InvalidValue.because(detail).at(field)
    }

    /// For an id in the path. `list` is where the known ones are.
    pub fn not_found(kind: &str, id: &str, list: &str) -> Self {
        Code::NotFound.because(format!("there is no {kind} {}; GET {list} lists those there are", quoted(id)))
    }

    pub fn database_away() -> Self {
        Code::DatabaseAway.because("the database cannot be reached; send the same request again shortly")
    }

    /// Names the field, or the one that holds the field already named.
    pub fn at(self, field: impl ToString) -> Self {
        let outer = field.to_string();
        let field = self.field.as_ref().map_or(outer.clone(), |inner| format!("{outer}.{inner}"));
        Self { field: Some(field), ..self }
    }
}

impl From<sqlx::Error> for Failure {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
        let database = error.as_database_error();
        let state = database.and_then(|error| error.code()).unwrap_or_default();
        if database.and_then(|error| error.constraint()) == Some("containers_pkey") {
            return Code::AlreadyInYard.because("another request has just put this box in the yard; check its number");
        }
        // A lock that was not granted in time, or a transaction that lost a conflict.
        if state == "55P03" || state.starts_with("40") {
            tracing::warn!(%error, "the database is congested");
            return Code::Overloaded.because("the block is busy; send the same request again shortly");
        }
        // Connection, read-only standby, login, missing database, resources, closed for maintenance, shutdown, disk.
        let is_outage = ["08", "25006", "25P03", "28", "3D", "53", "55000", "57", "58"]
            .iter()
            .any(|class| state.starts_with(class));
        match error {
            Database(_) if is_outage => {}
            Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => {}
            _ => {
                tracing::error!(%error, "a statement failed");
                return Code::Internal.because("the database refused a statement; the service's log says why");
            }
        }
        tracing::warn!(%error, "the database is away");
        Self::database_away()
    }
}
