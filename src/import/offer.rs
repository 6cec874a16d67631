//! A list's columns, for its sender to say what they hold.

use serde::Serialize;
use utoipa::ToSchema;

use super::Field;

/// What `?column=name=field` can say of this file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, ToSchema)]
pub struct ColumnOffer {
    pub columns: Vec<OfferedColumn>,
    /// The fields of this kind of list, the required ones first.
    pub fields: Vec<Field>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, ToSchema)]
pub struct OfferedColumn {
    /// Its header, or `column C` where it has none of its own.
    pub name: String,
    /// Its first few values.
    pub examples: Vec<String>,
    /// What it was taken for, if anything.
    pub field: Option<Field>,
    /// Its header did not settle that.
    pub is_guess: bool,
}
