//! Routes, errors, keys and the OpenAPI document. Handlers only translate; the work is the service's.

mod access;
mod answer;
mod app;
mod assets;
mod conditional;
mod extract;
mod idempotency;
mod openapi;
mod parse_errors;
mod problem;
mod rate;
mod routes;
mod supervise;
mod unknown;
mod wrapped;

use std::sync::Arc;

use axum::http::{HeaderValue, header};
use axum::{Router, middleware};
use tower::ServiceBuilder;
use tower_http::request_id::{MakeRequestUuid, PropagateRequestIdLayer, SetRequestIdLayer};
use tower_http::set_header::SetResponseHeaderLayer;

pub use rate::RateLimiter;

use crate::terminal::Code;
use app::App;
pub use app::Shared;

pub fn router(app: Arc<Shared>) -> Router {
    let (api, document) = routes::all().split_for_parts();
    let document = openapi::completed(&document);
    let always = |name, value| SetResponseHeaderLayer::if_not_present(name, HeaderValue::from_static(value));
    let layers = ServiceBuilder::new()
        .layer(SetRequestIdLayer::x_request_id(MakeRequestUuid))
        .layer(PropagateRequestIdLayer::x_request_id())
        .layer(always(header::X_CONTENT_TYPE_OPTIONS, "nosniff"))
        .layer(always(header::CACHE_CONTROL, "no-cache"))
        .layer(always(header::CONTENT_SECURITY_POLICY, assets::POLICY))
        .layer(middleware::from_fn(supervise::supervise))
        .layer(middleware::from_fn_with_state(app.clone(), access::refuse_foreigners))
        .layer(middleware::from_fn_with_state(app.clone(), idempotency::answer_once))
        .layer(middleware::from_fn_with_state(Arc::new(unknown::Vocabulary::of(&document)), unknown::report))
        .layer(middleware::from_fn(wrapped::explain));
    api.merge(openapi::routes(&document))
        .merge(assets::routes())
        .fallback(async || Code::NotFound.because("there is no such route; /docs lists them"))
        .method_not_allowed_fallback(async || Code::MethodNotAllowed.because("the route has no such method; see /docs"))
        .layer(layers)
        .with_state(app)
}
