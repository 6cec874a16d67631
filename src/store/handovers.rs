//! Answered discharges and pick-ups.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sqlx::query;
use sqlx::types::Json;
use uuid::Uuid;

use super::{Db, Result, all, first, run};
use crate::terminal::{ContainerRecord, Discharge, Pickup};
use crate::yard::ContainerNumber;

/// An answer that is kept.
pub trait Handover: Serialize + DeserializeOwned + Sync {
    const KIND: &str;

    /// Its id, its call, its block and its boxes.
    fn keys(&self) -> (Uuid, Option<&str>, &str, Vec<&str>);
}

impl Handover for Discharge {
    const KIND: &str = "discharge";

    fn keys(&self) -> (Uuid, Option<&str>, &str, Vec<&str>) {
        let boxes = self.placements.iter().map(|placed| placed.container.as_str());
        (self.id, self.call.as_deref(), &self.block, boxes.collect())
    }
}

impl Handover for Pickup {
    const KIND: &str = "pickup";

    fn keys(&self) -> (Uuid, Option<&str>, &str, Vec<&str>) {
        (self.id, None, &self.block, vec![self.container.as_str()])
    }
}

#[derive(Debug, Deserialize)]
pub struct Kept<T> {
    pub serial: i64,
    pub answer: T,
    pub was: Option<ContainerRecord>,
}

macro_rules! kept {
    ($tail:literal) => {
        concat!(
            "SELECT json_build_object('serial', serial, 'was', was,
                 'answer', answer::jsonb || jsonb_build_object('voided', voided)) FROM handovers WHERE kind = $1 AND ",
            $tail
        )
    };
}

pub async fn insert<T: Handover>(
    db: &mut Db,
    answer: &T,
    was: Option<&ContainerRecord>,
    message: Option<&str>,
) -> Result<()> {
    let (id, call, block, containers) = answer.keys();
    let sql = "INSERT INTO handovers (id, kind, call, block, containers, answer, was, message)
               VALUES ($1, $2, $3, $4, $5, $6::json, $7, $8)";
    let keys = query(sql).bind(id).bind(T::KIND).bind(call).bind(block).bind(containers);
    run(db, keys.bind(Json(answer)).bind(was.map(Json)).bind(message)).await.map(drop)
}

pub async fn get<T: Handover>(db: &mut Db, id: Uuid) -> Result<Option<Kept<T>>> {
    first(db, query(kept!("id = $2")).bind(T::KIND).bind(id)).await
}

/// The latest that has not been withdrawn.
pub async fn of_box<T: Handover>(db: &mut Db, number: &ContainerNumber) -> Result<Option<T>> {
    let sql = kept!("containers @> ARRAY[$2] AND NOT voided ORDER BY serial + 0 DESC LIMIT 1");
    Ok(first(db, query(sql).bind(T::KIND).bind(number.as_str())).await?.map(|kept: Kept<T>| kept.answer))
}

/// Whether the box has been discharged again since the handover with this id.
pub async fn has_come_since(db: &mut Db, number: &ContainerNumber, id: Uuid) -> Result<bool> {
    let sql = "SELECT EXISTS (SELECT FROM handovers WHERE kind = $1 AND containers @> ARRAY[$2] AND NOT voided
                              AND serial + 0 > (SELECT serial FROM handovers WHERE id = $3))";
    sqlx::query_scalar(sql).bind(Discharge::KIND).bind(number.as_str()).bind(id).fetch_one(db).await
}

/// The latest that the message made.
pub async fn of_message<T: Handover>(db: &mut Db, message: &str) -> Result<Option<T>> {
    let sql = kept!("message = $2 ORDER BY serial + 0 DESC LIMIT 1");
    Ok(first(db, query(sql).bind(T::KIND).bind(message)).await?.map(|kept: Kept<T>| kept.answer))
}

/// The latest first.
pub async fn page<T: Handover>(
    db: &mut Db,
    [call, block]: [Option<&str>; 2],
    before: i64,
    limit: i64,
) -> Result<Vec<Kept<T>>> {
    let sql = kept!(
        "($2::text IS NULL OR call = $2) AND ($3::text IS NULL OR block = $3) AND serial < $4 ORDER BY serial DESC LIMIT $5"
    );
    // Planned afresh each time, since the best index depends on which filters are given.
    all(db, query(sql).persistent(false).bind(T::KIND).bind(call).bind(block).bind(before).bind(limit)).await
}

pub async fn void(db: &mut Db, ids: &[Uuid]) -> Result<()> {
    let sql = "UPDATE handovers SET voided = true WHERE id = ANY($1)";
    if ids.is_empty() { Ok(()) } else { run(db, query(sql).bind(ids)).await.map(drop) }
}
