//! What a box's papers say: whose it is, how it leaves, and what holds it. Fields keep their stored names.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use uuid::Uuid;

use crate::forecast::Appointment;
use crate::yard::{Body, Cargo, Length, Time};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Category {
    Import,
    Export,
    #[serde(alias = "transshipment")]
    Transhipment,
    /// It waits for no ship and no consignee, as most empties do.
    Storage,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Papers {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub category: Option<Category>,
    /// Its bill of lading, or the pool of an empty.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bill: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub any_of_bill: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub holds: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub appointment: Option<Appointment>,
    /// When it came into the yard, unless that was through the gate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub in_at: Option<Time>,
    /// The discharge that brought it, that call, and when its ship was to leave.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub discharge: Option<Uuid>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inbound_call: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ship_done_at: Option<Time>,
    /// Once its truck has come.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pickup: Option<Collection>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub truck: Option<String>,
}

/// A pick-up that the crane has yet to serve.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Collection {
    pub id: Uuid,
    pub at: Time,
    /// Its bill's, for the visit that the forecast will learn from.
    pub released_at: Option<Time>,
}

/// What is said of a box's papers. What is left out stays as it is.
#[derive(Debug, Clone, Default)]
pub struct Particulars {
    pub category: Option<Category>,
    pub customer: Option<String>,
    pub bill: Option<String>,
    pub any_of_bill: Option<bool>,
    pub holds: Option<Vec<String>>,
    /// The shipping line, whose empties of one type are a pool.
    pub line: Option<String>,
    pub body: Option<Body>,
    pub in_at: Option<Time>,
}

/// Bills match in any letter case.
pub fn bill_key(bill: &str) -> String {
    bill.to_ascii_uppercase()
}

/// What stands for the bill of a line's empties of one type, as in `MSC 40 empty`.
pub fn pool(line: &str, cargo: Cargo, body: Body) -> String {
    // Reefers and 45 ft boxes are not parted by height, since nearly all of one length have the same.
    let kind = match body {
        _ if cargo.reefer => " reefer",
        Body::OpenTop => " open top",
        Body::Tank => " tank",
        _ if body == Body::Flat || cargo.out_of_gauge => " flat",
        Body::HighCube if cargo.length != Length::FortyFive => " high cube",
        _ => "",
    };
    format!("{line} {}{kind} empty", cargo.length.feet())
}

impl Particulars {
    /// As `applied`, but it lifts no hold.
    pub fn added_to(&self, was: &Papers, cargo: Cargo, has_call: bool) -> Papers {
        let holds = self.holds.iter().flatten().chain(&was.holds).cloned().collect();
        Self { holds: Some(holds), ..self.clone() }.applied(was, cargo, has_call)
    }

    /// Where no body is stated, a box that is in one of the line's pools stays there.
    fn pool(&self, line: &str, was: &Papers, cargo: Cargo) -> String {
        let is_own = |&body: &Body| was.bill.as_deref().map(bill_key) == Some(bill_key(&pool(line, cargo, body)));
        let body = self.body.or_else(|| Body::ALL.into_iter().find(is_own));
        pool(line, cargo, body.unwrap_or(Body::Standard))
    }

    /// A box with no call that has a bill is taken to be an import, and an empty one to be in storage.
    pub fn applied(&self, was: &Papers, cargo: Cargo, has_call: bool) -> Papers {
        let line = self.line.as_ref().or(self.customer.as_ref().filter(|_| was.bill.is_none()));
        let pool = line.filter(|_| cargo.empty && !has_call).map(|line| self.pool(line, was, cargo));
        let bill = self.bill.clone().or(pool).or(was.bill.clone());
        let implied = match cargo.empty {
            _ if has_call => None,
            true => Some(Category::Storage),
            false => bill.as_ref().map(|_| Category::Import),
        };
        let mut holds = self.holds.clone().unwrap_or(was.holds.clone());
        holds.sort();
        holds.dedup();
        Papers {
            category: self.category.or(was.category).or(implied),
            any_of_bill: self.any_of_bill.unwrap_or(was.any_of_bill || (cargo.empty && bill.is_some())),
            bill,
            holds,
            in_at: self.in_at.or(was.in_at),
            ..was.clone()
        }
    }
}
