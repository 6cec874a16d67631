//! The ids and references that a body names, put right where they differ in letter case alone.

use crate::store::{self, Db};
use crate::terminal::Result;
use crate::yard::spelt;

/// An id that stands for none is left as it is, for the use case to refuse.
pub fn among(id: &str, known: &[String]) -> String {
    spelt(id, known.iter().map(String::as_str)).unwrap_or(id).to_owned()
}

pub async fn call(db: &mut Db, id: &str) -> Result<String> {
    Ok(among(id, &store::calls::ids_beside(db, id).await?))
}

pub async fn block(db: &mut Db, id: &str) -> Result<String> {
    Ok(among(id, &store::blocks::ids(db).await?))
}
