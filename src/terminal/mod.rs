//! What an arrival, an amendment, a correction, a load-out and a crane's job do to the terminal. There is no SQL here, and no clock.
//!
//! The service loads a `Terminal`, changes it and saves it, and the simulator keeps one in memory. Both end each change
//! with `Terminal::finish`, which also says what should follow it.

mod amending;
mod arrival;
mod blocks;
mod bookings;
mod calls;
mod confirming;
mod corrections;
mod counting;
mod dead_ends;
pub mod doubts;
mod events;
mod failure;
mod finishing;
mod ground;
mod identifying;
mod job;
mod job_list;
mod job_view;
mod jobs;
pub mod limits;
mod load_choice;
mod load_out;
mod loading;
mod matching;
mod mending;
mod progress;
mod question;
mod records;
mod rehearsal;
mod releasing;
mod replacing;
mod replay;
mod report;
mod restack;
mod seating;
mod situation;
mod state;
mod stock;
mod stow;
mod transfers;
mod work_list;

pub use amending::{Amended, Reach};
pub use arrival::{Arrival, Search};
pub use confirming::SetDown;
pub use corrections::Patch;
pub use events::{EventKind, NewEvent};
pub use failure::{Code, Failure, Fault, Result};
pub use ground::Position;
pub use question::Question;

pub use identifying::{Known, Truck};
pub use job::{Destination, Errand, Job, JobKind, JobStatus};
pub use job_list::JobList;
pub use job_view::JobView;
pub use load_choice::{Choosing, LoadChoice};
pub use matching::{Declared, Stated, holding};
pub use progress::Progress;
pub use records::{
    BlockRecord, BookingRecord, CallRecord, CallStatus, ContainerRecord, Pin, Summary, Tally, Terms, VerifiedWeight,
    Whereabouts,
};
pub use report::{Accuracy, Report};
pub use restack::{LONGEST_RESTACK_S, Restack};
pub use seating::Loading;
pub use situation::{BlockYard, booking_id};
pub use state::{BlockState, CallState, Finished, LoadedCall, Terminal};
pub use stock::{Stock, StockCounts, Stocking};
pub use stow::Claimed;
pub use work_list::{Move, SwapSaving, WorkList};

#[cfg(test)]
mod tests;
