//! The API's routes, by subject.

mod arrivals;
mod blocks;
mod bookings;
mod calls;
mod containers;
mod cranes;
mod dwell;
mod events;
mod history;
mod imports;
mod jobs;
mod loading;
mod messages;
mod operations;
mod pilot;

use utoipa::OpenApi;

use super::app::Routes;
use super::openapi;

pub fn all() -> Routes {
    let groups = [
        arrivals::routes(),
        blocks::routes(),
        bookings::routes(),
        calls::routes(),
        containers::routes(),
        cranes::routes(),
        dwell::routes(),
        events::routes(),
        history::routes(),
        imports::routes(),
        jobs::routes(),
        loading::routes(),
        messages::routes(),
        operations::routes(),
        pilot::routes(),
    ];
    groups.into_iter().fold(Routes::with_openapi(openapi::Base::openapi()), Routes::merge)
}
