//! Named cranes.

use axum::Json;
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::http::access::{Planner, Viewer};
use crate::http::answer::created_or_updated;
use crate::http::conditional::tagged;
use crate::http::extract::{NoBody, Path, Small};
use crate::service::cranes::{CraneList, CraneRequest, CraneView};
use crate::service::input::Text;
use crate::terminal::{JobList, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_cranes))
        .routes(routes!(put_crane, get_crane, remove_crane))
        .routes(routes!(list_jobs_of_crane))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct CranePath {
    /// The terminal's own name for the crane.
    #[param(value_type = String, example = "RTG07")]
    crane: Text,
}

/// List the cranes
///
/// The named ones, in the yard or out of it. Role: viewer.
#[utoipa::path(get, path = "/cranes", tag = "jobs", responses((status = 200, description = "The cranes.", body = CraneList)))]
async fn list_cranes(caller: Viewer) -> Result<Json<CraneList>> {
    caller.service().cranes().await.map(Json)
}

/// Add or move a crane
///
/// Also takes it out of service, or out of the yard. Any change puts back its job in hand. Role: planner.
#[utoipa::path(put, path = "/cranes/{crane}", tag = "jobs", params(CranePath), request_body = CraneRequest,
    responses((status = 201, description = "Created.", body = CraneView), (status = 200, description = "Updated.", body = CraneView),
        (status = 409, description = "It would be within the gap of another, or the block has no room for one more.")))]
async fn put_crane(caller: Planner, Path(path): Path<CranePath>, body: Small) -> Result<(StatusCode, Json<CraneView>)> {
    let request = body.json_beside(&["id", "warnings"])?;
    caller.service().put_crane(&caller.actor, &path.crane, request).await.map(created_or_updated)
}

/// Read a crane
///
/// Carries an `ETag`, for `If-Match`. It changes with the crane's block and service, but not as it works. Role: viewer.
#[utoipa::path(get, path = "/cranes/{crane}", tag = "jobs", params(CranePath),
    responses((status = 200, description = "The crane.", body = CraneView)))]
async fn get_crane(caller: Viewer, Path(path): Path<CranePath>) -> Result<Response> {
    let crane = caller.service().crane(&path.crane).await?;
    Ok(tagged(&crane.tag(), Json(crane)))
}

/// Remove a crane
///
/// Its job in hand is put back. Role: planner.
#[utoipa::path(delete, path = "/cranes/{crane}", tag = "jobs", params(CranePath),
    responses((status = 200, description = "The crane as it last was.", body = CraneView)))]
async fn remove_crane(caller: Planner, Path(path): Path<CranePath>, _: NoBody) -> Result<Json<CraneView>> {
    caller.service().remove_crane(&caller.actor, &path.crane).await.map(Json)
}

/// List a named crane's jobs
///
/// The first can begin now, without coming within the gap of another crane. The list is empty while it must wait, or is out
/// of service or out of the yard, and `held` then says so. Role: viewer.
#[utoipa::path(get, path = "/cranes/{crane}/jobs", tag = "jobs", params(CranePath),
    responses((status = 200, description = "The jobs.", body = JobList)))]
async fn list_jobs_of_crane(caller: Viewer, Path(path): Path<CranePath>) -> Result<Json<JobList>> {
    caller.service().jobs_of_crane(&path.crane).await.map(Json)
}
