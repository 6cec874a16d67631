//! What an arrival, an amendment, a correction and a load-out do to the terminal. There is no SQL here, and no clock.
//!
//! The service loads a `Terminal`, changes it and saves it, and the simulator keeps one in memory. Both end each change
//! with `Terminal::finish`, which also says what should follow it.

mod amending;
mod arrival;
mod blocks;
mod bookings;
mod calls;
mod corrections;
mod counting;
pub mod doubts;
mod events;
mod failure;
mod finishing;
mod ground;
mod identifying;
mod load_out;
mod matching;
mod question;
mod records;
mod replay;
mod report;
mod situation;
mod state;
mod stock;
mod stow;

pub use amending::{Amended, Reach};
pub use arrival::{Arrival, Search};
pub use corrections::Patch;
pub use events::{EventKind, NewEvent};
pub use failure::{Code, Failure, Fault, Result};
pub use ground::Position;
pub use question::Question;

pub use identifying::{Known, Truck};
pub use load_out::{Loading, Move, WorkList};
pub use matching::{Declared, Stated};
pub use records::{
    BlockRecord, BookingRecord, CallRecord, CallStatus, ContainerRecord, Pin, Summary, Tally, Terms, VerifiedWeight,
};
pub use report::{Accuracy, Report};
pub use situation::{BlockYard, booking_id};
pub use state::{BlockState, CallState, Finished, Terminal};
pub use stock::{Stock, StockCounts, Stocking};
