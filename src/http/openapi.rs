//! The OpenAPI document, and the page that shows it.

use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderValue, header};
use axum::routing::get;
use serde_json::{Value, json};
use tower_http::set_header::SetResponseHeaderLayer;
use utoipa::OpenApi;
use utoipa_swagger_ui::{Config, SwaggerUi};

use super::conditional::takes_if_match;
use super::idempotency::takes_key;
use super::{App, problem};

/// Swagger UI sets inline styles and draws inline images.
const DOCS_POLICY: &str =
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'";

#[derive(OpenApi)]
#[openapi(
    info(
        title = "stackplan",
        description = "Chooses the yard slot of each container as it comes through the gate or off a ship, and the moves that fetch it.\n\n\
            Units are in the names (`_kg`, `_ft`, `_s`, `_bays`), and times are RFC 3339. `bay`, `row` and `tier` count \
            from 1. Bays are 20 ft positions: a 40 or 45 ft box stands on its bay and the next one. \
            Errors are RFC 9457 problems with a stable `code`, and a refused request changes nothing. \
            An unknown field or parameter is ignored and named in `warnings`, which any JSON answer may have. Other \
            answers have a `Stackplan-Warning` header for each. A `dry_run` that is misspelt, or that the route does \
            not take, is refused."
    ),
    components(schemas(problem::Problem, crate::terminal::EventKind)),
    tags(
        (name = "arrivals", description = "Trucks at the gate"),
        (name = "imports", description = "Boxes that come by ship and leave by truck"),
        (name = "blocks", description = "The yard, its boxes and its plan"),
        (name = "calls", description = "Vessel calls, from registration to load-out"),
        (name = "bookings", description = "What a call expects"),
        (name = "containers", description = "Finding and correcting boxes"),
        (name = "jobs", description = "What each crane does next"),
        (name = "history", description = "Past calls, from which the forecast learns"),
        (name = "pilot", description = "Following a terminal's own system, and what stackplan would have saved"),
        (name = "integration", description = "Messages in, and events out"),
        (name = "operations", description = "Health, metrics and keys"),
    )
)]
pub struct Base;

/// Adds the refusals that follow from an operation's shape, so that no route can forget one.
fn add_refusals(path: &str, method: &str, operation: &mut Value) {
    let (needs_key, has_body) = (operation.get("security").is_none(), operation.get("requestBody").is_some());
    let refusals = [
        (400, has_body, "The body cannot be read."),
        (401, needs_key, "The key is missing, unknown or revoked."),
        (403, true, "The key's role is too low, or with no keys the request is not from this machine."),
        (404, path.contains('{'), "An id in the path is unknown."),
        (409, method != "get", "It conflicts with the yard as it stands."),
        (
            412,
            method != "get" && takes_if_match(path),
            "It no longer has the tag in `If-Match`, or exists despite `If-None-Match`.",
        ),
        (413, has_body, "The body is too large."),
        (
            422,
            method != "get" || operation.get("parameters").is_some(),
            "A value is invalid, or a reference is unknown.",
        ),
        (429, needs_key, "The key is over its rate limit. Retry after `Retry-After` seconds."),
        (503, path != "/healthz", "The database is away or the queue is full. Retry after `Retry-After` seconds."),
    ];
    for (status, _, description) in refusals.into_iter().filter(|&(_, applies, _)| applies) {
        let response = &mut operation["responses"][status.to_string()];
        if response.get("description").is_none() {
            response["description"] = description.into();
        }
        response["content"] = json!({problem::MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}});
    }
}

/// Adds the headers that a change on this route honours.
fn add_headers(path: &str, method: &str, operation: &mut Value) {
    let creates = method == "put" && matches!(path, "/blocks/{block}" | "/calls/{call}");
    let headers = [
        ("If-None-Match", creates, "`*`, to create it only if there is none with this id."),
        (
            "If-Match",
            takes_if_match(path),
            "The `ETag` of the block, the call or the box, to change it only if nobody has since.",
        ),
        (
            "Idempotency-Key",
            takes_key(path),
            "A repeat with this key gets the first answer again. The same key with another request gets 422.",
        ),
    ];
    for (name, _, description) in headers.into_iter().filter(|&(_, applies, _)| applies && method != "get") {
        let header = json!({"name": name, "in": "header", "required": false, "description": description, "schema": {"type": "string"}});
        match operation["parameters"].as_array_mut() {
            Some(parameters) => parameters.push(header),
            None => operation["parameters"] = json!([header]),
        }
    }
}

/// Adds the kinds of later releases, and gives each kind a schema of its own, which client generators need.
fn name_event_kinds(schemas: &mut Value) {
    let Value::Array(mut kinds) = schemas["EventKind"]["oneOf"].take() else { return };
    let known: Vec<&Value> = kinds.iter().map(|kind| &kind["properties"]["kind"]["enum"][0]).collect();
    let kind = json!({"type": "string", "not": {"enum": known}});
    kinds.push(json!({"type": "object", "description": "A kind from a later release.", "properties": {"kind": kind}}));
    for kind in &mut kinds {
        let words = kind["properties"]["kind"]["enum"][0].as_str().unwrap_or("later").split(['.', '_']);
        let name = words.map(|word| word[..1].to_uppercase() + &word[1..]).collect::<String>() + "Event";
        schemas[&name] = std::mem::replace(kind, json!({"$ref": format!("#/components/schemas/{name}")}));
    }
    schemas["EventKind"]["oneOf"] = kinds.into();
}

pub fn completed(generated: &utoipa::openapi::OpenApi) -> Value {
    let mut document = json!(generated);
    if let Some(info) = document["info"].as_object_mut() {
        info.remove("license");
    }
    let description = "A key from `stackplan keys create`. While there are none, requests from this machine need none.";
    document["components"]["securitySchemes"] =
        json!({"key": {"type": "http", "scheme": "bearer", "description": description}});
    name_event_kinds(&mut document["components"]["schemas"]);
    document["security"] = json!([{"key": []}]);
    for (path, item) in document["paths"].as_object_mut().into_iter().flatten() {
        for (method, operation) in item.as_object_mut().into_iter().flatten() {
            add_refusals(path, method, operation);
            add_headers(path, method, operation);
        }
    }
    document
}

pub fn routes(document: &Value) -> Router<App> {
    let document = Bytes::from(format!("{document:#}"));
    let page = SwaggerUi::new("/docs").config(Config::new(["/openapi.json"]).validator_url("none").use_base_layout());
    let policy =
        SetResponseHeaderLayer::overriding(header::CONTENT_SECURITY_POLICY, HeaderValue::from_static(DOCS_POLICY));
    Router::from(page)
        .layer(policy)
        .route("/openapi.json", get(async move || ([(header::CONTENT_TYPE, "application/json")], document)))
}
