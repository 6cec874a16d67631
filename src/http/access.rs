//! Who may do what. A permission is an extractor, so a handler that needs the caller's name cannot skip it.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Instant;

use axum::extract::{FromRequestParts, Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderMap, header};
use axum::middleware::Next;
use axum::response::Response;

use super::{App, conditional};
use crate::service::Service;
use crate::service::actor::Actor;
use crate::service::keyed::Attempt;
use crate::service::keys::Credential;
use crate::store::keys::Role;
use crate::terminal::{Code, Failure, Result};

/// The actor of changes while there are no keys.
pub const LOCAL: &str = "local";

/// A caller whose role is at least the one numbered `LEAST`.
pub struct Caller<const LEAST: u8> {
    pub actor: Actor,
    pub role: Role,
    pub has_key: bool,
    pub app: App,
}

impl<const LEAST: u8> Caller<LEAST> {
    /// The way to the service, so that no handler reaches it without a role.
    pub fn service(&self) -> &Arc<Service> {
        &self.app.service
    }
}

pub type Viewer = Caller<{ Role::Viewer as u8 }>;
pub type Crane = Caller<{ Role::Crane as u8 }>;
pub type Gate = Caller<{ Role::Gate as u8 }>;
pub type Planner = Caller<{ Role::Planner as u8 }>;
pub type Admin = Caller<{ Role::Admin as u8 }>;

impl<const LEAST: u8> FromRequestParts<App> for Caller<LEAST> {
    type Rejection = Failure;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self> {
        let (name, role, has_key) = identify(app, &parts.headers).await?;
        if (role as u8) < LEAST {
            let needed = [Role::Viewer, Role::Crane, Role::Gate, Role::Planner, Role::Admin][usize::from(LEAST)];
            return Err(
                Code::RoleTooLow.because(format!("this key has the role {role}; use one with the role {needed}"))
            );
        }
        let attempt = parts.extensions.get::<Arc<Attempt>>().cloned().inspect(|attempt| attempt.permit());
        let actor = Actor { name, precondition: conditional::precondition(parts).await, attempt };
        Ok(Self { actor, role, has_key, app: app.clone() })
    }
}

pub fn bearer(headers: &HeaderMap) -> Option<&str> {
    let (scheme, secret) = headers.get(header::AUTHORIZATION)?.to_str().ok()?.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| secret.trim())
}

async fn identify(app: &App, headers: &HeaderMap) -> Result<(String, Role, bool)> {
    match app.service.credential(bearer(headers)).await? {
        Credential::Holds(key) => {
            let over = |rate| {
                Code::RateLimited
                    .because(format!("this key may send {rate} requests a second; wait, and send it again"))
            };
            app.rates.take(&key.name, Instant::now()).map_err(over)?;
            Ok((key.name, key.role, true))
        }
        Credential::NoKeys if app.on_loopback && is_local(headers) => Ok((LOCAL.into(), Role::Admin, false)),
        Credential::NoKeys => Err(foreign()),
        Credential::Unknown => Err(Code::KeyRequired
            .because("the key is missing, unknown or revoked; give one that an administrator has made")
            .at("Authorization")),
    }
}

fn foreign() -> Failure {
    Code::ForeignOrigin
        .because("with no key, only this machine is served; use localhost, or run `stackplan keys create`")
}

/// A page elsewhere can make a browser send to loopback, by its address or by a name that resolves to it.
fn is_local(headers: &HeaderMap) -> bool {
    let host = headers.get(header::HOST).and_then(|host| host.to_str().ok()).unwrap_or_default();
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    let is_loopback = name.eq_ignore_ascii_case("localhost")
        || name.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|address| address.is_loopback());
    is_loopback && headers.get(header::ORIGIN).is_none_or(|origin| *origin == format!("http://{host}"))
}

/// Applies the same test to the routes that need no key.
pub async fn refuse_foreigners(State(app): State<App>, request: Request, next: Next) -> Result<Response> {
    let is_suspect = app.on_loopback && !is_local(request.headers()) && bearer(request.headers()).is_none();
    if is_suspect && matches!(app.service.credential(None).await, Ok(Credential::NoKeys)) {
        return Err(foreign());
    }
    Ok(next.run(request).await)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn local(host: &str, origin: Option<&str>) -> bool {
        let origin = origin.map(|origin| (header::ORIGIN, origin.parse().unwrap()));
        is_local(&origin.into_iter().chain([(header::HOST, host.parse().unwrap())]).collect())
    }

    #[test]
    fn only_loopback_hosts_with_their_own_origin_are_local() {
        assert!(local("127.0.0.1:8080", None) && local("[::1]:80", None) && local("[::1]", None));
        assert!(local("LOCALHOST", None) && local("localhost:1", Some("http://localhost:1")));
        assert!(!local("localhost.example.com", None) && !local("127.0.0.1.example.com:80", None) && !local("", None));
        assert!(!local("localhost:1", Some("http://localhost:2")) && !local("localhost:1", Some("null")));
    }
}
