//! Migrations. A released one is never edited: its checksum is in every database.

use sqlx::SqlSafeStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

use super::Db;

/// In order. A migration's version is its place here, from 1.
const MIGRATIONS: &[(&str, &str)] = &[
    ("yard", include_str!("../../migrations/0001_yard.sql")),
    ("stray blocks", include_str!("../../migrations/0002_stray_blocks.sql")),
    ("stow plans", include_str!("../../migrations/0003_stow_plans.sql")),
    ("crane jobs", include_str!("../../migrations/0004_crane_jobs.sql")),
    ("files", include_str!("../../migrations/0005_files.sql")),
    ("retention", include_str!("../../migrations/0006_retention.sql")),
    ("real stacks", include_str!("../../migrations/0007_real_stacks.sql")),
    ("queues", include_str!("../../migrations/0008_queues.sql")),
    ("lists", include_str!("../../migrations/0009_lists.sql")),
    ("jobs in hand", include_str!("../../migrations/0010_jobs_in_hand.sql")),
    ("baselines", include_str!("../../migrations/0011_baselines.sql")),
    ("imports", include_str!("../../migrations/0012_imports.sql")),
    ("pilot", include_str!("../../migrations/0013_pilot.sql")),
    ("cranes", include_str!("../../migrations/0014_cranes.sql")),
];

pub const VERSION: i64 = MIGRATIONS.len() as i64;

/// Brings the schema up to `version`. Replicas that start together take turns under a lock.
pub async fn migrate(db: &mut Db, version: i64) -> Result<(), MigrateError> {
    let migration = |(version, &(name, sql)): (i64, &(&'static str, &'static str))| {
        Migration::new(version, name.into(), MigrationType::Simple, sql.into_sql_str(), false)
    };
    Migrator::with_migrations((1..=version).zip(MIGRATIONS).map(migration).collect()).run(db).await
}

/// `None` for a database that stackplan has never used.
pub async fn version(db: &mut Db) -> super::Result<Option<i64>> {
    if !sqlx::query_scalar("SELECT to_regclass('_sqlx_migrations') IS NOT NULL").fetch_one(&mut *db).await? {
        return Ok(None);
    }
    sqlx::query_scalar("SELECT max(version) FROM _sqlx_migrations").fetch_one(db).await
}

/// The database's encoding, if that cannot hold every character. SQL_ASCII keeps whatever bytes it is given.
pub async fn narrow_encoding(db: &mut Db) -> super::Result<Option<String>> {
    let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(db).await?;
    Ok(Some(encoding).filter(|encoding| encoding != "UTF8" && encoding != "SQL_ASCII"))
}
