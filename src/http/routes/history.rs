//! The past calls of liner services.

use axum::Json;
use axum::extract::State;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::http::App;
use crate::http::access::{Planner, Viewer};
use crate::http::extract::{DryRun, Large, Path, Query};
use crate::service::Result;
use crate::service::history::{HistoryRequest, HistoryView};
use crate::service::input::Text;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(post_history, get_history))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct ServicePath {
    /// The terminal's own id for the liner service.
    #[param(value_type = String, example = "AEX")]
    service: Text,
}

/// Add past calls
///
/// Oldest first. A voyage sent again replaces itself. Calls that load out here join the history by themselves. Role: planner.
#[utoipa::path(post, path = "/services/{service}/history", tag = "history", params(ServicePath, DryRun), request_body = HistoryRequest,
    responses((status = 200, description = "What the forecast now knows.", body = HistoryView)))]
async fn post_history(
    State(app): State<App>,
    caller: Planner,
    Path(path): Path<ServicePath>,
    Query(query): Query<DryRun>,
    body: Large,
) -> Result<Json<HistoryView>> {
    app.service.add_history(&caller.name, &path.service, &body.json()?, query.dry_run).await.map(Json)
}

/// Read a service's history
///
/// The calls that the forecast learns from, and the model that predicts them best. Role: viewer.
#[utoipa::path(get, path = "/services/{service}/history", tag = "history", params(ServicePath),
    responses((status = 200, description = "What the forecast knows.", body = HistoryView)))]
async fn get_history(State(app): State<App>, _: Viewer, Path(path): Path<ServicePath>) -> Result<Json<HistoryView>> {
    app.service.history(&path.service).await.map(Json)
}
