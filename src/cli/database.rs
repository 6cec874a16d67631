//! Opens the database that the settings name: an external Postgres, or the private one.

use std::path::Path;
use std::time::{Duration, Instant};

use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;

use super::Result;
use super::settings::Settings;
use crate::service::Service;
use crate::store::private::{self, PrivatePostgres, Socket};
use crate::store::{Db, Store, schema};

/// How long a start waits for a database that is itself starting.
const PATIENCE: Duration = Duration::from_secs(15);

/// A private Postgres lives as long as this does.
pub struct Database {
    options: PgConnectOptions,
    _started: Option<PrivatePostgres>,
    _borrowed: Option<Socket>,
}

fn on_socket(dir: &Path) -> PgConnectOptions {
    let options = PgConnectOptions::new_without_pgpass().socket(dir).port(private::PORT);
    options.username(private::USER).database("postgres").ssl_mode(sqlx::postgres::PgSslMode::Disable)
}

impl Database {
    /// For `serve`, which must be alone in its data directory.
    pub fn own(settings: &Settings) -> Result<Self> {
        if let Some(url) = &settings.database_url {
            // The parser's message may quote the URL, and with it the password.
            let unreadable = "the database URL cannot be read; write postgres://USER:PASSWORD@HOST/DATABASE, with special characters percent-encoded";
            let is_postgres = url.starts_with("postgres://") || url.starts_with("postgresql://");
            let options = url.parse().ok().filter(|_| is_postgres).ok_or(unreadable)?;
            return Ok(Self { options, _started: None, _borrowed: None });
        }
        let dir = settings
            .data_dir
            .as_deref()
            .ok_or("there is no home directory for the data; give --data-dir or --database-url")?;
        let postgres = PrivatePostgres::start(dir, settings.postgres_bin.as_deref())?;
        Ok(Self { options: on_socket(postgres.socket_dir()), _started: Some(postgres), _borrowed: None })
    }

    /// For other commands, which use the private Postgres of a running service if there is one.
    pub fn shared(settings: &Settings) -> Result<Self> {
        if let (None, Some(dir)) = (&settings.database_url, &settings.data_dir)
            && let Some(socket) = private::socket_of_running(dir)?
        {
            return Ok(Self { options: on_socket(socket.dir()), _started: None, _borrowed: Some(socket) });
        }
        Self::own(settings)
    }

    pub async fn connect(&self) -> Result<Db> {
        let deadline = Instant::now() + PATIENCE;
        loop {
            let attempt =
                tokio::time::timeout(PATIENCE, self.options.clone().disable_statement_logging().connect()).await;
            let error = match attempt.unwrap_or(Err(sqlx::Error::PoolTimedOut)) {
                Ok(db) => return Ok(db),
                Err(error) => error,
            };
            let is_starting =
                error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code.starts_with("57"));
            if !(is_starting || matches!(error, sqlx::Error::Io(_))) || Instant::now() > deadline {
                let (host, port) = (self.options.get_host(), self.options.get_port());
                return Err(format!(
                    "cannot use Postgres at {host}:{port} ({error}); check the database URL and the server"
                )
                .into());
            }
            tokio::time::sleep(Duration::from_millis(200)).await;
        }
    }

    /// The service on this database, with its schema brought up to date.
    pub async fn service(&self, settings: &Settings) -> Result<Service> {
        schema::migrate(&mut self.connect().await?, schema::VERSION).await.map_err(|error| match error {
            sqlx::migrate::MigrateError::VersionMissing(_) => {
                "a newer stackplan has used this database; run that version".to_owned()
            }
            error => format!("cannot prepare the database ({error}); check that its user may create tables"),
        })?;
        Ok(Service::new(Store::new(self.options.clone()), settings.options())?)
    }
}
