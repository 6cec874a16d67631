//! A call's loading: what is chosen for it, its moves, and restacking before it.

use axum::Json;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use super::calls::{CallPath, tagged_call};
use crate::http::access::{Planner, Viewer};
use crate::http::answer::{Rendering, RenderingChoice};
use crate::http::extract::{DryRun, NoBody, Path, Query, Small};
use crate::service::calls::load_out::{LoadOutRequest, RestackRequest, Sequence};
use crate::service::calls::report::Moment;
use crate::service::calls::view::CallView;
use crate::service::input::Text;
use crate::terminal::{Choosing, LoadChoice, Restack, Result, WorkList};
use crate::yard::ContainerNumber;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_load_choice))
        .routes(routes!(put_sequence, delete_sequence))
        .routes(routes!(leave_behind, load_after_all))
        .routes(routes!(load_out, get_work_list, call_off_loading))
        .routes(routes!(pause_loading))
        .routes(routes!(resume_loading))
        .routes(routes!(restack))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct LeftPath {
    /// The terminal's own id for the call.
    #[param(value_type = String, example = "EVG-0412W")]
    call: Text,
    /// The container's number.
    #[param(value_type = String, example = "CSQU3054383")]
    number: ContainerNumber,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct OfBlock {
    /// Only the moves of this block. The totals stay those of the call.
    #[param(value_type = Option<String>)]
    block: Option<Text>,
}

/// Read what is chosen for a loading
///
/// The named order of its boxes, and those to leave behind. A load-out follows them unless it says otherwise. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/load-choice", tag = "calls", params(CallPath),
    responses((status = 200, description = "The choice.", body = LoadChoice)))]
async fn get_load_choice(caller: Viewer, Path(path): Path<CallPath>) -> Result<Response> {
    tagged_call(&caller, &path.call, caller.service().load_choice(&path.call)).await
}

async fn choose(caller: Planner, call: &str, change: Choosing) -> Result<Json<LoadChoice>> {
    caller.service().choose_for_loading(&caller.actor, call, change).await.map(Json)
}

/// Name the order of loading
///
/// It overrules the stow plan. Role: planner.
#[utoipa::path(put, path = "/calls/{call}/load-choice/sequence", tag = "calls", params(CallPath), request_body = Sequence,
    responses((status = 200, description = "The choice.", body = LoadChoice)))]
async fn put_sequence(caller: Planner, Path(path): Path<CallPath>, body: Small) -> Result<Json<LoadChoice>> {
    choose(caller, &path.call, Choosing::Sequence(Some(body.json::<Sequence>()?.containers))).await
}

/// Drop the named order of loading
///
/// The call loads by its stow plan again. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/load-choice/sequence", tag = "calls", params(CallPath),
    responses((status = 200, description = "The choice.", body = LoadChoice)))]
async fn delete_sequence(caller: Planner, Path(path): Path<CallPath>, _: NoBody) -> Result<Json<LoadChoice>> {
    choose(caller, &path.call, Choosing::Sequence(None)).await
}

/// Leave a box behind
///
/// When the call loads, it stays in the yard with no call. Role: planner.
#[utoipa::path(put, path = "/calls/{call}/load-choice/leave/{number}", tag = "calls", params(LeftPath),
    responses((status = 200, description = "The choice.", body = LoadChoice)))]
async fn leave_behind(caller: Planner, Path(path): Path<LeftPath>, _: NoBody) -> Result<Json<LoadChoice>> {
    choose(caller, &path.call, Choosing::Leave(path.number)).await
}

/// Load a box after all
///
/// It is no longer to be left behind. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/load-choice/leave/{number}", tag = "calls", params(LeftPath),
    responses((status = 200, description = "The choice.", body = LoadChoice)))]
async fn load_after_all(caller: Planner, Path(path): Path<LeftPath>, _: NoBody) -> Result<Json<LoadChoice>> {
    choose(caller, &path.call, Choosing::LoadAfterAll(path.number)).await
}

/// Load a call out
///
/// Takes its boxes out of all its blocks by its stow plan, in the least time, and closes it. In blocks with
/// `confirm_jobs` it issues jobs, and the call closes with its last box. If the answer is lost, GET gives it again.
/// Role: planner.
#[utoipa::path(post, path = "/calls/{call}/load-out", tag = "calls", params(CallPath, DryRun, RenderingChoice), request_body = LoadOutRequest,
    responses((status = 200, description = "The moves.", content((WorkList = "application/json"), (String = "text/csv"))),
        (status = 409, description = "A relocation has nowhere to go, or the call has closed.")))]
async fn load_out(
    caller: Planner,
    Path(path): Path<CallPath>,
    Query(query): Query<DryRun>,
    rendering: Rendering,
    body: Small,
) -> Result<Response> {
    let request: LoadOutRequest = body.json_or_default()?;
    let request = LoadOutRequest { dry_run: query.dry_run.then_some(true).or(request.dry_run), ..request };
    caller
        .service()
        .load_out(&caller.actor, &path.call, &request)
        .await
        .map(|moves| rendering.answer(&path.call, moves))
}

/// Read a call's work list
///
/// The moves that loaded it, or for an open call those that would load it now. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/load-out", tag = "calls", params(CallPath, Moment, OfBlock, RenderingChoice),
    responses((status = 200, description = "The moves.", content((WorkList = "application/json"), (String = "text/csv"))),
        (status = 409, description = "A relocation has nowhere to go, or the call was cancelled.")))]
async fn get_work_list(
    caller: Viewer,
    Path(path): Path<CallPath>,
    Query(moment): Query<Moment>,
    Query(OfBlock { block }): Query<OfBlock>,
    rendering: Rendering,
) -> Result<Response> {
    let mut list = caller.service().work_list(&path.call, moment).await?;
    list.moves.retain(|lift| block.as_deref().is_none_or(|block| lift.block == block));
    Ok(rendering.answer(&path.call, list))
}

/// Call a loading off
///
/// Its open jobs are cancelled. The boxes that are aboard stay so, and the next load-out takes the others. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/load-out", tag = "calls", params(CallPath),
    responses((status = 200, description = "The call.", body = CallView)))]
async fn call_off_loading(caller: Planner, Path(path): Path<CallPath>, _: NoBody) -> Result<Json<CallView>> {
    let terminal = caller.service().call_off_loading(&caller.actor, &path.call).await?;
    Ok(Json(terminal.call(&path.call)?.record.clone().into()))
}

async fn set_paused(caller: Planner, call: &str, is_paused: bool) -> Result<Json<CallView>> {
    let terminal = caller.service().pause_loading(&caller.actor, call, is_paused).await?;
    Ok(Json(terminal.call(call)?.record.clone().into()))
}

/// Pause a loading
///
/// Its jobs leave the cranes' lists. One that a crane has in hand can still be confirmed. Role: planner.
#[utoipa::path(post, path = "/calls/{call}/load-out/pause", tag = "calls", params(CallPath),
    responses((status = 200, description = "The call.", body = CallView), (status = 409, description = "It is not loading.")))]
async fn pause_loading(caller: Planner, Path(path): Path<CallPath>, _: NoBody) -> Result<Json<CallView>> {
    set_paused(caller, &path.call, true).await
}

/// Resume a loading
///
/// Its jobs return to the cranes' lists. Role: planner.
#[utoipa::path(post, path = "/calls/{call}/load-out/resume", tag = "calls", params(CallPath),
    responses((status = 200, description = "The call.", body = CallView), (status = 409, description = "It is not loading.")))]
async fn resume_loading(caller: Planner, Path(path): Path<CallPath>, _: NoBody) -> Result<Json<CallView>> {
    set_paused(caller, &path.call, false).await
}

/// Restack for a call
///
/// Spends idle crane time on moves that shorten its loading, by its stow plan or else by the expected order. A series of
/// moves is made only if its seconds times `idle_weight` are no more than its saving times `loading_weight`.
/// Role: planner.
#[utoipa::path(post, path = "/calls/{call}/restack", tag = "calls", params(CallPath, DryRun), request_body = RestackRequest,
    responses((status = 200, description = "The moves, and what they save.", body = Restack),
        (status = 409, description = "The call is loading, or has closed.")))]
async fn restack(
    caller: Planner,
    Path(path): Path<CallPath>,
    Query(query): Query<DryRun>,
    body: Small,
) -> Result<Json<Restack>> {
    let request: RestackRequest = body.json()?;
    let request = RestackRequest { dry_run: query.dry_run.then_some(true).or(request.dry_run), ..request };
    caller.service().restack(&caller.actor, &path.call, &request).await.map(Json)
}
