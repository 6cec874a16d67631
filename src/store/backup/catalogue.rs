//! What a database holds, asked of Postgres itself, so that a backup cannot forget a new table. Names come quoted.

use sqlx::AssertSqlSafe;

use crate::store::{Db, Result};

pub struct Table {
    pub name: String,
    /// With commas between them.
    pub columns: String,
}

/// The relations of one kind in the service's schema, less an extension's and the migrator's own.
macro_rules! relations {
    ($kind:literal, $beside_name:literal) => {
        concat!(
            "SELECT quote_ident(relname), ",
            $beside_name,
            " FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
              WHERE nspname = current_schema() AND relname <> '_sqlx_migrations' AND NOT EXISTS
                  (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = c.oid AND deptype = 'e')
              AND relkind = ",
            $kind,
            " ORDER BY relname"
        )
    };
}

pub async fn tables(db: &mut Db) -> Result<Vec<Table>> {
    let sql = relations!(
        "'r'",
        "(SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
          WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '')"
    );
    let rows: Vec<(String, String)> = sqlx::query_as(sql).fetch_all(db).await?;
    Ok(rows.into_iter().map(|(name, columns)| Table { name, columns }).collect())
}

/// Each sequence, with the last value that it gave, if any. Each is read itself, so that a role which may not do so gets
/// an error: from Postgres 18, the catalogue's function gives it null.
pub async fn sequences(db: &mut Db) -> Result<Vec<(String, Option<i64>)>> {
    let mut sequences: Vec<(String, Option<i64>)> =
        sqlx::query_as(relations!("'S'", "NULL::bigint")).fetch_all(&mut *db).await?;
    for (name, value) in &mut sequences {
        let sql = format!("SELECT last_value FROM {name} WHERE is_called");
        *value = sqlx::query_scalar(AssertSqlSafe(sql)).fetch_optional(&mut *db).await?;
    }
    Ok(sequences)
}

/// For each foreign key, the statements that drop it and add it again.
pub async fn foreign_keys(db: &mut Db) -> Result<Vec<(String, String)>> {
    let sql = "SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
                      format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(c.oid))
               FROM pg_constraint c JOIN pg_namespace n ON n.oid = connamespace
               WHERE contype = 'f' AND nspname = current_schema()";
    sqlx::query_as(sql).fetch_all(db).await
}
