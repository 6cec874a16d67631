//! What a crane does next: the `order` of its jobs, and the `landing` of a box whose truck comes out of turn.

mod landing;
mod order;

pub use landing::Landing;
pub use order::{DRIVE_S, Queue, Waiter, order};
