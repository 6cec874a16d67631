//! A trial as groups of cases.

use super::terms::Trial;
use super::voyages::{self, Voyage};
use super::yard::{self, Shape};
use super::{reading, replays};
use crate::import::GateLog;
use crate::simulate::Group;
use crate::yard::Invalid;

/// The boxes that can be played in a few minutes. A longer log is sampled.
const MOST_BOXES: usize = 8_000;
/// The boxes that can be played as quickly at the full effort, and the least effort that is worth playing.
const AT_FULL_EFFORT: f64 = 500.0;
const LEAST_EFFORT: f64 = 0.05;

const BLIND: &str = "without bookings";
const BOOKED: &str = "with exact bookings";

/// A trial that is ready to be played.
pub struct Prepared<'a> {
    pub(super) trial: &'a Trial,
    pub(super) log: &'a GateLog,
    /// Those that are chosen, in the order in which they leave, and the stretch of them that is played.
    pub(super) voyages: Vec<Voyage<'a>>,
    played: std::ops::Range<usize>,
    /// By group: how full its yard gets. The first is without bookings, and the second is the same yard with them.
    pub(super) fills: Vec<f64>,
    pub groups: Vec<Group>,
    pub assumptions: Vec<String>,
}

impl Trial {
    pub fn prepare<'a>(&'a self, log: &'a GateLog) -> Result<Prepared<'a>, Invalid> {
        let ports = voyages::port_order(&log.entries, &self.ports)?;
        let most_cranes = self.block.as_ref().map_or(u16::MAX, |_| self.blocks.unwrap_or(1));
        let all = voyages::gather(log, &ports, self.limits(log), most_cranes);
        let voyages = self.selection.keep(&all)?;
        let played =
            voyages::sample(&voyages, if self.is_whole || self.block.is_some() { usize::MAX } else { MOST_BOXES });
        let sailing: Vec<&Voyage> = voyages[played.clone()].iter().collect();
        let shape = Shape::of(self, &sailing);
        let areas = shape.areas(&sailing);

        let mut yards = vec![(BLIND.to_owned(), shape.fills[0], false), (BOOKED.into(), shape.fills[0], true)];
        let others = ["roomy", "tight"].iter().zip(&shape.fills[1..]).filter(|_| self.block.is_none());
        yards.extend(others.map(|(name, &fill)| (format!("{BOOKED}, {name}"), fill, true)));
        let (mut groups, mut fills) = (Vec::new(), Vec::new());
        for (name, fill, is_booked) in yards {
            let (mut cases, mut peak, mut slots) = (Vec::new(), 0, 0);
            for (area, number) in areas.iter().zip(1..) {
                let mut case = replays::case(area, &all, is_booked);
                case.blocks = shape.blocks(area, case.peak_teu(), fill)?;
                case.check()?;
                peak += case.peak_teu();
                slots += case.blocks.iter().map(yard::slots).sum::<u32>();
                cases.push((if areas.len() > 1 { format!("area {number}") } else { "the log".into() }, case));
            }
            let (fill, knows) = (f64::from(peak) / f64::from(slots), replays::knowledge(is_booked));
            groups.push(Group {
                name,
                about: format!("{knows} The yard is {:.0}% full at most.", 100.0 * fill),
                cases,
            });
            fills.push(fill);
        }
        let mut assumptions = replays::assumptions(&sailing, &all);
        assumptions.extend(shape.assumptions(&groups[0]));
        assumptions.extend(voyages::assumptions(self, log, &sailing, &ports));
        assumptions.extend(reading::doubts(&log.reading));
        Ok(Prepared { trial: self, log, voyages, played, fills, groups, assumptions })
    }
}

impl Prepared<'_> {
    pub(super) fn played(&self) -> &[Voyage<'_>] {
        &self.voyages[self.played.clone()]
    }

    pub fn effort(&self) -> f64 {
        effort_for(self.played().iter().map(|voyage| voyage.boxes.len()).sum())
    }
}

/// A share of the service's search that ends in a few minutes.
pub(super) fn effort_for(boxes: usize) -> f64 {
    ((100.0 * AT_FULL_EFFORT / boxes as f64).round() / 100.0).clamp(LEAST_EFFORT, 1.0)
}
