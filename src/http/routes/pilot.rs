//! Following a terminal's own system, and the report on what stackplan would have done.

use axum::Json;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use utoipa_axum::routes;

use super::Routes;
use crate::http::access::{Gate, Planner, Viewer};
use crate::http::extract::{Columns, DryRun, File, Large, NoBody, Query};
use crate::service::files::Hints;
use crate::service::outlook::ShiftQuery;
use crate::service::pilot::moves::{MoveList, MovesTaken};
use crate::service::pilot::report::{CatchingUp, PeriodQuery, RateQuery, ReportView};
use crate::simulate::pilot::Worth;
use crate::terminal::{Outlook, Result};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(post_moves))
        .routes(routes!(get_pilot_report))
        .routes(routes!(get_worth))
        .routes(routes!(get_outlook))
        .routes(routes!(start_twin, stop_twin))
}

/// Record another system's moves
///
/// They may come late, twice or with gaps. A move that contradicts the record mends it, with a warning. One to an unknown
/// block or slot is named under `errors`, and the others are recorded. The first starts the twin. Role: gate.
#[utoipa::path(post, path = "/moves", tag = "pilot", params(DryRun, Hints, Columns),
    request_body(description = "JSON, or a move history as a spreadsheet, under any content type.",
        content((MoveList = "application/json"), (File = "application/octet-stream"))),
    responses((status = 200, description = "What was recorded.", body = MovesTaken)))]
async fn post_moves(caller: Gate, Query(query): Query<DryRun>, hints: Hints, body: Large) -> Result<Json<MovesTaken>> {
    let service = caller.service();
    Ok(Json(match body.is_json() {
        true => service.post_moves(&caller.actor, &body.json()?, query.dry_run).await?,
        false => service.import_moves(&caller.actor, &body.bytes, &hints, query.dry_run).await?,
    }))
}

/// Read the report on a period
///
/// What the cranes did, whoever was in charge, and what they would have done under stackplan. Role: viewer.
#[utoipa::path(get, path = "/report", tag = "pilot", params(PeriodQuery, RateQuery),
    responses((status = 200, description = "The report.", body = ReportView),
        (status = 202, description = "The twin has not caught up with the period. Ask again.", body = CatchingUp)))]
async fn get_pilot_report(
    caller: Viewer,
    Query(period): Query<PeriodQuery>,
    Query(rate): Query<RateQuery>,
) -> Result<Response> {
    Ok(match caller.service().pilot_report(&period, rate).await? {
        Ok(report) => Json(report).into_response(),
        Err(behind) => (StatusCode::ACCEPTED, [(header::RETRY_AFTER, "1")], Json(behind)).into_response(),
    })
}

/// Read what more news of pick-ups would be worth
///
/// Plays up to 1,000 of the imports that left in the period three times, which takes some seconds. Role: viewer.
#[utoipa::path(get, path = "/report/worth", tag = "pilot", params(PeriodQuery),
    responses((status = 200, description = "The work under each.", body = Worth)))]
async fn get_worth(caller: Viewer, Query(period): Query<PeriodQuery>) -> Result<Json<Worth>> {
    caller.service().worth(&period).await.map(Json)
}

/// Read the outlook for the next seven days
///
/// Fill, trucks by the hour and each block's crane work by the shift, each with a range. For each shift it
/// proposes how many cranes to have, and where. Role: viewer.
#[utoipa::path(get, path = "/outlook", tag = "pilot", params(ShiftQuery),
    responses((status = 200, description = "The outlook.", body = Outlook)))]
async fn get_outlook(caller: Viewer, Query(shifts): Query<ShiftQuery>) -> Result<Response> {
    Ok(Json(&*caller.service().outlook(&shifts).await?).into_response())
}

/// Start the twin again
///
/// From the real yard as it stands. The figures so far are kept, and moves that it had not reached count as they really
/// were. Role: planner.
#[utoipa::path(post, path = "/twin", tag = "pilot", responses((status = 204, description = "It has started.")))]
async fn start_twin(caller: Planner, _: NoBody) -> Result<StatusCode> {
    caller.service().start_twin(&caller.actor).await.map(|()| StatusCode::NO_CONTENT)
}

/// Stop the twin
///
/// For when the pilot is over. The next move that is followed starts it again. Role: planner.
#[utoipa::path(delete, path = "/twin", tag = "pilot", responses((status = 204, description = "There is no twin.")))]
async fn stop_twin(caller: Planner, _: NoBody) -> Result<StatusCode> {
    caller.service().stop_twin(&caller.actor).await.map(|()| StatusCode::NO_CONTENT)
}
