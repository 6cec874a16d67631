//! The API's routes, a file for each of its tags.

mod arrivals;
mod blocks;
mod bookings;
mod calls;
mod containers;
mod events;
mod history;
mod messages;
mod operations;

use axum::Json;
use axum::http::StatusCode;
use utoipa::OpenApi;
use utoipa_axum::router::OpenApiRouter;

use super::{App, openapi};

type Routes = OpenApiRouter<App>;

pub fn all() -> Routes {
    let groups = [
        arrivals::routes(),
        blocks::routes(),
        bookings::routes(),
        calls::routes(),
        containers::routes(),
        events::routes(),
        history::routes(),
        messages::routes(),
        operations::routes(),
    ];
    groups.into_iter().fold(Routes::with_openapi(openapi::Base::openapi()), Routes::merge)
}

/// The answer to a PUT.
fn created_or_updated<T>((view, is_new): (T, bool)) -> (StatusCode, Json<T>) {
    (if is_new { StatusCode::CREATED } else { StatusCode::OK }, Json(view))
}
