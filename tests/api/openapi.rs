//! The OpenAPI document, and the promises that it makes about keys.

use serde_json::{Value, json};

use crate::support::Server;

const ROLES: [&str; 5] = ["viewer", "crane", "gate", "planner", "admin"];

/// The rank of the role that a description names, as in `Role: gate.`
fn stated_rank(operation: &Value) -> Option<usize> {
    let (_, rest) = operation["description"].as_str()?.split_once("Role:")?;
    ROLES.iter().position(|role| rest.trim_start().starts_with(role))
}

#[test]
fn every_route_but_health_needs_a_key_with_the_role_that_it_names() {
    let server = Server::start();
    let create = |by: &crate::support::Client, role: &str| {
        server.with_key(by.post("/keys", json!({"name": role, "role": role})).ok()["secret"].as_str().unwrap())
    };
    let admin = create(&server, "admin");
    let holders =
        [create(&admin, "viewer"), create(&admin, "crane"), create(&admin, "gate"), create(&admin, "planner"), admin];
    let (document, mut open) = (server.get("/openapi.json").ok(), Vec::new());

    for (route, item) in document["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            // The bad limit keeps the event stream from starting.
            let (method, path) = (method.to_uppercase(), format!("{}?limit=0", route.replace(['{', '}'], "")));
            let status = server.send(&method, &path, b"").status;
            if status != 401 {
                open.push(format!("{method} {route} {status}"));
                continue;
            }
            let least = stated_rank(operation).unwrap_or_else(|| panic!("{method} {route} names no role"));
            for (rank, holder) in holders.iter().enumerate() {
                let status = holder.send(&method, &path, b"").status;
                let is_right = if rank < least { status == 403 } else { status < 500 && ![401, 403].contains(&status) };
                assert!(is_right, "{method} {route} gives {status} to the role {}", ROLES[rank]);
            }
        }
    }

    open.sort();
    assert_eq!(open, ["GET /healthz 200", "GET /readyz 200"]);
}

/// After a change that is meant: `INSTA_UPDATE=always cargo test --test api openapi`, then read the diff.
#[test]
fn the_document_changes_only_on_purpose() {
    let mut document = Server::start().get("/openapi.json").ok();
    assert_eq!(document["info"]["version"].take(), env!("CARGO_PKG_VERSION"));
    insta::assert_snapshot!("document", format!("{document:#}"));
}
