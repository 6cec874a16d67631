//! What a failed statement means to the client.

use crate::terminal::{Code, Failure};

impl Failure {
    pub fn database_away() -> Self {
        Code::DatabaseAway.because("the database cannot be reached; send the same request again shortly")
    }

    pub fn database_read_only() -> Self {
        Code::DatabaseAway.because("the database is read-only, as a standby is; send the same request again shortly")
    }

    pub fn timed_out() -> Self {
        Code::Overloaded.because("the request timed out; send it again, with the same Idempotency-Key if it had one")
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
        if state == "25006" {
            tracing::warn!(%error, "the database is read-only");
            return Self::database_read_only();
        }
        if state == "22P05" {
            return Code::InvalidValue.because(
                "the database's encoding lacks a character of this request; leave it out, or move the yard to a UTF8 database",
            );
        }
        // Connection, login, missing database, resources, closed for maintenance, shutdown, disk.
        let is_outage =
            ["08", "25P03", "28", "3D", "53", "55000", "57", "58"].iter().any(|class| state.starts_with(class));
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
