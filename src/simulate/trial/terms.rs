//! What a trial is asked to do.

use crate::import::GateLog;
use crate::simulate::traffic::{RAILS, TYRES, WEIGHT_LIMITS_KG, real_rates};
use crate::yard::{Block, Port, Rates, Time};

#[derive(Debug, Clone)]
pub struct Trial {
    pub file: String,
    /// That of its days.
    pub time_zone: chrono_tz::Tz,
    pub selection: Selection,
    /// Whether to play every chosen voyage, however long that takes.
    pub is_whole: bool,
    /// The size of each block, and their number. Without them the yard is sized from the log.
    pub block: Option<Block>,
    pub blocks: Option<u16>,
    pub crane: Crane,
    /// The order of discharge that every voyage follows. If empty, it is taken to be alphabetical.
    pub ports: Vec<Port>,
    /// Without them, the generators' six classes are used.
    pub weight_class_limits_kg: Option<Vec<u32>>,
}

impl Trial {
    pub(super) fn limits(&self, log: &GateLog) -> &[u32] {
        if log.lacks_weights {
            return &[];
        }
        self.weight_class_limits_kg.as_deref().unwrap_or(&WEIGHT_LIMITS_KG)
    }
}

/// Which voyages of a log count.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    /// Those that leave from the one time and before the other.
    pub from: Option<Time>,
    pub before: Option<Time>,
    /// If empty, all.
    pub names: Vec<String>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Crane {
    /// 3.5 s a bay
    #[default]
    Rails,
    /// The same, and 40 s to start and stop
    #[value(alias = "tires")]
    Tyres,
}

impl Crane {
    pub fn rates(self) -> Rates {
        real_rates(if self == Crane::Rails { RAILS } else { TYRES })
    }
}
