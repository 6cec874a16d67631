//! What a row of a move history says, in the terminal's terms.

use crate::import::MoveRow;
use crate::terminal::{Category, Declared, SetDown, Stated};
use crate::yard::Slot;

impl MoveRow {
    /// A file that says nothing of a special need does not deny what the box's booking or its list says.
    pub fn declared(&self) -> Declared {
        let mut stated = self.cargo.map(Stated::from).unwrap_or_default();
        for flag in [&mut stated.reefer, &mut stated.out_of_gauge, &mut stated.empty] {
            flag.take_if(|is_so| !*is_so);
        }
        let Self { number, booking, port, weight, .. } = self.clone();
        Declared { number, booking, port, weight, stated }
    }

    pub fn category(&self) -> Option<Category> {
        (self.is_import && self.cargo.is_none_or(|cargo| !cargo.empty)).then_some(Category::Import)
    }

    pub fn set_down(&self) -> Option<SetDown> {
        let (block, Slot { bay, row, tier }) = self.to.clone()?;
        Some(SetDown { block: Some(block), bay, row, tier: Some(tier) })
    }
}
