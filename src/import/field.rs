//! What a column can mean.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The columns of one kind of list.
pub struct Layout {
    /// What the list is called in a message.
    pub title: &'static str,
    /// Each row needs a value for one field of every group. A row of totals lacks the first two.
    pub required: &'static [&'static [Field]],
    pub optional: &'static [Field],
    /// The optional fields that a column's cells alone may show it to hold, besides those that set a box apart.
    pub guessed: &'static [Field],
    /// Whether it may also have the columns of `SPECIAL_CARGO`.
    pub has_special_cargo: bool,
    /// Whether it is a list of full export boxes, so that other rows and hidden ones are left out.
    pub is_of_exports: bool,
    /// Whether a bad row is left out, where other lists are refused.
    pub is_forgiving: bool,
}

const SPECIAL_CARGO: [Field; 8] = {
    use Field::*;
    [Reefer, Power, NotRunning, Temperature, ImoClass, Dangerous, UnNumber, OutOfGauge]
};

/// Any list may say what kind of box a row is.
const KINDS: [Field; 7] = {
    use Field::*;
    [Category, Fullness, Status, Kind, Empty, Full, Import]
};

impl Layout {
    fn optional_fields(&self) -> impl Iterator<Item = Field> {
        let special = SPECIAL_CARGO.into_iter().filter(|_| self.has_special_cargo);
        self.optional.iter().copied().chain(special).chain(KINDS)
    }

    pub fn is_optional(&self, field: Field) -> bool {
        self.optional_fields().any(|own| own == field)
    }

    /// Each once, the required ones first.
    pub fn fields(&self) -> Vec<Field> {
        let all = self.required.iter().flat_map(|group| group.iter().copied()).chain(self.optional_fields());
        let mut seen = std::collections::HashSet::new();
        all.filter(|&field| seen.insert(field)).collect()
    }

    pub fn has(&self, field: Field) -> bool {
        self.is_optional(field) || self.required.iter().any(|group| group.contains(&field))
    }
}

/// What a column holds. An alias in the settings maps a header to one of these.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ColumnField)]
pub enum Field {
    #[serde(alias = "booking")]
    Reference,
    Customer,
    Port,
    /// Where the box leaves this ship, if it goes on from there.
    SecondPort,
    SizeType,
    #[serde(alias = "length_ft", alias = "size")]
    Length,
    /// A verified weight, which wins over `weight` in the rows that have one.
    Vgm,
    #[serde(alias = "weight_kg")]
    Weight,
    /// The weight of all boxes of a row together.
    TotalWeight,
    WeightUnit,
    Count,
    ExpectedAt,
    ExpectedUntil,
    ArrivedAt,
    DepartsAt,
    /// When a move was done, and when the box was loaded.
    MovedAt,
    LoadedAt,
    #[serde(alias = "number")]
    Container,
    /// A terminal system's number for one stay of one box.
    Visit,
    Reefer,
    /// Whether a reefer needs its plug, and the opposite.
    Power,
    NotRunning,
    Temperature,
    ImoClass,
    Dangerous,
    UnNumber,
    OutOfGauge,
    Block,
    Bay,
    Row,
    Tier,
    Position,
    /// Of a move.
    FromPosition,
    ToPosition,
    Call,
    Voyage,
    Vessel,
    /// The kind of move: in, out, loaded, or within the yard.
    Direction,
    /// Export or import.
    Category,
    /// Full or empty.
    Fullness,
    /// Words of any of these sorts, or for special cargo.
    Kind,
    /// Marks, each for what its name says.
    Empty,
    Full,
    Import,
    /// A word that may say that the row is cancelled, and a mark that does.
    Status,
    Cancelled,
    /// Whether the box is still to come, in the yard, or gone.
    TransitState,
    /// Of a stow plan: when a slot loads, and the weights that it takes.
    Step,
    LoadsAt,
    #[serde(alias = "min_weight_kg")]
    MinWeight,
    #[serde(alias = "max_weight_kg")]
    MaxWeight,
    /// Of a stow plan: the quay crane.
    Queue,
    /// One part of a crane's work, such as a hold.
    WorkQueue,
    LoadPort,
    /// The place in the ship, whole or in its parts.
    Cell,
    ShipBay,
    ShipRow,
    ShipTier,
    /// Of an import or an empty.
    Consignee,
    Bill,
    AnyOfBill,
    Holds,
    Line,
    /// Of a transhipment: the call that it leaves on, and its port there.
    OnwardCall,
    NextPort,
    /// Of a move: the call that brought its box.
    InboundCall,
    /// The column is not to be read.
    Ignore,
}

impl Field {
    pub(super) fn is_time(self) -> bool {
        use Field::*;
        matches!(self, ExpectedAt | ExpectedUntil | ArrivedAt | DepartsAt | MovedAt | LoadedAt | LoadsAt)
    }

    pub(super) fn is_weight(self) -> bool {
        matches!(self, Field::Vgm | Field::Weight | Field::TotalWeight | Field::MinWeight | Field::MaxWeight)
    }

    /// Each of several columns counts, as in `IMO 1` and `IMO 2`.
    pub(super) fn may_repeat(self) -> bool {
        use Field::*;
        matches!(
            self,
            SizeType | Length | Temperature | ImoClass | Dangerous | UnNumber | OutOfGauge | Status | Kind | Holds
        )
    }

    /// Its words say whether a row belongs in the list.
    pub(super) fn is_marker(self) -> bool {
        use Field::*;
        matches!(self, Direction | Category | Fullness | Status | Kind | TransitState)
    }

    pub(super) fn is_flag(self) -> bool {
        matches!(self, Field::Empty | Field::Full | Field::Import)
    }

    /// As the API spells it.
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().to_owned()
    }

    /// Any text fits, so the cells cannot confirm a guess.
    pub(super) fn is_free_text(self) -> bool {
        matches!(
            self,
            Field::Reference
                | Field::Customer
                | Field::Port
                | Field::SecondPort
                | Field::Visit
                | Field::Queue
                | Field::WorkQueue
                | Field::LoadPort
                | Field::Block
                | Field::Call
                | Field::Voyage
                | Field::Vessel
                | Field::Consignee
                | Field::Bill
                | Field::Holds
                | Field::Line
                | Field::OnwardCall
                | Field::InboundCall
                | Field::NextPort
        )
    }

    /// The name to suggest for a missing column.
    pub(super) fn usual_header(self) -> &'static str {
        match self {
            Field::Reference => "Booking",
            Field::Customer => "Customer",
            Field::Port => "POD",
            Field::SizeType | Field::Length => "Size/Type",
            Field::Vgm | Field::Weight | Field::TotalWeight => "Weight",
            Field::ArrivedAt => "Arrived",
            Field::Step | Field::LoadsAt => "Step or Cell",
            Field::Container => "Container",
            Field::Bay => "Bay",
            Field::Row => "Row",
            Field::Tier => "Tier",
            Field::Position => "Position",
            Field::Call | Field::Voyage => "Voyage",
            _ => "a value",
        }
    }
}
