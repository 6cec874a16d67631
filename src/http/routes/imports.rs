//! Discharge lists, discharges and pick-ups.

use axum::Json;
use axum::http::StatusCode;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use super::calls::CallPath;
use crate::http::access::{Gate, Planner, Viewer};
use crate::http::extract::{Columns, DryRun, File, Large, NoBody, Path, Query, Small};
use crate::service::files::Hints;
use crate::service::gate::ArrivalFilter;
use crate::service::imports::discharges::{DischargePage, DischargeRequest};
use crate::service::imports::list::{DischargeList, ListPage, ListTaken, Removing};
use crate::service::imports::pickups::{PickupPage, PickupRequest};
use crate::service::input::{Text, blank_is_none};
use crate::service::page::Paging;
use crate::terminal::{Discharge, Pickup, Result};
use crate::yard::ContainerNumber;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(put_discharge_list, get_discharge_list, withdraw_discharge_list))
        .routes(routes!(remove_listed_box))
        .routes(routes!(post_discharge, list_discharges))
        .routes(routes!(get_discharge, void_discharge))
        .routes(routes!(post_pickup, list_pickups))
        .routes(routes!(get_pickup, void_pickup))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct ListedPath {
    /// The terminal's own id for the call.
    #[param(value_type = String, example = "EVG-0412W")]
    call: Text,
    /// The container's number.
    #[param(value_type = String, example = "MSKU1234565")]
    number: ContainerNumber,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct PickupFilter {
    /// Only this block's.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    block: Option<Text>,
}

fn created<T>(answer: T, DryRun { dry_run }: DryRun) -> (StatusCode, Json<T>) {
    (if dry_run { StatusCode::OK } else { StatusCode::CREATED }, Json(answer))
}

/// Set a call's discharge list
///
/// It replaces the boxes that are still aboard, and is taken whole or not at all. A call that names no blocks then gets
/// some for its discharge. Role: planner.
#[utoipa::path(put, path = "/calls/{call}/discharge-list", tag = "imports", params(CallPath, DryRun, Hints, Columns),
    request_body(description = "JSON, a spreadsheet, a COPRAR or a BAPLIE, under any content type.",
        content((DischargeList = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "What changed.", body = ListTaken)))]
async fn put_discharge_list(
    caller: Planner,
    Path(path): Path<CallPath>,
    Query(query): Query<DryRun>,
    hints: Hints,
    body: Large,
) -> Result<Json<ListTaken>> {
    let service = caller.service();
    Ok(Json(match body.is_json() {
        true => {
            let of_the_page =
                ["listed", "discharged", "blocks", "next", "containers[].appointment", "containers[].discharge"];
            service
                .put_discharge_list(&caller.actor, &path.call, &body.json_beside(&of_the_page)?, query.dry_run)
                .await?
        }
        false => service.import_discharge_list(&caller.actor, &path.call, &body.bytes, &hints, query.dry_run).await?,
    }))
}

/// Read a call's discharge list
///
/// With how far the discharge has come. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/discharge-list", tag = "imports", params(CallPath, Paging),
    responses((status = 200, description = "The list.", body = ListPage)))]
async fn get_discharge_list(
    caller: Viewer,
    Path(path): Path<CallPath>,
    Query(paging): Query<Paging>,
) -> Result<Json<ListPage>> {
    caller.service().discharge_list(&path.call, paging).await.map(Json)
}

/// Withdraw a call's discharge list
///
/// Boxes that have been discharged stay in it. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/discharge-list", tag = "imports", params(CallPath),
    responses((status = 200, description = "What changed.", body = ListTaken)))]
async fn withdraw_discharge_list(caller: Planner, Path(path): Path<CallPath>, _: NoBody) -> Result<Json<ListTaken>> {
    caller.service().remove_from_list(&caller.actor, &path.call, Removing::TheOthers).await.map(Json)
}

/// Take a box off a discharge list
///
/// For one that stays aboard, or never was. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/discharge-list/{number}", tag = "imports", params(ListedPath),
    responses((status = 200, description = "What changed.", body = ListTaken)))]
async fn remove_listed_box(caller: Planner, Path(path): Path<ListedPath>, _: NoBody) -> Result<Json<ListTaken>> {
    caller.service().remove_from_list(&caller.actor, &path.call, Removing::These(&[path.number])).await.map(Json)
}

/// Post a discharge
///
/// Chooses slots for boxes off a ship. One that is in no list is received with a warning, if it states its length. A
/// transhipment is stacked as an export of its onward call. Role: gate.
#[utoipa::path(post, path = "/discharges", tag = "imports", params(DryRun), request_body = DischargeRequest,
    responses((status = 201, description = "The slots and the crane's route.", body = Discharge),
        (status = 200, description = "In a dry run, the answer that it would get now. Its id is nil.", body = Discharge),
        (status = 409, description = "There is no legal slot, the box is already in the yard, or the call was cancelled.")))]
async fn post_discharge(
    caller: Gate,
    Query(query): Query<DryRun>,
    body: Small,
) -> Result<(StatusCode, Json<Discharge>)> {
    Ok(created(caller.service().discharge(&caller.actor, &body.json()?, query.dry_run).await?, query))
}

/// List discharges
///
/// The latest first. Role: viewer.
#[utoipa::path(get, path = "/discharges", tag = "imports", params(ArrivalFilter, Paging),
    responses((status = 200, description = "A page of discharges.", body = DischargePage)))]
async fn list_discharges(
    caller: Viewer,
    Query(filter): Query<ArrivalFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<DischargePage>> {
    caller.service().discharges(&filter, &paging).await.map(Json)
}

/// Read a discharge
///
/// The answer that it got. Role: viewer.
#[utoipa::path(get, path = "/discharges/{discharge}", tag = "imports", params(("discharge" = Uuid, Path, description = "Its id.")),
    responses((status = 200, description = "The discharge.", body = Discharge)))]
async fn get_discharge(caller: Viewer, Path(id): Path<Uuid>) -> Result<Json<Discharge>> {
    caller.service().discharge_answer(id).await.map(Json)
}

/// Withdraw a discharge
///
/// For one that was posted by mistake. Its boxes are aboard again, and any recorded above them drop a tier. Role: gate.
#[utoipa::path(delete, path = "/discharges/{discharge}", tag = "imports", params(("discharge" = Uuid, Path, description = "Its id.")),
    responses((status = 200, description = "The discharge, with a warning for each box that dropped.", body = Discharge)))]
async fn void_discharge(caller: Gate, Path(id): Path<Uuid>, _: NoBody) -> Result<Json<Discharge>> {
    caller.service().void_discharge(&caller.actor, id).await.map(Json)
}

/// Post a pick-up
///
/// A truck has come for a box, or for any box of a bill. It needs no release. Role: gate.
#[utoipa::path(post, path = "/pickups", tag = "imports", params(DryRun), request_body = PickupRequest,
    responses((status = 201, description = "The box, and the crane's moves.", body = Pickup),
        (status = 200, description = "In a dry run, the answer that it would get now. Its id is nil.", body = Pickup),
        (status = 409, description = "The box is not in the yard, is held, or has its truck already.")))]
async fn post_pickup(caller: Gate, Query(query): Query<DryRun>, body: Small) -> Result<(StatusCode, Json<Pickup>)> {
    Ok(created(caller.service().pick_up(&caller.actor, &body.json()?, query.dry_run).await?, query))
}

/// List pick-ups
///
/// The latest first. Role: viewer.
#[utoipa::path(get, path = "/pickups", tag = "imports", params(PickupFilter, Paging),
    responses((status = 200, description = "A page of pick-ups.", body = PickupPage)))]
async fn list_pickups(
    caller: Viewer,
    Query(filter): Query<PickupFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<PickupPage>> {
    caller.service().pickups(filter.block.as_deref(), &paging).await.map(Json)
}

/// Read a pick-up
///
/// The answer that it got. Role: viewer.
#[utoipa::path(get, path = "/pickups/{pickup}", tag = "imports", params(("pickup" = Uuid, Path, description = "Its id.")),
    responses((status = 200, description = "The pick-up.", body = Pickup)))]
async fn get_pickup(caller: Viewer, Path(id): Path<Uuid>) -> Result<Json<Pickup>> {
    caller.service().pickup_answer(id).await.map(Json)
}

/// Withdraw a pick-up
///
/// Its open jobs are called off. A box that was recorded as gone goes back on top of its stack. Role: gate.
#[utoipa::path(delete, path = "/pickups/{pickup}", tag = "imports", params(("pickup" = Uuid, Path, description = "Its id.")),
    responses((status = 200, description = "The pick-up.", body = Pickup)))]
async fn void_pickup(caller: Gate, Path(id): Path<Uuid>, _: NoBody) -> Result<Json<Pickup>> {
    caller.service().void_pickup(&caller.actor, id).await.map(Json)
}
