//! What every handler shares.

use std::sync::Arc;

use metrics_exporter_prometheus::PrometheusHandle;
use tokio::sync::watch;
use utoipa_axum::router::OpenApiRouter;

use super::rate::RateLimiter;
use crate::service::Service;

pub type Routes = OpenApiRouter<App>;

pub struct Shared {
    pub service: Arc<Service>,
    /// Only then may requests go without a key, while there are none.
    pub on_loopback: bool,
    pub demo: bool,
    pub rates: RateLimiter,
    pub metrics: PrometheusHandle,
    /// Turns true when the service begins to drain.
    pub closing: watch::Receiver<bool>,
}

pub type App = Arc<Shared>;
