//! API keys.

use rand::RngExt;
use rand::distr::Alphanumeric;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use super::Service;
use super::deadline::promptly;
use super::input::Text;
use crate::store::keys::{Key, Role};
use crate::store::{self, Tx};
use crate::terminal::{Code, EventKind, Failure, Result};
use crate::yard::quoted;

/// About 238 bits, so that a fast hash is safe to store.
const SECRET_CHARACTERS: usize = 40;
/// For a secret that an operator chooses.
const SHORTEST_SECRET: usize = 20;
/// The name of the key that the settings give.
const FROM_SETTINGS: &str = "admin-from-settings";

#[derive(Debug, Deserialize, ToSchema)]
#[schema(example = json!({"name": "north-gate", "role": "gate"}))]
pub struct KeyRequest {
    /// Recorded with each change that the key makes.
    pub name: Text,
    pub role: Role,
}

#[derive(Serialize, ToSchema)]
pub struct NewKey {
    pub name: String,
    pub role: Role,
    /// Shown only this once.
    pub secret: String,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct KeyList {
    pub keys: Vec<Key>,
}

/// What a secret, or its absence, is worth.
#[derive(Debug)]
pub enum Credential {
    Holds(Key),
    /// No key was ever made. Revoking the last one does not bring this back.
    NoKeys,
    Unknown,
}

fn hash(secret: &str) -> Vec<u8> {
    Sha256::digest(secret).to_vec()
}

async fn commit(mut tx: Tx, actor: &str, kind: EventKind) -> Result<()> {
    store::events::append(&mut tx, actor, &[kind.into()]).await?;
    Ok(tx.commit().await?)
}

impl Service {
    /// Asks the database each time, so that a revocation holds at once on every replica.
    pub async fn credential(&self, secret: Option<&str>) -> Result<Credential> {
        let sha256 = secret.map(hash).unwrap_or_default();
        let found = async { Ok(store::keys::find(&mut *self.store.doorkeeper().await?, &sha256).await?) };
        Ok(match promptly(found).await? {
            (Some(key), _) => Credential::Holds(key),
            (None, false) => Credential::NoKeys,
            (None, true) => Credential::Unknown,
        })
    }

    pub async fn create_key(&self, actor: &str, KeyRequest { name, role }: KeyRequest) -> Result<NewKey> {
        let random: String = rand::rng().sample_iter(Alphanumeric).take(SECRET_CHARACTERS).map(char::from).collect();
        let secret = format!("sp_{random}");
        let mut tx = self.store.begin().await?;
        if !store::keys::create(&mut tx, &name, role, &hash(&secret)).await? {
            return Err(Code::InUse
                .because(format!("a key is named {}; revoke it, or choose another name", quoted(&name)))
                .at("name"));
        }
        commit(tx, actor, EventKind::KeyCreated { name: name.to_string(), role: role.to_string() }).await?;
        Ok(NewKey { name: name.into(), role, secret })
    }

    /// Makes `secret` an admin key, in place of any that the settings gave before. One that was revoked stays so.
    pub async fn adopt_admin_key(&self, secret: &str) -> Result<()> {
        if secret.len() < SHORTEST_SECRET || !secret.bytes().all(|byte| byte.is_ascii_graphic()) {
            let detail = format!(
                "admin_key is too easy to guess, or cannot go in a header; give {SHORTEST_SECRET} or more letters and digits"
            );
            return Err(Failure::invalid("admin_key", detail));
        }
        let mut tx = self.store.begin().await?;
        store::keys::revoke(&mut tx, FROM_SETTINGS, &hash(secret)).await?;
        if store::keys::create(&mut tx, FROM_SETTINGS, Role::Admin, &hash(secret)).await? {
            commit(tx, "settings", EventKind::KeyCreated { name: FROM_SETTINGS.into(), role: Role::Admin.to_string() })
                .await?;
        } else if store::keys::find(&mut tx, &hash(secret)).await?.0.is_none() {
            tracing::warn!("admin_key was revoked or replaced, and stays so; give a new secret");
        }
        Ok(())
    }

    pub async fn revoke_key(&self, actor: &str, name: &str) -> Result<()> {
        let mut tx = self.store.begin().await?;
        if !store::keys::revoke(&mut tx, name, &[]).await? {
            return Err(Failure::not_found("live key named", name, "GET /keys"));
        }
        commit(tx, actor, EventKind::KeyRevoked { name: name.into() }).await
    }

    pub async fn keys(&self) -> Result<KeyList> {
        Ok(KeyList { keys: store::keys::list(&mut *self.store.reader().await?).await? })
    }
}
