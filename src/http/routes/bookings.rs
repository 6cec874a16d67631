//! A call's bookings.

use axum::Json;
use axum::response::Response;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use super::calls::{CallPath, tagged_call};
use crate::http::access::{Planner, Viewer};
use crate::http::extract::{Columns, DryRun, File, Large, NoBody, Path, Query, Small};
use crate::service::calls::bookings::{Amendment, BookingList, BookingPage};
use crate::service::calls::controls::PinRequest;
use crate::service::files::Hints;
use crate::service::input::Text;
use crate::service::page::Paging;
use crate::terminal::Result;

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_bookings, post_bookings))
        .routes(routes!(cancel_booking))
        .routes(routes!(report_no_show, take_no_show_back))
        .routes(routes!(pin_booking, unpin_booking))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Path)]
struct BookingPath {
    /// The terminal's own id for the call.
    #[param(value_type = String, example = "EVG-0412W")]
    call: Text,
    /// The booking's reference.
    #[param(value_type = String, example = "B001")]
    booking: Text,
}

/// List a call's bookings
///
/// Each entry, with what has come of it. Role: viewer.
#[utoipa::path(get, path = "/calls/{call}/bookings", tag = "bookings", params(CallPath, Paging),
    responses((status = 200, description = "The entries.", body = BookingPage)))]
async fn list_bookings(caller: Viewer, Path(path): Path<CallPath>, Query(paging): Query<Paging>) -> Result<Response> {
    tagged_call(&caller, &path.call, caller.service().bookings(&path.call, paging)).await
}

/// Add or amend bookings
///
/// Replaces the entries of each reference that the list names. The list is taken whole or not at all. Role: planner.
#[utoipa::path(post, path = "/calls/{call}/bookings", tag = "bookings", params(CallPath, DryRun, Hints, Columns),
    request_body(description = "JSON, or a booking list as CSV, TSV, XLSX, XLS or ODS under any content type.",
        content((BookingList = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "What changed.", body = Amendment)))]
async fn post_bookings(
    caller: Planner,
    Path(path): Path<CallPath>,
    Query(query): Query<DryRun>,
    hints: Hints,
    body: Large,
) -> Result<Json<Amendment>> {
    let (service, actor) = (caller.service(), &caller.actor);
    Ok(Json(match body.is_json() {
        true => service.amend_bookings(actor, &path.call, &body.json()?, query.dry_run).await?,
        false => service.import_bookings(actor, &path.call, &body.bytes, &hints, query.dry_run).await?,
    }))
}

/// Cancel a booking
///
/// Cancels its boxes still to come. Those that have come stay booked. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/bookings/{booking}", tag = "bookings", params(BookingPath),
    responses((status = 200, description = "What is left of it.", body = BookingPage)))]
async fn cancel_booking(caller: Planner, Path(path): Path<BookingPath>, _: NoBody) -> Result<Json<BookingPage>> {
    caller.service().cancel_booking(&caller.actor, &path.call, &path.booking).await.map(Json)
}

/// Report a no-show
///
/// Frees the slots of the booking's boxes still to come, and teaches the forecast. If one comes after all, it is
/// received as usual. Role: planner.
#[utoipa::path(post, path = "/calls/{call}/bookings/{booking}/no-show", tag = "bookings", params(BookingPath),
    responses((status = 200, description = "Its entries.", body = BookingPage)))]
async fn report_no_show(caller: Planner, Path(path): Path<BookingPath>, _: NoBody) -> Result<Json<BookingPage>> {
    caller.service().no_show(&caller.actor, &path.call, &path.booking).await.map(Json)
}

/// Take a no-show back
///
/// The booking's boxes that have not come are expected again. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/bookings/{booking}/no-show", tag = "bookings", params(BookingPath),
    responses((status = 200, description = "Its entries.", body = BookingPage)))]
async fn take_no_show_back(caller: Planner, Path(path): Path<BookingPath>, _: NoBody) -> Result<Json<BookingPage>> {
    caller.service().take_no_show_back(&caller.actor, &path.call, &path.booking).await.map(Json)
}

/// Pin a booking
///
/// Ties its boxes still to come to a range of bays. Role: planner.
#[utoipa::path(put, path = "/calls/{call}/bookings/{booking}/pin", tag = "bookings", params(BookingPath), request_body = PinRequest,
    responses((status = 200, description = "Its entries.", body = BookingPage)))]
async fn pin_booking(caller: Planner, Path(path): Path<BookingPath>, body: Small) -> Result<Json<BookingPage>> {
    caller.service().pin(&caller.actor, &path.call, &path.booking, Some(body.json()?)).await.map(Json)
}

/// Unpin a booking
///
/// Lets its boxes go anywhere again. Role: planner.
#[utoipa::path(delete, path = "/calls/{call}/bookings/{booking}/pin", tag = "bookings", params(BookingPath),
    responses((status = 200, description = "Its entries.", body = BookingPage)))]
async fn unpin_booking(caller: Planner, Path(path): Path<BookingPath>, _: NoBody) -> Result<Json<BookingPage>> {
    caller.service().pin(&caller.actor, &path.call, &path.booking, None).await.map(Json)
}
