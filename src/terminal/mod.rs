//! What an arrival, a discharge, a pick-up, an amendment, a correction, a load-out and a crane's job do to the terminal. There is no SQL here, and no clock.
//!
//! The service loads a `Terminal`, changes it and saves it, and the simulator keeps one in memory. Both end each change
//! with `Terminal::finish`, which also says what should follow it.

mod calls;
mod failure;
mod finishing;
mod following;
mod gate;
mod imports;
mod inventory;
mod jobs;
pub mod limits;
mod loading;
mod outlook;
mod placing;
mod report;
mod state;

pub use calls::allocating::{Shortage, YardSurvey};
pub use calls::amendments::{Amended, Reach};
pub use failure::{Code, Failure, Fault, Result};
pub use following::moves::Followed;
pub use following::news::News;
pub use following::reported::{PastLifts, Reported};
pub use gate::arrival::Arrival;
pub use gate::identifying::Truck;
pub use imports::departures::{COMING_SAMPLE, ExpectedDeparture};
pub use imports::discharge::{BLOCKS_A_DISCHARGE, Discharge, Discharging};
pub use imports::list::{ListChange, Listed};
pub use imports::news::{Amending, Subject};
pub use imports::pickup::{Collecting, Pickup, Wanted};
pub use imports::restack::blocks_discharging_with;
pub use inventory::corrections::Patch;
pub use inventory::known::Known;
pub use inventory::positions::Position;
pub use inventory::stock::{Stock, StockCounts, Stocking};
pub use jobs::confirming::SetDown;
pub use jobs::cranes::Posting;
pub use jobs::list::JobList;
pub use jobs::view::JobView;
pub use loading::choice::{Choosing, LoadChoice};
pub use loading::restack::{LONGEST_RESTACK_S, Restack};
pub use loading::seating::Loading;
pub use loading::stow_plan::Claimed;
pub use loading::work_list::{Move, SwapSaving, WorkList};
pub use outlook::ranges::Outlook;
#[cfg(feature = "bench")]
pub use outlook::ranges::Spread;
pub use outlook::recent::Recent;
pub use outlook::shifts::ShiftPattern;
pub use placing::Search;
pub use report::account::Setting;
pub use report::figures::{Accuracy, Baseline, Baselines, Report};
pub use state::container::{ContainerRecord, VerifiedWeight, Whereabouts};
pub use state::declared::{Declared, Stated};
pub use state::doubts;
pub use state::events::{EventKind, NewEvent};
pub use state::imports::{BillNews, Imports, ListEntry, ListedBox, StillAboard};
pub use state::job::{Destination, Job, JobGroup, JobKind, JobStatus};
pub use state::lifts::{BoxFlow, EndedStay, LiftOfBox, Lifted};
pub use state::matching::holding;
pub use state::papers::{Category, Papers, Particulars, bill_key, pool};
pub use state::plan_request::PlanRequest;
pub use state::progress::Progress;
pub use state::records::{
    BlockRecord, BookingRecord, CallRecord, CallStatus, Crane, Fleet, Pin, Summary, Tally, Terms,
};
pub use state::situation::{BlockYard, booking_id};
pub use state::terminal::{BlockState, CallState, Finished, LoadedCall, Terminal};

#[cfg(test)]
mod tests;
