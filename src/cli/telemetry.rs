//! Logs and metrics.

use std::io::IsTerminal;

use metrics::{counter, describe_counter, describe_gauge, describe_histogram};
use metrics_exporter_prometheus::{Matcher, PrometheusBuilder, PrometheusHandle};
use tracing_subscriber::EnvFilter;

use super::Result;
use super::settings::{LogFormat, Settings};

const BUCKETS_S: [f64; 12] = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 5.0, 10.0];

const WAITS_S: [f64; 8] = [60.0, 180.0, 300.0, 600.0, 900.0, 1200.0, 1800.0, 3600.0];

const COUNTERS: [(&str, &str); 12] = [
    ("stackplan_arrivals_total", "Arrivals that were given slots"),
    ("stackplan_discharges_total", "Discharges that were given slots"),
    ("stackplan_moves_followed_total", "Moves of another system that were recorded"),
    ("stackplan_twin_moves_total", "Moves that the twin has played"),
    ("stackplan_pickups_total", "Pick-ups that were answered"),
    ("stackplan_pickup_relocations_total", "Boxes that pick-ups were to move aside"),
    ("stackplan_forecasts_total", "Arrivals whose booking was in the forecast"),
    ("stackplan_forecast_hits_total", "Arrivals whose booking stood first in the forecast"),
    ("stackplan_fallbacks_total", "Times that a strategy failed and a simple rule stood in"),
    ("stackplan_searches_capped_total", "Searches that the wall clock ended"),
    ("stackplan_searches_shrunk_total", "Searches that ran at less than full effort, because of load"),
    ("stackplan_shed_total", "Arrivals refused because the queue was full"),
];

/// Logs go to standard error.
pub fn start_logs(settings: &Settings) -> Result<()> {
    // sqlx would log Postgres's notices, and the parameters of a URL that it does not know.
    let filter = EnvFilter::try_new(format!("sqlx=error,sqlx_postgres=error,{}", settings.log));
    let filter = filter.map_err(|error| format!("the log filter cannot be read ({error}); try `info` or `debug`"))?;
    let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_target(false);
    match settings.log_format {
        LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).init(),
        LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
    }
    std::panic::set_hook(Box::new(|panic| tracing::error!(panic = panic.to_string(), "a thread panicked")));
    Ok(())
}

/// For commands that keep no log.
pub fn show_warnings() {
    let warnings = tracing_subscriber::fmt().with_env_filter("stackplan=warn").with_writer(std::io::stderr);
    warnings.with_target(false).without_time().with_ansi(false).try_init().ok();
}

pub fn start_metrics() -> Result<PrometheusHandle> {
    let handle = PrometheusBuilder::new()
        .set_buckets(&BUCKETS_S)?
        .set_buckets_for_metric(Matcher::Full("stackplan_truck_wait_seconds".into()), &WAITS_S)?
        .install_recorder()?;
    for (name, help) in COUNTERS {
        describe_counter!(name, help);
        counter!(name).increment(0);
    }
    describe_counter!("stackplan_plans_dropped_total", "Plans that could not be read, or whose repair panicked");
    for cause in ["unreadable", "panic"] {
        counter!("stackplan_plans_dropped_total", "cause" => cause).increment(0);
    }
    describe_histogram!("stackplan_request_seconds", "Time to answer a request");
    describe_histogram!("stackplan_search_seconds", "Time that an arrival spent in the planner");
    describe_histogram!("stackplan_truck_wait_seconds", "Time from issuing a truck's job to its confirmation");
    describe_gauge!("stackplan_gate_queue", "Arrivals in hand");
    Ok(handle)
}
