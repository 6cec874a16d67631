//! EDIFACT messages and DCSA events.

use axum::Json;
use chrono_tz::Tz;
use serde::Deserialize;
use utoipa::IntoParams;
use utoipa_axum::routes;

use super::Routes;
use crate::http::access::Gate;
use crate::http::extract::{File, Large, Query};
use crate::import::Include;
use crate::messages::Receipt;
use crate::service::files::Delivery;
use crate::terminal::Result;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(post_edi)).routes(routes!(post_dcsa_events))
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Handling {
    /// Only say what would change.
    #[serde(default)]
    dry_run: bool,
    /// The IANA zone of times that state none. The default is the setting.
    #[param(value_type = Option<String>, example = "Europe/Berlin")]
    time_zone: Option<Tz>,
    /// What is taken besides full exports, as in `imports,empties`, or `none`. The default is the setting.
    #[param(value_type = Option<String>, example = "imports,empties")]
    include: Option<Include>,
}

fn delivery<'a>(caller: &'a Gate, Handling { dry_run, time_zone, include }: Handling, body: &'a Large) -> Delivery<'a> {
    Delivery { actor: &caller.actor, role: caller.role, file: &body.bytes, time_zone, include, dry_run }
}

/// Send EDIFACT messages
///
/// COPARN, CODECO, VERMAS and COPRAR, and with `include` also COARRI, gate-outs and discharge lists. Each message
/// succeeds or fails alone, and one that was applied before changes nothing,
/// so a file may always be sent again. Role: gate, but planner for COPARN and COPRAR.
#[utoipa::path(post, path = "/edi", tag = "integration", params(Handling),
    request_body(description = "One or more interchanges, under any content type.", content((File = "application/octet-stream"))),
    responses((status = 200, description = "An outcome for each message.", body = Receipt)))]
async fn post_edi(caller: Gate, Query(handling): Query<Handling>, body: Large) -> Result<Json<Receipt>> {
    body.check_for_dry_run()?;
    caller.service().apply_edifact(delivery(&caller, handling, &body)).await.map(Json)
}

/// Send DCSA events
///
/// Track & Trace 2.2 or 3.0. An actual, laden gate-in is an arrival, with the port and weight of its booking. With
/// `include`, a discharge and a gate-out count too. Other events are skipped, and one that was applied before changes nothing. Role: gate.
#[utoipa::path(post, path = "/dcsa/events", tag = "integration", params(Handling),
    request_body(description = "One event, an array of them, or either under `events`.", content = Object,
        example = json!({"eventID": "7c1f0e52", "eventType": "EQUIPMENT", "eventClassifierCode": "ACT",
            "eventDateTime": "2026-03-02T08:14:00Z", "equipmentEventTypeCode": "GTIN", "emptyIndicatorCode": "LADEN",
            "equipmentReference": "CSQU3054383",
            "documentReferences": [{"documentReferenceType": "BKG", "documentReferenceValue": "B001"}]})),
    responses((status = 200, description = "An outcome for each event.", body = Receipt)))]
async fn post_dcsa_events(caller: Gate, Query(handling): Query<Handling>, body: Large) -> Result<Json<Receipt>> {
    body.check_for_dry_run()?;
    caller.service().apply_dcsa(delivery(&caller, handling, &body)).await.map(Json)
}
