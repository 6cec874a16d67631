//! Vessel calls and their bookings.

pub mod allocating;
pub mod amendments;
pub mod bookings;
pub mod closing;
pub mod counting;
pub mod registering;
