//! Fields and parameters that a route does not know. They are accepted, and named in the answer's `warnings`.
//!
//! The exception is a dry run that would not be honoured: to go ahead would do what the client meant to avoid.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use axum::body::{Body, to_bytes};
use axum::extract::{MatchedPath, Query, Request, State};
use axum::http::{HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use serde_json::Value;

use crate::terminal::{Code, Failure, Result};
use crate::yard::quoted;

/// Carries the warnings of an answer that is not JSON.
const HEADER: &str = "stackplan-warning";
/// Names in one answer. A client that has more of its own knows it by then.
const MOST_NAMED: usize = 20;

/// The names that the OpenAPI document has.
#[derive(Default)]
pub struct Vocabulary {
    /// By method and route.
    parameters: HashMap<(String, String), BTreeSet<String>>,
    /// Of every field and parameter.
    names: BTreeSet<String>,
}

impl Vocabulary {
    pub fn of(document: &Value) -> Self {
        let mut vocabulary = Self::default();
        for (route, item) in document["paths"].as_object().into_iter().flatten() {
            for (method, operation) in item.as_object().into_iter().flatten() {
                let listed = operation["parameters"].as_array().into_iter().flatten().filter(|one| one["in"] != "path");
                let names: BTreeSet<String> = listed.filter_map(|one| Some(one["name"].as_str()?.to_owned())).collect();
                vocabulary.names.extend(names.iter().cloned());
                vocabulary.parameters.insert((method.to_uppercase(), route.clone()), names);
            }
        }
        let mut schemas = vec![&document["components"]["schemas"]];
        while let Some(schema) = schemas.pop() {
            vocabulary
                .names
                .extend(schema["properties"].as_object().into_iter().flat_map(|fields| fields.keys().cloned()));
            schemas.extend(schema.as_object().into_iter().flat_map(|parts| parts.values()));
            schemas.extend(schema.as_array().into_iter().flatten());
        }
        vocabulary
    }
}

/// In lower case, and without what stands between words.
fn bare(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).take(64).collect()
}

fn is_slip_for(name: &str, right: &str) -> bool {
    let (name, right) = (bare(name), bare(right));
    strsim::osa_distance(&name, &right) <= usize::from(right.len() > 4)
}

/// Refuses a name that asks for a dry run which would not happen. `is_on` is false only for a plain no.
pub fn refuse_dry_run(name: &str, is_on: bool) -> Result<()> {
    let detail = match name {
        "dry_run" if !is_on => return Ok(()),
        "dry_run" => {
            "dry_run is not taken here, so nothing was done; /docs shows the routes that take it, and how".into()
        }
        _ if bare(name).contains("dryrun") || is_slip_for(name, "dry_run") => {
            format!("{} looks like dry_run, so nothing was done; spell it so, or leave it out", quoted(name))
        }
        _ => return Ok(()),
    };
    Err(Failure::invalid("dry_run", detail))
}

/// The warnings of one request, which its extractors add to.
#[derive(Clone, Default)]
pub struct Unknown {
    vocabulary: Arc<Vocabulary>,
    warnings: Arc<Mutex<Vec<String>>>,
}

impl Unknown {
    /// `path` ends with the name, as in `containers[].seal`.
    pub fn note(&self, kind: &str, path: &str) {
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if warnings.len() >= MOST_NAMED {
            return warnings.resize(MOST_NAMED + 1, "further unknown names were ignored".into());
        }
        let (within, name) = path.rsplit_once('.').unwrap_or(("", path));
        let within = if within.is_empty() { String::new() } else { format!(" in {within}") };
        let meant = self.vocabulary.names.iter().find(|right| *right != name && is_slip_for(name, right));
        let hint = meant.map(|right| format!("; was {right} meant?")).unwrap_or_default();
        warnings.push(format!("the {kind} {}{within} is not known here, and was ignored{hint}", quoted(name)));
    }

    /// For a handler that puts the warnings in its answer itself.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.warnings.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

pub async fn report(State(vocabulary): State<Arc<Vocabulary>>, mut request: Request, next: Next) -> Result<Response> {
    let route = request.extensions().get::<MatchedPath>().map_or("", MatchedPath::as_str);
    let Some(known) = vocabulary.parameters.get(&(request.method().to_string(), route.to_owned())) else {
        return Ok(next.run(request).await);
    };
    let unknown = Unknown { vocabulary: vocabulary.clone(), ..Unknown::default() };
    let may_change = request.method() != Method::GET && route != "/arrivals/preview";
    let Query(given) = Query::<Vec<(String, String)>>::try_from_uri(request.uri()).unwrap_or_default();
    for (name, value) in given.iter().filter(|(name, _)| !known.contains(name)) {
        if may_change {
            refuse_dry_run(name, value != "false")?;
        }
        unknown.note("parameter", name);
    }
    for header in ["Idempotency-Key", "If-Match"] {
        if may_change && request.headers().contains_key(header) && !known.contains(header) {
            unknown.note("header", header);
        }
    }
    request.extensions_mut().insert(unknown.clone());
    let (response, warnings) = (next.run(request).await, unknown.take());
    if warnings.is_empty() || !response.status().is_success() {
        Ok(response)
    } else {
        with_warnings(response, warnings).await
    }
}

async fn with_warnings(response: Response, warnings: Vec<String>) -> Result<Response> {
    let (mut head, body) = response.into_parts();
    if head.headers.get(header::CONTENT_TYPE).is_none_or(|media_type| media_type != "application/json") {
        let values = warnings.iter().flat_map(|warning| HeaderValue::try_from(warning.escape_default().to_string()));
        values.for_each(|value| _ = head.headers.append(HEADER, value));
        return Ok(Response::from_parts(head, body));
    }
    let bytes = to_bytes(body, usize::MAX).await.map_err(|error| Code::Internal.because(error))?;
    let mut answer: serde_json::Map<String, Value> =
        serde_json::from_slice(&bytes).map_err(|error| Code::Internal.because(error))?;
    if let Value::Array(list) = answer.entry("warnings").or_insert(Value::Array(Vec::new())) {
        list.extend(warnings.into_iter().map(Value::from));
    }
    head.headers.remove(header::CONTENT_LENGTH);
    Ok(Response::from_parts(head, Body::from(Value::from(answer).to_string())))
}
