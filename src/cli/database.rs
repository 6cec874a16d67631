//! Opens the database that the settings name: an external Postgres, or the private one.

use std::path::Path;
use std::time::{Duration, Instant};

use sqlx::ConnectOptions;
use sqlx::postgres::PgConnectOptions;

use super::settings::{Settings, variable};
use super::{Result, telemetry};
use crate::service::Service;
use crate::store::private::{self, PrivatePostgres, Socket};
use crate::store::{self, Db, Store, schema};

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

pub fn no_yard(place: &str) -> String {
    format!("there is no yard in {place}; give the service's own --data-dir, --database-url or --config")
}

impl Database {
    /// For `serve`, which must be alone in its data directory.
    pub fn own(settings: &Settings) -> Result<Self> {
        if let Some(url) = &settings.database_url {
            let (options, warnings) = store::url::read(url, variable)?;
            warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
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
        telemetry::show_warnings();
        if let (None, Some(dir)) = (&settings.database_url, &settings.data_dir)
            && let Some(socket) = private::socket_of_running(dir)?
        {
            return Ok(Self { options: on_socket(socket.dir()), _started: None, _borrowed: Some(socket) });
        }
        Self::own(settings)
    }

    /// The same for a command that has no business making a yard.
    pub fn existing(settings: &Settings) -> Result<Self> {
        match (&settings.database_url, &settings.data_dir) {
            (None, Some(dir)) if !private::has_cluster(dir) => Err(no_yard(&dir.display().to_string()).into()),
            _ => Self::shared(settings),
        }
    }

    /// Where it is, with no password.
    pub fn place(&self, settings: &Settings) -> String {
        let Self { options, .. } = self;
        match (&settings.database_url, &settings.data_dir) {
            (None, Some(dir)) => std::path::absolute(dir).unwrap_or(dir.clone()).display().to_string(),
            _ => {
                let (name, host) = (options.get_database().unwrap_or(options.get_username()), options.get_host());
                format!("the database {name} at {host}:{}", options.get_port())
            }
        }
    }

    pub async fn has_yard(&self) -> Result<bool> {
        Ok(schema::version(&mut self.connect().await?).await?.is_some())
    }

    /// A connection for storing a yard. One that an earlier release has stored in another encoding must still open.
    pub async fn connect_to_store(&self) -> Result<Db> {
        let mut db = self.connect().await?;
        if let Some(encoding) = schema::narrow_encoding(&mut db).await? {
            let fault = format!("the database's encoding is {encoding}, which cannot hold every name");
            if schema::version(&mut db).await?.is_none() {
                return Err(format!(
                    "{fault}; use one made with CREATE DATABASE ... ENCODING 'UTF8' TEMPLATE template0"
                )
                .into());
            }
            tracing::warn!("{fault}; back it up, and restore it into a UTF8 database");
        }
        Ok(db)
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
            let (host, port) = (self.options.get_host(), self.options.get_port());
            if let Some(fault) = store::url::certificate_fault(&error) {
                return Err(format!("cannot use Postgres at {host}:{port}: {fault}").into());
            }
            let is_starting =
                error.as_database_error().and_then(|error| error.code()).is_some_and(|code| code.starts_with("57"));
            if !(is_starting || matches!(error, sqlx::Error::Io(_))) || Instant::now() > deadline {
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
        schema::migrate(&mut self.connect_to_store().await?, schema::VERSION).await.map_err(|error| match error {
            sqlx::migrate::MigrateError::VersionMissing(_) => {
                "a newer stackplan has used this database; run that version".to_owned()
            }
            error => format!("cannot prepare the database ({error}); check that its user may create tables"),
        })?;
        Ok(Service::new(Store::new(self.options.clone()), settings.options())?)
    }
}
