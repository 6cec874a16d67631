//! When the boxes of a loading are wanted.

use crate::yard::Stowage;

/// By block, then by `Unit::id`, which must count from 0: the step of each box that loads, in the one order that all
/// blocks work by.
pub type Steps = Vec<Vec<Option<u32>>>;

/// The step of a box that has no slot.
pub const LAST: u32 = u32::MAX;

/// By block, then by `Unit::id`: where each box that loads does so. The inner `None` is a box that has no slot.
pub type Stowages<'a> = Vec<Vec<Option<Option<&'a Stowage>>>>;
