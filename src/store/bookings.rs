//! Booking entries.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use sqlx::query;
use sqlx::types::Json;
use utoipa::ToSchema;

use super::{Db, Result, all, run};
use crate::yard::{Bay, BayRange, Cargo, ContainerNumber, Port, Time, Weight};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BookingRecord {
    pub call: String,
    /// Its number within the call.
    pub entry: u32,
    #[serde(flatten)]
    pub terms: Terms,
    pub pin: Option<Pin>,
    pub no_shows: u32,
    /// When its first box was forecast to come, at the time of booking.
    pub forecast_at: Option<Time>,
    pub came: Option<Came>,
    pub shares: BTreeMap<String, u32>,
}

/// What was booked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Terms {
    #[schema(example = "B001")]
    pub reference: String,
    pub customer: Option<String>,
    pub port: Port,
    #[serde(flatten)]
    pub cargo: Cargo,
    pub weight_kg: Weight,
    pub count: u32,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expected_at: Option<Time>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub expected_until: Option<Time>,
    /// The container numbers that the line has announced.
    pub announced: Vec<ContainerNumber>,
}

/// The bays to which a controller has tied a booking.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Pin {
    pub block: String,
    pub from_bay: Bay,
    pub to_bay: Bay,
}

impl Pin {
    pub fn bays(&self) -> BayRange {
        BayRange { from_bay: self.from_bay, to_bay: self.to_bay }
    }
}

/// What has come of an entry. A turn is an arrival's place among those of the call.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Came {
    pub boxes: u32,
    pub first_at: Time,
    pub last_at: Time,
    pub first_turn: u64,
    pub last_turn: u64,
}

impl BookingRecord {
    pub fn arrived(&self) -> u32 {
        self.came.map_or(0, |came| came.boxes)
    }

    /// Boxes still to come.
    pub fn due(&self) -> u32 {
        self.terms.count.saturating_sub(self.arrived() + self.no_shows)
    }

    pub fn count_in(&mut self, at: Time, turn: u64) {
        let new = Came { boxes: 0, first_at: at, last_at: at, first_turn: turn, last_turn: turn };
        let came = self.came.get_or_insert(new);
        (came.first_at, came.last_at) = (came.first_at.min(at), came.last_at.max(at));
        (came.first_turn, came.last_turn) = (came.first_turn.min(turn), came.last_turn.max(turn));
        came.boxes += 1;
    }
}

pub async fn page(db: &mut Db, call: &str, after: i64, limit: i64) -> Result<Vec<BookingRecord>> {
    let sql = "SELECT to_json(b) FROM bookings b WHERE call = $1 AND entry > $2 ORDER BY entry LIMIT $3";
    all(db, query(sql).bind(call).bind(after).bind(limit)).await
}

/// The entries of open calls that have one of these references.
pub async fn open_with(db: &mut Db, references: &[String]) -> Result<Vec<BookingRecord>> {
    let sql = "SELECT to_json(b) FROM calls c, LATERAL
                   (SELECT * FROM bookings WHERE call = c.id AND reference = ANY($1) OFFSET 0) b
               WHERE c.status = 'open'";
    all(db, query(sql).bind(references)).await
}

/// The entries of open calls that announce one of these boxes.
pub async fn open_announcing(db: &mut Db, numbers: &[&ContainerNumber]) -> Result<Vec<BookingRecord>> {
    let numbers: Vec<&str> = numbers.iter().map(|number| number.as_str()).collect();
    let sql = "SELECT to_json(b) FROM calls c, LATERAL
                   (SELECT * FROM bookings WHERE call = c.id AND announced && $1 OFFSET 0) b
               WHERE c.status = 'open'";
    all(db, query(sql).bind(numbers)).await
}

/// Deletes the call's entries numbered `old`, then inserts `new`.
pub async fn replace(db: &mut Db, call: &str, old: &[i64], new: &[&BookingRecord]) -> Result<()> {
    if !old.is_empty() {
        run(db, query("DELETE FROM bookings WHERE call = $1 AND entry = ANY($2)").bind(call).bind(old)).await?;
    }
    if !new.is_empty() {
        let sql = "INSERT INTO bookings SELECT * FROM jsonb_populate_recordset(NULL::bookings, $1)";
        run(db, query(sql).bind(Json(new))).await?;
    }
    Ok(())
}
