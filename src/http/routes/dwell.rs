//! When imports leave: the news of them, their past visits, the forecast, and restacking by it.

use axum::Json;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use super::blocks::BlockPath;
use crate::http::access::{Gate, Planner, Viewer};
use crate::http::extract::{DryRun, Large, NoBody, Path, Query, Small};
use crate::service::imports::news::{About, AppointmentRequest, HoldRequest, Noted, ReleaseRequest};
use crate::service::imports::stacks::{BlockImports, BlockRestackRequest};
use crate::service::imports::visits::{DwellView, VisitList};
use crate::service::input::{Stamp, Text, blank_is_none};
use crate::terminal::{Restack, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(post_release, withdraw_release))
        .routes(routes!(post_appointment, withdraw_appointment))
        .routes(routes!(post_hold, lift_hold))
        .routes(routes!(post_visits, get_visits, withdraw_visits))
        .routes(routes!(get_block_imports))
        .routes(routes!(restack_block))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct OfBill {
    /// The bill of lading.
    #[param(value_type = String, example = "MAEU2041177")]
    bill: Text,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct WhichHold {
    /// The default is every hold.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    hold: Option<Text>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct AsOf {
    /// The time to forecast from. The default is now.
    #[param(value_type = Option<String>, format = DateTime)]
    at: Option<Stamp>,
}

/// Post a release
///
/// News for the forecast, and no condition of a pick-up. It may come before the bill's boxes are known. Role: gate.
#[utoipa::path(post, path = "/releases", tag = "imports", request_body = ReleaseRequest,
    responses((status = 200, description = "The bill's boxes.", body = Noted)))]
async fn post_release(caller: Gate, body: Small) -> Result<Json<Noted>> {
    let ReleaseRequest { bill, at } = body.json()?;
    caller.service().release(&caller.actor, &bill, Some(at.unwrap_or_else(Stamp::now).time())).await.map(Json)
}

/// Withdraw a release
///
/// To keep a box from its truck, hold it. Role: gate.
#[utoipa::path(delete, path = "/releases", tag = "imports", params(OfBill),
    responses((status = 200, description = "The bill's boxes.", body = Noted)))]
async fn withdraw_release(caller: Gate, Query(query): Query<OfBill>, _: NoBody) -> Result<Json<Noted>> {
    caller.service().release(&caller.actor, &query.bill, None).await.map(Json)
}

/// Post an appointment
///
/// For a box in the yard or in a discharge list, or for a bill. Role: gate.
#[utoipa::path(post, path = "/appointments", tag = "imports", request_body = AppointmentRequest,
    responses((status = 200, description = "Its boxes.", body = Noted)))]
async fn post_appointment(caller: Gate, body: Small) -> Result<Json<Noted>> {
    caller.service().appoint(&caller.actor, body.json()?).await.map(Json)
}

/// Withdraw an appointment
///
/// That of a bill leaves its boxes their own. Role: gate.
#[utoipa::path(delete, path = "/appointments", tag = "imports", params(About),
    responses((status = 200, description = "Its boxes.", body = Noted)))]
async fn withdraw_appointment(caller: Gate, Query(about): Query<About>, _: NoBody) -> Result<Json<Noted>> {
    caller.service().withdraw_appointment(&caller.actor, about).await.map(Json)
}

/// Hold a box, or a bill's boxes
///
/// No ship or truck gets a held box, and a pick-up that waits for the crane is called off. Role: planner.
#[utoipa::path(post, path = "/holds", tag = "imports", request_body = HoldRequest,
    responses((status = 200, description = "The boxes.", body = Noted)))]
async fn post_hold(caller: Planner, body: Small) -> Result<Json<Noted>> {
    caller.service().hold(&caller.actor, body.json()?).await.map(Json)
}

/// Lift a hold
///
/// From a box, or from each box of a bill. Role: planner.
#[utoipa::path(delete, path = "/holds", tag = "imports", params(About, WhichHold),
    responses((status = 200, description = "The boxes.", body = Noted)))]
async fn lift_hold(
    caller: Planner,
    Query(about): Query<About>,
    Query(which): Query<WhichHold>,
    _: NoBody,
) -> Result<Json<Noted>> {
    caller.service().lift_hold(&caller.actor, about, which.hold).await.map(Json)
}

/// Add past visits
///
/// Imports that have left, for the forecast to learn from. It remembers the latest 20,000. Role: planner.
#[utoipa::path(post, path = "/visits", tag = "imports", request_body = VisitList,
    responses((status = 200, description = "What it has learnt.", body = DwellView)))]
async fn post_visits(caller: Planner, body: Large) -> Result<Json<DwellView>> {
    caller.service().add_visits(&caller.actor, &body.json()?).await.map(Json)
}

/// Read what was learnt from visits
///
/// With the backtest that decides which signs the forecast goes by. Role: viewer.
#[utoipa::path(get, path = "/visits", tag = "imports", responses((status = 200, description = "What it has learnt.", body = DwellView)))]
async fn get_visits(caller: Viewer) -> Result<Json<DwellView>> {
    caller.service().dwell().await.map(Json)
}

/// Withdraw the posted visits
///
/// The service's own stay. Role: planner.
#[utoipa::path(delete, path = "/visits", tag = "imports", responses((status = 200, description = "What it has learnt.", body = DwellView)))]
async fn withdraw_visits(caller: Planner, _: NoBody) -> Result<Json<DwellView>> {
    caller.service().withdraw_visits(&caller.actor).await.map(Json)
}

/// Read when a block's imports should leave
///
/// Role: viewer.
#[utoipa::path(get, path = "/blocks/{block}/imports", tag = "imports", params(BlockPath, AsOf),
    responses((status = 200, description = "The forecast.", body = BlockImports)))]
async fn get_block_imports(
    caller: Viewer,
    Path(path): Path<BlockPath>,
    Query(query): Query<AsOf>,
) -> Result<Json<BlockImports>> {
    caller.service().block_imports(&path.block, query.at).await.map(Json)
}

/// Restack a block's imports
///
/// Spends idle crane time on moves within the block. Each is made only if it should save more than `idle_weight` times
/// its own seconds. Role: planner.
#[utoipa::path(post, path = "/blocks/{block}/restack", tag = "imports", params(BlockPath, DryRun), request_body = BlockRestackRequest,
    responses((status = 200, description = "The moves, and what they should save.", body = Restack)))]
async fn restack_block(
    caller: Planner,
    Path(path): Path<BlockPath>,
    Query(query): Query<DryRun>,
    body: Small,
) -> Result<Json<Restack>> {
    let request: BlockRestackRequest = body.json()?;
    let request = BlockRestackRequest { dry_run: query.dry_run.then_some(true).or(request.dry_run), ..request };
    caller.service().restack_block(&caller.actor, &path.block, &request).await.map(Json)
}
