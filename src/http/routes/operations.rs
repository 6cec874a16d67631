//! Health, metrics and keys.

use axum::Json;
use axum::extract::State;
use axum::http::{StatusCode, header};
use axum::response::IntoResponse;
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::routes;

use super::Routes;
use crate::http::App;
use crate::http::access::{Admin, Viewer};
use crate::http::extract::{NoBody, Path, Small};
use crate::service::demo::DemoTrucks;
use crate::service::input::Text;
use crate::service::keys::{KeyList, KeyRequest, NewKey};
use crate::store::keys::Role;
use crate::terminal::Result;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(health))
        .routes(routes!(readiness))
        .routes(routes!(get_metrics))
        .routes(routes!(who_am_i))
        .routes(routes!(list_keys, create_key))
        .routes(routes!(revoke_key))
        .routes(routes!(demo_trucks))
}

#[derive(Serialize, ToSchema)]
struct Health {
    #[schema(example = "ok")]
    status: &'static str,
}

/// The caller, and the installation.
#[derive(Serialize, ToSchema)]
struct Identity {
    name: String,
    role: Role,
    /// False while the service has no keys.
    has_key: bool,
    demo: bool,
    version: &'static str,
}

/// Check that the process lives
///
/// It does not ask the database. Needs no key.
#[utoipa::path(get, path = "/healthz", tag = "operations", security(()), responses((status = 200, description = "Alive.", body = Health)))]
async fn health() -> Json<Health> {
    Json(Health { status: "ok" })
}

/// Check that the gate can be served
///
/// Fails while the database is away or cannot be written to. Needs no key.
#[utoipa::path(get, path = "/readyz", tag = "operations", security(()), responses((status = 200, description = "Ready.", body = Health)))]
async fn readiness(State(app): State<App>) -> Result<Json<Health>> {
    app.service.check_ready().await.map(|()| Json(Health { status: "ok" }))
}

/// Read metrics
///
/// In Prometheus's text format. Role: viewer.
#[utoipa::path(get, path = "/metrics", tag = "operations",
    responses((status = 200, description = "This replica's metrics.", content_type = "text/plain", body = String)))]
async fn get_metrics(caller: Viewer) -> Result<impl IntoResponse> {
    let of_blocks = caller.service().gauges().await?;
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], caller.app.metrics.render() + &of_blocks))
}

/// Read the caller's role
///
/// So that a client can offer only what its key may do. Role: viewer.
#[utoipa::path(get, path = "/whoami", tag = "operations", responses((status = 200, description = "The caller.", body = Identity)))]
async fn who_am_i(Viewer { actor, role, has_key, app }: Viewer) -> Json<Identity> {
    Json(Identity { name: actor.name, role, has_key, demo: app.demo, version: env!("CARGO_PKG_VERSION") })
}

/// List keys
///
/// Revoked ones too, and never their secrets. Role: admin.
#[utoipa::path(get, path = "/keys", tag = "operations", responses((status = 200, description = "The keys.", body = KeyList)))]
async fn list_keys(caller: Admin) -> Result<Json<KeyList>> {
    caller.service().keys().await.map(Json)
}

/// Create a key
///
/// From the first one on, every request needs a key. Role: admin.
#[utoipa::path(post, path = "/keys", tag = "operations", request_body = KeyRequest,
    responses((status = 201, description = "The key, with its secret.", body = NewKey), (status = 409, description = "A live key has the name.")))]
async fn create_key(caller: Admin, body: Small) -> Result<impl IntoResponse> {
    let key = caller.service().create_key(&caller.actor.name, body.json()?).await?;
    Ok((StatusCode::CREATED, [(header::CACHE_CONTROL, "no-store")], Json(key)))
}

/// Revoke a key
///
/// It holds at once, on every replica. Role: admin.
#[utoipa::path(delete, path = "/keys/{name}", tag = "operations", params(("name" = String, Path, description = "The key's name.")),
    responses((status = 204, description = "Revoked.")))]
async fn revoke_key(caller: Admin, Path(name): Path<Text>, _: NoBody) -> Result<StatusCode> {
    caller.service().revoke_key(&caller.actor.name, &name).await.map(|()| StatusCode::NO_CONTENT)
}

/// List the demo's remaining trucks
///
/// Empty unless the service runs with `--demo`. Role: viewer.
#[utoipa::path(get, path = "/demo/trucks", tag = "operations", responses((status = 200, description = "The trucks.", body = DemoTrucks)))]
async fn demo_trucks(caller: Viewer) -> Result<Json<DemoTrucks>> {
    Ok(Json(if caller.app.demo { caller.service().demo_trucks().await? } else { DemoTrucks::default() }))
}
