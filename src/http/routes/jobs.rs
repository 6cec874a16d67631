//! The cranes' jobs.

use axum::Json;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::blocks::BlockPath;
use crate::http::access::{Crane, Planner, Viewer};
use crate::http::extract::{NoBody, Path, Query, Small};
use crate::service::input::Text;
use crate::service::jobs::{Confirmation, JobOutcome, Start};
use crate::terminal::{JobList, JobView, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_jobs))
        .routes(routes!(get_job, cancel_job))
        .routes(routes!(start_job, put_job_back))
        .routes(routes!(confirm_job))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct JobPath {
    /// The job's id.
    id: Uuid,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Holder {
    /// The named crane that puts it back. The default is the block's own, or else the one that has it.
    #[param(value_type = Option<String>)]
    crane: Option<Text>,
}

/// List a crane's jobs
///
/// The open jobs of a block with `confirm_jobs`, best first. Role: viewer.
#[utoipa::path(get, path = "/blocks/{block}/jobs", tag = "jobs", params(BlockPath),
    responses((status = 200, description = "The jobs.", body = JobList)))]
async fn list_jobs(caller: Viewer, Path(path): Path<BlockPath>) -> Result<Json<JobList>> {
    caller.service().jobs(&path.block).await.map(Json)
}

/// Read a job
///
/// Open, done or cancelled. Role: viewer.
#[utoipa::path(get, path = "/jobs/{id}", tag = "jobs", params(JobPath),
    responses((status = 200, description = "The job.", body = JobView)))]
async fn get_job(caller: Viewer, Path(path): Path<JobPath>) -> Result<Json<JobView>> {
    caller.service().job(path.id).await.map(Json)
}

/// Start a job
///
/// The crane has it in hand. It stays first on the list, with the same `to`, and can be confirmed whatever happens
/// meanwhile. A repeat changes nothing, and succeeds. Role: crane.
#[utoipa::path(post, path = "/jobs/{id}/start", tag = "jobs", params(JobPath), request_body = Start,
    responses((status = 200, description = "The job in hand.", body = JobOutcome),
        (status = 409, description = "It cannot be done now or as it was shown, or the crane has another in hand.")))]
async fn start_job(caller: Crane, Path(path): Path<JobPath>, body: Small) -> Result<Json<JobOutcome>> {
    caller.service().start_job(&caller.actor, path.id, body.json_or_default()?).await.map(Json)
}

/// Put a job back
///
/// The crane has not moved its box after all. A job that is no longer wanted is then cancelled. One that another
/// crane has in hand stays so, with a warning. Role: crane.
#[utoipa::path(delete, path = "/jobs/{id}/start", tag = "jobs", params(JobPath, Holder),
    responses((status = 200, description = "The job.", body = JobOutcome), (status = 409, description = "It is done.")))]
async fn put_job_back(
    caller: Crane,
    Path(path): Path<JobPath>,
    Query(holder): Query<Holder>,
    _: NoBody,
) -> Result<Json<JobOutcome>> {
    caller.service().put_job_back(&caller.actor, path.id, holder.crane).await.map(Json)
}

/// Confirm a job
///
/// Only this moves the box in the record. A repeat changes nothing, and succeeds. Role: crane.
#[utoipa::path(post, path = "/jobs/{id}/done", tag = "jobs", params(JobPath), request_body = Confirmation,
    responses((status = 200, description = "The job as it was done.", body = JobOutcome),
        (status = 409, description = "The box is buried or cannot stand there, or the job was cancelled.")))]
async fn confirm_job(caller: Crane, Path(path): Path<JobPath>, body: Small) -> Result<Json<JobOutcome>> {
    caller.service().confirm_job(&caller.actor, path.id, body.json_or_default()?).await.map(Json)
}

/// Cancel a job
///
/// A box that was to be received leaves on its truck, and one that was to load stays with no call. A gate-out is called
/// off, and a restack ends there. Role: planner.
#[utoipa::path(delete, path = "/jobs/{id}", tag = "jobs", params(JobPath),
    responses((status = 200, description = "The job, and what became of its box.", body = JobOutcome),
        (status = 409, description = "It is done, or a ship's box cannot be loaded without it.")))]
async fn cancel_job(caller: Planner, Path(path): Path<JobPath>, _: NoBody) -> Result<Json<JobOutcome>> {
    caller.service().cancel_job(&caller.actor, path.id).await.map(Json)
}
