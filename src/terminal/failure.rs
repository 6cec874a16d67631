//! Why a request was not carried out.

use serde::Serialize;
use utoipa::ToSchema;

use crate::yard::{ContainerNumber, quoted};

pub type Result<T> = std::result::Result<T, Failure>;

/// The kind of failure. Codes are stable, and new ones may appear.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Code {
    Unreadable,
    KeyRequired,
    RoleTooLow,
    ForeignOrigin,
    NotFound,
    MethodNotAllowed,
    NoRoom,
    AlreadyInYard,
    SlotImpossible,
    BoxesInTheWay,
    CallClosed,
    NowhereToRelocate,
    InUse,
    Held,
    NotInYard,
    Overtaken,
    AlreadyDone,
    PreconditionFailed,
    TooLarge,
    InvalidValue,
    UnknownReference,
    AmbiguousReference,
    IdempotencyKeyReused,
    RateLimited,
    Internal,
    DatabaseAway,
    Overloaded,
}

impl Code {
    /// `detail` names the cause and the remedy.
    pub fn because(self, detail: impl ToString) -> Failure {
        Failure { code: self, detail: detail.to_string(), field: None, see: None, faults: Vec::new(), choices: None }
    }
}

#[derive(Debug, Clone, thiserror::Error)]
#[error("{detail}")]
pub struct Failure {
    pub code: Code,
    pub detail: String,
    /// A path into the request, such as `containers[0].number`.
    pub field: Option<String>,
    /// The route by which a program applies the remedy. The detail is also read by people, who use no routes.
    pub see: Option<&'static str>,
    /// Each bad row of a file.
    pub faults: Vec<Fault>,
    /// The columns of a list, as its reader offers them to the sender.
    pub choices: Option<Box<serde_json::Value>>,
}

/// What is wrong with one row of a file.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct Fault {
    /// In a workbook.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sheet: Option<String>,
    /// From 1, as a spreadsheet counts. In EDIFACT, the segment's place in its message.
    pub row: u32,
    /// In EDIFACT, the start of the segment.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub segment: Option<String>,
    /// The header of the column at fault.
    pub column: Option<String>,
    pub detail: String,
}

impl Failure {
    pub fn invalid(field: &str, detail: impl ToString) -> Self {
        Code::InvalidValue.because(detail).at(field)
    }

    /// For an id in the path. `list` is the route that gives the known ones.
    pub fn not_found(kind: &str, id: &str, list: &'static str) -> Self {
        Code::NotFound.because(format!("there is no {kind} {}; check its spelling", quoted(id))).see(list)
    }

    /// For a call that a body names in its field `call`.
    pub fn no_such_call(id: &str) -> Self {
        let detail = format!("there is no call {}; register it first", quoted(id));
        Code::UnknownReference.because(detail).see("PUT /calls/{call}").at("call")
    }

    pub fn no_such_block(id: &str) -> Self {
        Code::UnknownReference
            .because(format!("there is no block {}; create it first", quoted(id)))
            .see("PUT /blocks/{block}")
    }

    /// The first of some boxes' failures, each with its place in the field `containers`.
    pub fn first_in_list(mut faults: Vec<(usize, Failure)>) -> Self {
        let (index, failure) = faults.swap_remove(0);
        failure.at(format!("containers[{index}]"))
    }

    pub fn see(self, route: &'static str) -> Self {
        Self { see: Some(route), ..self }
    }

    pub fn overtaken(number: &ContainerNumber) -> Self {
        Code::Overtaken.because(format!("another request has just changed {number}; look at it, and send this again"))
    }

    /// Names the field, or the one that holds the field already named.
    pub fn at(self, field: impl ToString) -> Self {
        let outer = field.to_string();
        let field = self.field.as_ref().map_or(outer.clone(), |inner| format!("{outer}.{inner}"));
        Self { field: Some(field), ..self }
    }
}
