//! `stackplan serve`.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tokio::sync::watch;

use super::database::Database;
use super::settings::{Location, Overrides, Settings, variable};
use super::{Result, telemetry};
use crate::http::{self, RateLimiter, Shared};
use crate::service::Service;
use crate::store;

/// How long requests in hand may take to finish. Orchestrators commonly kill after 30 s.
const DRAIN: Duration = Duration::from_secs(25);
/// How often what has expired is deleted, and samples are folded into their histograms so that they do not pile up.
const UPKEEP: Duration = Duration::from_secs(10);
/// How soon a new connection uses a renewed certificate.
const CERTIFICATES: Duration = Duration::from_secs(2);

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(flatten)]
    overrides: Overrides,
    #[command(flatten)]
    location: Location,
}

pub fn run(args: Args) -> Result<()> {
    let settings = Settings::load(&args.location, &args.overrides)?;
    telemetry::start_logs(&settings)?;
    let database = Database::own(&settings)?;
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(serve(&settings, &database));
    // A search that was abandoned must not hold up the exit.
    runtime.shutdown_timeout(Duration::from_secs(1));
    outcome
}

async fn serve(settings: &Settings, database: &Database) -> Result<()> {
    let (listen, metrics) = (settings.listen, telemetry::start_metrics()?);
    let service = Arc::new(database.service(settings).await?);
    if let Some(secret) = settings.admin_key.as_deref().filter(|secret| !secret.is_empty()) {
        service.adopt_admin_key(secret).await?;
    }
    let on_loopback = listen.ip().is_loopback();
    if !on_loopback && service.keys().await?.keys.iter().all(|key| key.revoked_at.is_some()) {
        let remedy = "set STACKPLAN_ADMIN_KEY, run `stackplan keys create`, or listen on 127.0.0.1";
        return Err(format!("{listen} is beyond loopback, and there is no API key; {remedy}").into());
    }
    let bind = async || {
        let taken = |error| format!("cannot listen on {listen} ({error}); choose another address with --listen");
        TcpListener::bind(listen).await.map_err(taken)
    };
    if settings.demo {
        // A taken port should fail before the wait, and clients should not connect during it.
        drop(bind().await?);
        tracing::info!("setting up the demo terminal");
        service.set_up_demo().await?;
    }
    let listener = bind().await?;
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    announce(&service, listener.local_addr()?, settings).await?;

    let (close, closing) = watch::channel(false);
    let rates = RateLimiter::new(settings.rate_limit);
    let app = Arc::new(Shared { service, on_loopback, demo: settings.demo, rates, metrics, closing: closing.clone() });
    tokio::spawn(upkeep(app.clone()));
    let service = app.service.clone();
    tokio::spawn(async move { service.play_twin().await });
    if let Some(url) = &settings.database_url {
        tokio::spawn(follow_certificates(app.clone(), url.clone()));
    }
    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
    let mut closing = closing;
    let server =
        axum::serve(listener, http::router(app)).with_graceful_shutdown(async move { drop(closing.changed().await) });
    let told_to_stop = async {
        tokio::select! { _ = terminate.recv() => {}, _ = interrupt.recv() => {} }
        tracing::info!("draining");
        close.send_replace(true);
        tokio::time::sleep(DRAIN).await;
    };
    tokio::select! {
        outcome = server => outcome?,
        () = told_to_stop => tracing::warn!("some requests did not finish in time"),
    }
    Ok(())
}

async fn announce(service: &Service, address: SocketAddr, settings: &Settings) -> Result<()> {
    let mut text = format!(
        "stackplan is listening on http://{address}\nThe dashboard is at /, and the API is described at /docs.\n"
    );
    let is_open = service.keys().await?.keys.is_empty();
    if is_open {
        text += "There are no API keys, so anyone on this machine may change the yard. `stackplan keys create` makes the first.\n";
        tracing::warn!("there are no API keys, so anyone on this machine may change the yard");
    }
    if settings.demo {
        if let Some(truck) = service.demo_trucks().await?.arrivals.first() {
            let key = if is_open { "" } else { " -H \"Authorization: Bearer $STACKPLAN_KEY\"" };
            text += &format!(
                "Post the next truck with:\n\ncurl http://{address}/arrivals{key} -H 'Content-Type: application/json' -d '{truck}'\n\n"
            );
        }
        let dir = settings.data_dir.clone().unwrap_or_default();
        text += &format!("To start the demo afresh, stop it and delete {}.\n", dir.display());
    }
    // A closed standard output is no reason to stop the gate.
    std::io::Write::write_all(&mut std::io::stdout(), text.as_bytes()).ok();
    Ok(())
}

/// The driver reads certificates once for a set of options, so a renewed one needs a new set.
async fn follow_certificates(app: Arc<Shared>, url: String) {
    loop {
        tokio::time::sleep(CERTIFICATES).await;
        // A file that is just being replaced is read the next time.
        if let Ok((options, _)) = store::url::read(&url, variable) {
            app.service.reconnect_with(&options);
        }
    }
}

async fn upkeep(app: Arc<Shared>) {
    loop {
        app.metrics.run_upkeep();
        // A failure has been logged where it arose, and the next round tries again.
        app.service.tidy().await.ok();
        tokio::time::sleep(UPKEEP).await;
    }
}
