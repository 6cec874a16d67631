//! The past calls of liner services.

use axum::Json;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::http::access::{Planner, Viewer};
use crate::http::extract::{Columns, DryRun, File, Large, Path, Query};
use crate::service::calls::history::{HistoryRequest, HistoryView};
use crate::service::files::Hints;
use crate::service::input::Text;
use crate::terminal::Result;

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
#[utoipa::path(post, path = "/services/{service}/history", tag = "history", params(ServicePath, DryRun, Hints, Columns),
    request_body(description = "JSON, or a list of past arrivals as CSV, TSV, XLSX, XLS or ODS under any content type.",
        content((HistoryRequest = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "What the forecast now knows.", body = HistoryView)))]
async fn post_history(
    caller: Planner,
    Path(path): Path<ServicePath>,
    Query(query): Query<DryRun>,
    hints: Hints,
    body: Large,
) -> Result<Json<HistoryView>> {
    let (service, actor) = (caller.service(), &caller.actor);
    Ok(Json(match body.is_json() {
        true => service.add_history(actor, &path.service, &body.json()?, query.dry_run).await?,
        false => service.import_history(actor, &path.service, &body.bytes, &hints, query.dry_run).await?,
    }))
}

/// Read a service's history
///
/// The calls that the forecast learns from, and the model that predicts them best. Role: viewer.
#[utoipa::path(get, path = "/services/{service}/history", tag = "history", params(ServicePath),
    responses((status = 200, description = "What the forecast knows.", body = HistoryView)))]
async fn get_history(caller: Viewer, Path(path): Path<ServicePath>) -> Result<Json<HistoryView>> {
    caller.service().history(&path.service).await.map(Json)
}
