//! Following a system that is in charge: its moves, the ground that they leave, and what a twin yard is told.

mod adopting;
mod entering;
mod ground;
pub(super) mod moves;
pub(super) mod news;
pub(super) mod reported;

#[cfg(test)]
mod tests;
