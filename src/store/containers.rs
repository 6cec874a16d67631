//! The boxes in the yard.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sqlx::query;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Db, Result, all, run};
use crate::terminal::{Category, ContainerRecord, Whereabouts, bill_key};
use crate::yard::{Bay, ContainerNumber, Length, Port, Slot};

pub async fn in_block(db: &mut Db, block: &str) -> Result<Vec<ContainerRecord>> {
    all(db, query("SELECT to_json(c) FROM containers c WHERE block = $1").bind(block)).await
}

pub async fn of_call(db: &mut Db, call: &str) -> Result<Vec<ContainerRecord>> {
    all(db, query("SELECT to_json(c) FROM containers c WHERE call = $1 ORDER BY number").bind(call)).await
}

pub async fn numbered(db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Vec<ContainerRecord>> {
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    all(db, query("SELECT to_json(c) FROM containers c WHERE number = ANY($1)").bind(numbers)).await
}

/// In any letter case.
pub async fn of_bill(db: &mut Db, bill: &str) -> Result<Vec<ContainerRecord>> {
    let sql = r#"SELECT to_json(c) FROM containers c
                 WHERE papers IS NOT NULL AND upper((papers ->> 'bill') COLLATE "C") = $1 ORDER BY number"#;
    all(db, query(sql).bind(bill_key(bill))).await
}

/// The laden imports, the latest so many.
pub async fn imports(db: &mut Db, limit: i64) -> Result<Vec<ContainerRecord>> {
    let sql = "SELECT to_json(c) FROM containers c WHERE papers ->> 'category' = 'import' AND call IS NULL
               ORDER BY papers ->> 'in_at' DESC NULLS LAST, number LIMIT $1";
    all(db, query(sql).bind(limit)).await
}

/// The 20 ft slots that are taken, or that boxes on trucks are about to take.
pub async fn teu_by_block_and_call(db: &mut Db) -> Result<BTreeMap<(String, Option<String>), u32>> {
    let sql = "SELECT json_build_array(ARRAY[block, call], sum(1 + (length_ft > 20)::integer))
               FROM containers WHERE whereabouts <> 'ship' GROUP BY block, call";
    Ok(all(db, query(sql)).await?.into_iter().collect())
}

/// The number, block, slot and length of each box that stands.
pub async fn places(db: &mut Db) -> Result<Vec<(String, String, Slot, Length)>> {
    let sql = r#"SELECT json_build_array(number, block, json_build_object('bay', bay, 'row', "row", 'tier', tier), length_ft)
                 FROM containers WHERE whereabouts = 'stack'"#;
    all(db, query(sql)).await
}

/// The boxes of one call and port in one bay. A long box counts in both its bays.
#[derive(Debug, Serialize, Deserialize, ToSchema)]
pub struct BayShare {
    pub bay: Bay,
    pub call: Option<String>,
    pub port: Option<Port>,
    /// Of boxes with no call, where it is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub category: Option<Category>,
    pub boxes: u32,
}

/// Each with its block.
pub async fn by_bay(db: &mut Db) -> Result<Vec<(String, BayShare)>> {
    let sql = "SELECT json_build_array(block, counted) FROM (
                   SELECT block, covered AS bay, call, port, CASE WHEN call IS NULL THEN papers ->> 'category' END AS category,
                       count(*) AS boxes
                   FROM containers, generate_series(bay, bay + (length_ft > 20)::integer) covered
                   WHERE whereabouts = 'stack' GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2, 3, 4, 5) counted";
    all(db, query(sql)).await
}

/// Boxes whose number, booking, bill, truck, customer or port contains `text`, ignoring case, spaces and hyphens.
/// The `also` match whatever they are.
pub async fn search(
    db: &mut Db,
    text: &str,
    also: &[String],
    whereabouts: Whereabouts,
    after: &str,
    limit: i64,
) -> Result<Vec<ContainerRecord>> {
    // A database's own `upper` may know only ASCII, so the text's other letters are put in capitals here.
    let capital =
        |letter: char| letter.to_uppercase().next().filter(|_| letter.to_uppercase().len() == 1).unwrap_or(letter);
    let small: String = text.to_lowercase().chars().filter(|letter| !letter.is_ascii()).collect();
    let [text, capitals] = [text, &small].map(|text| text.chars().map(capital).collect::<String>());
    let sql = "SELECT to_json(c) FROM containers c LEFT JOIN arrivals a ON a.id = (c.gate ->> 'arrival')::uuid
                   LEFT JOIN bookings b ON (b.call, b.entry) = (c.call, c.entry)
               WHERE whereabouts = $7 #>> '{}' AND number > $2 AND (number = ANY($4) OR strpos(
                   upper(translate(concat_ws(E'\\n', number, c.booking, a.truck, b.customer, c.customer, c.port,
                       c.papers ->> 'bill', c.papers ->> 'truck'), $5 || ' -', $6)),
                   upper(translate($1, ' -', ''))) > 0)
               ORDER BY number LIMIT $3";
    all(db, query(sql).bind(text).bind(after).bind(limit).bind(also).bind(small).bind(capitals).bind(Json(whereabouts)))
        .await
}

/// Deletes `old`, then inserts `new`. Both are sorted by number, so that rival writers cannot deadlock.
pub async fn replace(db: &mut Db, old: &[&str], new: &[&ContainerRecord]) -> Result<()> {
    if !old.is_empty() {
        run(db, query("DELETE FROM containers WHERE number = ANY($1)").bind(old)).await?;
    }
    if !new.is_empty() {
        let sql = "INSERT INTO containers SELECT * FROM jsonb_populate_recordset(NULL::containers, $1)";
        run(db, query(sql).bind(Json(new))).await?;
    }
    Ok(())
}
