//! Vessel calls, from registration to load-out.

use crate::service::calls::report::Patience;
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
use crate::http::extract::{Columns, File, Large, NoBody, Path, Query};
use crate::service::calls::CallRequest;
use crate::service::calls::forecast::ForecastView;
use crate::service::calls::stow_plan::StowPlanView;
use crate::service::calls::view::{CallPage, CallView};
use crate::service::files::{Hints, PlanOptions};
use crate::service::input::Text;
use crate::service::page::Paging;
use crate::terminal::{CallStatus, Report, Result};
use crate::yard::StowPlan;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_calls))
        .routes(routes!(put_call, get_call, cancel_call))
        .routes(routes!(get_forecast))
        .routes(routes!(get_report))
        .routes(routes!(put_stow_plan, get_stow_plan))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
pub struct CallPath {
    /// The terminal's own id for the call.
    #[param(value_type = String, example = "EVG-0412W")]
    pub call: Text,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct CallFilter {
    /// Only calls in this state.
    #[param(inline)]
    status: Option<CallStatus>,
}

/// What `read` gives, with the call's tag. That is read first, so that it is never newer than the body.
pub async fn tagged_call(
    caller: &Viewer,
    call: &str,
    read: impl Future<Output = Result<impl serde::Serialize>>,
) -> Result<Response> {
    let tag = caller.service().call_tag(call).await?;
    Ok(tagged(&tag, Json(read.await?)))
}

/// List calls
///
/// The latest registered first. Role: viewer.
#[utoipa::path(get, path = "/calls", tag = "calls", params(CallFilter, Paging),
    responses((status = 200, description = "A page of calls.", body = CallPage)))]
async fn list_calls(
    caller: Viewer,
    Query(filter): Query<CallFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<CallPage>> {
    caller.service().calls(filter.status, &paging).await.map(Json)
}

/// Register or change a call
///
/// Answers once the plan is stored. Send it again without `bookings` to delay the vessel, or to change its rotation or
/// its blocks. Role: planner.
#[utoipa::path(put, path = "/calls/{call}", tag = "calls", params(CallPath), request_body = CallRequest,
    responses((status = 201, description = "Registered.", body = CallView), (status = 200, description = "Updated.", body = CallView),
        (status = 409, description = "The call has closed, or a port or block that it drops is still in use.")))]
async fn put_call(caller: Planner, Path(path): Path<CallPath>, body: Large) -> Result<(StatusCode, Json<CallView>)> {
    let request =
        body.json_beside(&["id", "has_stow_plan", "loading", "status", "booked", "arrived", "due", "warnings"])?;
    caller.service().put_call(&caller.actor, &path.call, request).await.map(created_or_updated)
}

/// Read a call
///
/// Its vessel, rotation and progress. Carries an `ETag`, for `If-Match`. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}", tag = "calls", params(CallPath),
    responses((status = 200, description = "The call.", body = CallView)))]
async fn get_call(caller: Viewer, Path(path): Path<CallPath>) -> Result<Response> {
    tagged_call(&caller, &path.call, caller.service().call(&path.call)).await
}

/// Cancel a call
///
/// Frees its planned slots. Its boxes stay where they are, with no call, until they are rolled or taken out. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}", tag = "calls", params(CallPath),
    responses((status = 200, description = "The cancelled call.", body = CallView)))]
async fn cancel_call(caller: Planner, Path(path): Path<CallPath>, _: NoBody) -> Result<Json<CallView>> {
    caller.service().cancel_call(&caller.actor, &path.call).await.map(Json)
}

/// Read a call's forecast
///
/// The bookings still to come in their likeliest order, the model in use, and how well it has predicted. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/forecast", tag = "calls", params(CallPath),
    responses((status = 200, description = "The forecast.", body = ForecastView)))]
async fn get_forecast(caller: Viewer, Path(path): Path<CallPath>) -> Result<Json<ForecastView>> {
    caller.service().forecast(&path.call).await.map(Json)
}

/// Read a call's report
///
/// Its cost so far, or at load-out, against `practice` and `category` played on the same bookings and trucks. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/report", tag = "calls", params(CallPath, Patience),
    responses((status = 200, description = "The report.", body = Report), (status = 409, description = "The call was cancelled.")))]
async fn get_report(
    caller: Viewer,
    Path(path): Path<CallPath>,
    Query(patience): Query<Patience>,
) -> Result<Json<Report>> {
    caller.service().report(&path.call, patience).await.map(Json)
}

/// Store a call's stow plan
///
/// It replaces any earlier one, at any time before the call is loaded. Where it has cells and no order, one is made.
/// Role: planner.
#[utoipa::path(put, path = "/calls/{call}/stow-plan", tag = "calls", params(CallPath, PlanOptions, Hints, Columns),
    request_body(description = "JSON, a MOVINS, a BAPLIE, or a list of slots or cells as CSV, TSV, XLSX, XLS or ODS, under any content type.",
        content((StowPlan = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "The plan, against the boxes in the yard.", body = StowPlanView)))]
async fn put_stow_plan(
    caller: Planner,
    Path(path): Path<CallPath>,
    Query(options): Query<PlanOptions>,
    hints: Hints,
    body: Large,
) -> Result<Json<StowPlanView>> {
    let (service, actor) = (caller.service(), &caller.actor);
    if !body.is_json() {
        return service.import_stow_plan(actor, &path.call, &body.bytes, &hints, options).await.map(Json);
    }
    let mut plan: StowPlan = body.json_beside(&["unfilled", "unslotted", "swap_saving", "warnings"])?;
    plan.step_s = options.step_s.or(plan.step_s);
    plan.swap_like_boxes = options.swap_like_boxes.unwrap_or(plan.swap_like_boxes);
    service.put_stow_plan(actor, &path.call, plan, options.dry_run).await.map(Json)
}

/// Read a call's stow plan
///
/// With the slots that no box fills, and the boxes that have no slot. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/stow-plan", tag = "calls", params(CallPath),
    responses((status = 200, description = "The plan, against the boxes in the yard.", body = StowPlanView)))]
async fn get_stow_plan(caller: Viewer, Path(path): Path<CallPath>) -> Result<Response> {
    tagged_call(&caller, &path.call, caller.service().stow_plan(&path.call)).await
}
