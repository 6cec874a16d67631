//! API keys. Only their hashes are stored.

use serde::{Deserialize, Serialize};
use sqlx::query;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Db, Result, all, run};
use crate::yard::Time;

/// What a key may do. Each role may do all that those before it may.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ToSchema, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Reads everything but keys.
    Viewer,
    /// Also confirms crane jobs.
    Crane,
    /// Also posts arrivals, and corrects them.
    Gate,
    /// Also changes blocks, calls, bookings and history, and loads out.
    Planner,
    /// Also manages keys, and deletes blocks.
    Admin,
}

impl std::fmt::Display for Role {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["viewer", "crane", "gate", "planner", "admin"][*self as usize])
    }
}

/// A key, without its secret.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct Key {
    #[schema(example = "north-gate")]
    pub name: String,
    pub role: Role,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: Time,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub revoked_at: Option<Time>,
}

/// The live key with this hash, and whether any key was ever made.
pub async fn find(db: &mut Db, sha256: &[u8]) -> Result<(Option<Key>, bool)> {
    let sql = "SELECT (SELECT to_json(k) FROM api_keys k WHERE sha256 = $1 AND revoked_at IS NULL),
                      EXISTS (SELECT FROM api_keys)";
    let (key, any): (Option<Json<Key>>, bool) = sqlx::query_as(sql).bind(sha256).fetch_one(db).await?;
    Ok((key.map(|key| key.0), any))
}

pub async fn list(db: &mut Db) -> Result<Vec<Key>> {
    all(db, query("SELECT to_json(k) FROM api_keys k ORDER BY created_at")).await
}

/// Returns false if a live key has the name, or any key the hash.
pub async fn create(db: &mut Db, name: &str, role: Role, sha256: &[u8]) -> Result<bool> {
    let sql = "INSERT INTO api_keys (sha256, name, role) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
    Ok(run(db, query(sql).bind(sha256).bind(name).bind(role.to_string())).await? == 1)
}

/// Revokes the live key of this name, unless it has the hash `but`. Returns whether one was revoked.
pub async fn revoke(db: &mut Db, name: &str, but: &[u8]) -> Result<bool> {
    let sql = "UPDATE api_keys SET revoked_at = now() WHERE name = $1 AND revoked_at IS NULL AND sha256 <> $2";
    Ok(run(db, query(sql).bind(name).bind(but)).await? == 1)
}
