//! A liner's whole flow with no appointments: 20 and 40 ft boxes, most of them in the last days before the vessel.
//! The shares are rounded from flows made with ConFlowGen 3.0.1 on its default distributions.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::{WEEK, block_for, normal, rotation, stream, time};
use crate::forecast::{Hours, Random};
use crate::simulate::{Arrival, Case, Container, Visit};
use crate::terminal::Terms;
use crate::yard::{Block, Cargo, Length, Time, Weight};

/// The one window of every booking, which ends at departure.
const RECEIVING: Hours = 11.0 * 24.0;
/// The gate closes this long before departure.
const CUT_OFF: Hours = 12.0;
/// A box's lead on the cut-off is log-normal, with this median and this deviation of its logarithm.
const MEDIAN_LEAD: Hours = 56.0;
const LEAD_SPREAD: f64 = 0.6;
const LONG_SHARE: f64 = 0.6;
/// The mean and deviation of a box's weight, in tonnes.
const SHORT_TONNES: (f64, f64) = (16.0, 7.0);
const LONG_TONNES: (f64, f64) = (14.0, 6.0);
/// The most that the block is filled. Two lengths need more slack than one.
const PEAK_FILL: f64 = 0.85;
const SEASON_WEEKS: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Flow {
    pub boxes: u32,
    /// Up to 10.
    pub ports: usize,
}

impl Flow {
    pub const SIZES: [Self; 3] =
        [Self { boxes: 180, ports: 4 }, Self { boxes: 395, ports: 6 }, Self { boxes: 800, ports: 8 }];

    /// One call, with no history.
    pub fn generate(&self, seed: u64) -> Case {
        case_of("flow", vec![self.call("V".into(), "", RECEIVING, &mut stream("flow", seed))])
    }

    fn call(&self, id: String, service: &str, departs: Hours, random: &mut Random) -> (Visit, Vec<Arrival>) {
        let (opens_at, departs_at, rotation) = (time(departs - RECEIVING), time(departs), rotation(self.ports));
        let mut kinds: BTreeMap<_, Vec<Time>> = BTreeMap::new();
        for _ in 0..self.boxes {
            let port = rotation.ports.choose(random).expect("a rotation has a port").clone();
            let (length, (mean, deviation)) = match random.random_bool(LONG_SHARE) {
                true => (Length::Forty, LONG_TONNES),
                false => (Length::Twenty, SHORT_TONNES),
            };
            let even_tonnes = 2.0 * (normal(random, mean, deviation) / 2.0).round().clamp(2.0, 15.0);
            // The few that would come before the window wrap round into it.
            let lead = (MEDIAN_LEAD * normal(random, 0.0, LEAD_SPREAD).exp()) % (RECEIVING - CUT_OFF);
            let kind = (port, length, Weight::nearest(1000.0 * even_tonnes));
            kinds.entry(kind).or_default().push(time(departs - CUT_OFF - lead));
        }
        let (mut bookings, mut arrivals) = (Vec::new(), Vec::new());
        for ((port, length, weight_kg), times) in kinds {
            let reference = format!("{id}-{:03}", bookings.len());
            arrivals.extend(times.iter().map(|&arrived_at| Arrival {
                call: id.clone(),
                booking: Some(reference.clone()),
                arrived_at,
                containers: vec![Container::default()],
            }));
            bookings.push(Terms {
                customer: Some("LINE".into()),
                count: times.len() as u32,
                expected_at: Some(opens_at),
                expected_until: Some(departs_at),
                ..Terms::new(reference, port, Cargo::plain(length), weight_kg)
            });
        }
        (Visit { bookings, ..Visit::new(id, service.into(), [opens_at, departs_at], rotation) }, arrivals)
    }
}

/// Overlapping calls of two weekly services in one block.
pub(super) fn season(seed: u64) -> Case {
    let random = &mut stream("season", seed);
    let feeder = Flow { boxes: 160, ports: 4 };
    let services = [("FEEDER", feeder, RECEIVING), ("MAIN", Flow::SIZES[1], RECEIVING + 54.0)];
    let mut calls = Vec::new();
    for (service, flow, first_departure) in services {
        for week in 0..SEASON_WEEKS {
            let departs = first_departure + WEEK * week as f64;
            calls.push(flow.call(format!("{service}-{}", week + 1), service, departs, random));
        }
    }
    case_of("season", calls)
}

fn case_of(family: &str, calls: Vec<(Visit, Vec<Arrival>)>) -> Case {
    let (calls, arrivals): (Vec<Visit>, Vec<Vec<Arrival>>) = calls.into_iter().unzip();
    let mut case = Case { family: family.into(), calls, arrivals: arrivals.concat(), ..Case::default() };
    case.arrivals.sort_by_key(|arrival| arrival.arrived_at);
    let block = block_for((f64::from(case.peak_teu()) / PEAK_FILL) as u32);
    case.blocks.push(Block { bays: block.bays.next_multiple_of(2), ..block });
    case
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seasons_calls_overlap_and_reuse_the_ground() {
        let case = season(1);
        let (slots, peak) = (u32::from(case.blocks[0].bays) * 30, case.peak_teu());
        let largest_call = case.calls[3].bookings.iter().map(|entry| entry.count * entry.cargo.length.teu()).sum();

        assert!(peak > largest_call && peak < slots && (slots as usize) < case.boxes(), "{peak} of {slots}");
    }
}
