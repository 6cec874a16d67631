//! Finding and correcting boxes.

use axum::Json;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::http::access::{Gate, Planner, Viewer};
use crate::http::conditional::tagged;
use crate::http::extract::{DryRun, NoBody, Path, Query, Small};
use crate::service::blocks::containers::{ContainerPage, ContainerView};
use crate::service::blocks::corrections::{ContainerPatch, Corrected, Position};
use crate::service::input::{Text, blank_is_none};
use crate::service::page::Paging;
use crate::terminal::Result;
use crate::yard::ContainerNumber;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(find_containers))
        .routes(routes!(get_container, amend_container))
        .routes(routes!(move_container))
        .routes(routes!(gate_out))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct ContainerPath {
    /// The container's number.
    #[param(value_type = String, example = "CSQU3054383")]
    number: ContainerNumber,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Search {
    /// Part of a container number, a booking reference, a bill, a truck, a customer or a port, or the start of a slot's label. Case, spaces and hyphens are ignored.
    #[serde(default, deserialize_with = "blank_is_none")]
    #[param(value_type = Option<String>)]
    q: Option<Text>,
}

/// Find boxes in the yard
///
/// In the order of their numbers. Role: viewer.
#[utoipa::path(get, path = "/containers", tag = "containers", params(Search, Paging),
    responses((status = 200, description = "A page of boxes.", body = ContainerPage)))]
async fn find_containers(
    caller: Viewer,
    Query(search): Query<Search>,
    Query(paging): Query<Paging>,
) -> Result<Json<ContainerPage>> {
    caller.service().containers(search.q.as_deref().unwrap_or_default(), &paging).await.map(Json)
}

/// Read a box
///
/// Where it stands, if it is in the yard, and all that has happened to it. One in the yard has an `ETag`, for
/// `If-Match`. Role: viewer.
#[utoipa::path(get, path = "/containers/{number}", tag = "containers", params(ContainerPath),
    responses((status = 200, description = "The box and its history.", body = ContainerView)))]
async fn get_container(caller: Viewer, Path(path): Path<ContainerPath>) -> Result<Response> {
    Ok(match caller.service().container(&path.number).await? {
        (view, Some(tag)) => tagged(&tag, Json(view)),
        (view, None) => Json(view).into_response(),
    })
}

/// Correct a box's facts, or roll it
///
/// It stays where it stands, and the plan adapts. A rolled box comes off its old booking. Special cargo that now
/// breaks a rule there gets a warning. Role: planner.
#[utoipa::path(patch, path = "/containers/{number}", tag = "containers", params(ContainerPath), request_body = ContainerPatch,
    responses((status = 200, description = "The box afterwards.", body = Corrected)))]
async fn amend_container(caller: Planner, Path(path): Path<ContainerPath>, body: Small) -> Result<Json<Corrected>> {
    caller.service().amend_container(&caller.actor, &path.number, body.json()?).await.map(Json)
}

/// Correct a box's position
///
/// The driver set it down elsewhere, or it was moved. It may name any block. Boxes recorded above it drop a
/// tier, and in its own stack it goes between the others. A slot that breaks a rule is
/// recorded with a warning; one that is impossible is refused. Role: gate.
#[utoipa::path(post, path = "/containers/{number}/move", tag = "containers", params(ContainerPath), request_body = Position,
    responses((status = 200, description = "The box afterwards.", body = Corrected),
        (status = 409, description = "The box would float, share a slot, mix lengths or stand on a closed stack.")))]
async fn move_container(caller: Gate, Path(path): Path<ContainerPath>, body: Small) -> Result<Json<Corrected>> {
    caller.service().move_container(&caller.actor, &path.number, &body.json()?).await.map(Json)
}

/// Take a box back out of the gate
///
/// Digs it out if it is buried. Its booking expects another in its place. Role: gate.
#[utoipa::path(post, path = "/containers/{number}/gate-out", tag = "containers", params(ContainerPath, DryRun),
    responses((status = 200, description = "The crane's moves. The last one loads the truck.", body = Corrected),
        (status = 409, description = "A box above it has nowhere to go.")))]
async fn gate_out(
    caller: Gate,
    Path(path): Path<ContainerPath>,
    Query(query): Query<DryRun>,
    _: NoBody,
) -> Result<Json<Corrected>> {
    caller.service().gate_out(&caller.actor, &path.number, query.dry_run).await.map(Json)
}
