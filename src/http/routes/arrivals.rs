//! Trucks at the gate.

use axum::Json;
use axum::http::{HeaderMap, StatusCode};
use sha2::{Digest, Sha256};
use utoipa_axum::routes;
use uuid::Uuid;

use super::Routes;
use crate::http::access::{Gate, Viewer};
use crate::http::extract::{NoBody, Path, Query, Small};
use crate::http::idempotency::key_in;
use crate::service::gate::{ArrivalFilter, ArrivalPage, ArrivalRequest, IdempotencyKey};
use crate::service::page::Paging;
use crate::terminal::{Arrival, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(post_arrival, list_arrivals))
        .routes(routes!(preview_arrival))
        .routes(routes!(get_arrival, void_arrival))
}

/// The hash is of the parsed body, so that a retry may differ in spacing and in the order of its fields.
fn idempotency_key(headers: &HeaderMap, body: &Small) -> Result<Option<IdempotencyKey>> {
    let Some(key) = key_in(headers)? else { return Ok(None) };
    let (mut canonical, _) = body.parse::<serde_json::Value>()?;
    canonical.sort_all_objects();
    Ok(Some(IdempotencyKey { key, body_sha256: Sha256::digest(canonical.to_string()).to_vec() }))
}

/// Post an arrival
///
/// Chooses slots for one truck, or a customer's whole batch, and replans the block. The answer is on disk before it is
/// sent. Role: gate.
#[utoipa::path(post, path = "/arrivals", tag = "arrivals", request_body = ArrivalRequest,
    params(("Idempotency-Key" = Option<String>, Header, nullable = false,
        description = "A repeat with this key gets the first answer again. The same key with another body gets 422.")),
    responses((status = 201, description = "The slots and the crane's route.", body = Arrival),
        (status = 409, description = "There is no legal slot, the box is already in the yard, or the call has closed.")))]
async fn post_arrival(caller: Gate, headers: HeaderMap, body: Small) -> Result<(StatusCode, Json<Arrival>)> {
    let request = body.json()?;
    Ok((
        StatusCode::CREATED,
        Json(
            caller
                .service()
                .arrive(&caller.actor, &request, idempotency_key(&headers, &body)?, body.unknown.take())
                .await?,
        ),
    ))
}

/// Preview an arrival
///
/// Where would this truck go? Nothing changes, and the answer's id is nil. Role: gate.
#[utoipa::path(post, path = "/arrivals/preview", tag = "arrivals", request_body = ArrivalRequest,
    responses((status = 200, description = "The answer that it would get now.", body = Arrival)))]
async fn preview_arrival(caller: Gate, body: Small) -> Result<Json<Arrival>> {
    caller.service().preview(&body.json()?).await.map(Json)
}

/// List arrivals
///
/// The latest first. Role: viewer.
#[utoipa::path(get, path = "/arrivals", tag = "arrivals", params(ArrivalFilter, Paging),
    responses((status = 200, description = "A page of arrivals.", body = ArrivalPage)))]
async fn list_arrivals(
    caller: Viewer,
    Query(filter): Query<ArrivalFilter>,
    Query(paging): Query<Paging>,
) -> Result<Json<ArrivalPage>> {
    caller.service().arrivals(&filter, &paging).await.map(Json)
}

/// Read an arrival
///
/// The answer that it got. Role: viewer.
#[utoipa::path(get, path = "/arrivals/{arrival}", tag = "arrivals", params(("arrival" = Uuid, Path, description = "Its id.")),
    responses((status = 200, description = "The arrival.", body = Arrival)))]
async fn get_arrival(caller: Viewer, Path(id): Path<Uuid>) -> Result<Json<Arrival>> {
    caller.service().arrival(id).await.map(Json)
}

/// Withdraw an arrival
///
/// For one that was posted by mistake. Its boxes leave the record, any recorded above them drop a tier, and its booking
/// expects them again. A transhipment is withdrawn by its discharge. Role: gate.
#[utoipa::path(delete, path = "/arrivals/{arrival}", tag = "arrivals", params(("arrival" = Uuid, Path, description = "Its id.")),
    responses((status = 200, description = "The arrival, with a warning for each box that dropped.", body = Arrival)))]
async fn void_arrival(caller: Gate, Path(id): Path<Uuid>, _: NoBody) -> Result<Json<Arrival>> {
    caller.service().void_arrival(&caller.actor, id).await.map(Json)
}
