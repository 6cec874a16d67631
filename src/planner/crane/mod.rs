//! What a crane does next: the `order` of its block's jobs, its `share` of them, and the `landing` of a box whose truck comes out of turn.

mod landing;
mod order;
mod share;

pub use landing::Landing;
pub use order::{DRIVE_S, Queue, TRUCKS_PATIENCE, Waiter, order};
pub use share::{Next, Task, share};
