//! All that a twin is, in a form that can be stored. Fields keep their stored names.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::forecast::Dwell;
use crate::planner::Plan;
use crate::simulate::Past;
use crate::terminal::{
    BillNews, BlockRecord, BlockState, BookingRecord, CallRecord, CallState, ContainerRecord, Lifted, ListedBox,
    StillAboard, Terminal,
};
use crate::yard::{StowPlan, Time};

/// What a twin keeps beside its terminal.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Notes {
    /// The open calls as their discharges see them. The terminal has only those that load.
    pub inbound: BTreeMap<String, CallRecord>,
    /// By call: the real loads that it has yet to play.
    pub loads: BTreeMap<String, Vec<Lifted>>,
    /// The time of the latest move.
    pub clock: Option<Time>,
}

#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    blocks: Vec<(BlockRecord, Arc<Plan>)>,
    calls: Vec<(CallRecord, Vec<BookingRecord>, Option<Arc<StowPlan>>)>,
    containers: Vec<ContainerRecord>,
    dwell: Arc<Dwell>,
    bills: BTreeMap<String, BillNews>,
    listed: Vec<ListedBox>,
    aboard: BTreeMap<String, StillAboard>,
    time_zone: chrono_tz::Tz,
    past: Past,
    notes: Notes,
}

impl Checkpoint {
    pub fn of(terminal: Terminal, past: Past, notes: Notes) -> Self {
        Self {
            blocks: terminal.blocks.into_values().map(|block| (block.record, block.plan)).collect(),
            calls: terminal.calls.into_values().map(|call| (call.record, call.bookings, call.stow_plan)).collect(),
            containers: terminal.containers.into_values().collect(),
            dwell: terminal.imports.dwell,
            bills: terminal.imports.bills,
            listed: terminal.imports.listed.into_values().collect(),
            aboard: terminal.imports.aboard,
            time_zone: terminal.imports.time_zone,
            past,
            notes,
        }
    }

    pub fn open(self) -> (Terminal, Past, Notes) {
        let mut terminal = Terminal::default();
        for (record, plan) in self.blocks {
            terminal.blocks.insert(record.id.clone(), BlockState { plan, ..BlockState::new(record) });
        }
        for (record, bookings, stow_plan) in self.calls {
            let habits = self.past.habits(record.service.as_ref());
            terminal.calls.insert(record.id.clone(), CallState { record, bookings, habits, forecast: None, stow_plan });
        }
        terminal.containers = self.containers.into_iter().map(|one| (one.number.clone(), one)).collect();
        let imports = &mut terminal.imports;
        imports.dwell = self.dwell;
        imports.bills = self.bills;
        imports.listed = self.listed.into_iter().map(|one| ((one.call.clone(), one.number.clone()), one)).collect();
        imports.aboard = self.aboard;
        imports.time_zone = self.time_zone;
        (terminal, self.past, self.notes)
    }
}
