//! A family of traffic with its disturbances, in a yard of a chosen shape.

use std::collections::HashSet;

use super::trouble::IMO_CLASSES;
use super::{Family, Trouble, stream};
use crate::simulate::{Case, Change, Disturbance};
use crate::yard::{Bay, Block, Cargo, Invalid, Zone};

/// Slots in a zone for each that its boxes take at their peak, since small zones pack badly.
const ZONE_SLACK: f64 = 1.5;
/// The bays that special cargo wastes: part-filled zones, and the air above out-of-gauge boxes.
const SPECIAL_BAYS: u16 = 6;
/// A class of dangerous goods shuts the other out of every bay that it strays into, so a pair is kept spare.
const SPARE_DANGEROUS_BAYS: u16 = 2;
/// One 40 ft position closes.
const CLOSED_BAYS: u16 = 2;
/// It stays closed between these shares of the arrivals.
const CLOSED_DURING: [f64; 2] = [0.05, 0.6];

#[derive(Debug, Clone, PartialEq)]
pub struct Scenario {
    pub family: Family,
    /// Those that need several calls do nothing to a family that has one.
    pub troubles: Vec<Trouble>,
    /// Without it, as many as the family has.
    pub blocks: Option<u16>,
    /// The shape of each block. Without it, the yard is sized for the traffic.
    pub block: Option<Block>,
}

impl Scenario {
    pub fn generate(&self, seed: u64) -> Result<Case, Invalid> {
        let mut case = self.family.generate(seed);
        if case.calls.is_empty() && !self.troubles.is_empty() {
            return Err(Invalid(format!(
                "{} has no exports for a disturbance to happen to; use --family both",
                self.family
            )));
        }
        let calm_peak = case.peak_teu();
        for trouble in Trouble::ALL.into_iter().filter(|trouble| self.troubles.contains(trouble)) {
            trouble.add_to(&mut case, &mut stream(trouble.name(), seed));
        }
        let blocks = self.blocks.unwrap_or(case.blocks.len() as u16).max(1);
        let block = self.block.as_ref().map_or_else(
            || self.fitted_block(&case, calm_peak, blocks),
            |Block { bays, rows, tiers, .. }| Block {
                bays: *bays,
                rows: *rows,
                tiers: *tiers,
                ..case.blocks[0].clone()
            },
        );
        case.blocks = vec![block; blocks.into()];
        case.check()?;
        if self.troubles.contains(&Trouble::Special) {
            self.lay_out_zones(&mut case);
        }
        if self.troubles.contains(&Trouble::Closure) {
            case.changes.extend(closure(&case));
        }
        case.changes.sort_by_key(|change| change.at);
        Ok(case)
    }

    /// The family's block, grown to stay as full as it was without the disturbances, and cut into `blocks` parts.
    fn fitted_block(&self, case: &Case, calm_peak: u32, blocks: u16) -> Block {
        let calm = &case.blocks[0];
        let growth = (f64::from(case.peak_teu()) / f64::from(calm_peak)).max(1.0);
        let extra = |trouble, bays| if self.troubles.contains(&trouble) { bays } else { 0 };
        let whole = (f64::from(calm.bays) * case.blocks.len() as f64 * growth).ceil() as u16
            + extra(Trouble::Special, SPECIAL_BAYS)
            + extra(Trouble::Closure, CLOSED_BAYS);
        // One block serves a whole arrival, so each of several needs a bay to spare.
        let bays = whole.div_ceil(blocks) + u16::from(usize::from(blocks) > case.blocks.len());
        Block { bays: if bays == calm.bays { bays } else { bays.next_multiple_of(2) }, ..calm.clone() }
    }

    /// Plugs at the start of the first block. Dangerous goods and then 45 ft boxes at the end of the last.
    fn lay_out_zones(&self, case: &mut Case) {
        let is_of_class = |class: &str, cargo: Cargo| cargo.imo_class.is_some_and(|own| own.to_string() == class);
        let reefer = bays_for(case, &|cargo| Zone::Reefer.is_needed_by(cargo));
        let overhang = bays_for(case, &|cargo| Zone::Overhang.is_needed_by(cargo));
        let by_class = IMO_CLASSES.iter().map(|class| bays_for(case, &|cargo| is_of_class(class, cargo)));
        let dangerous = by_class.sum::<u16>() + SPARE_DANGEROUS_BAYS;
        let last = case.blocks.len() - 1;
        for (index, block) in case.blocks.iter_mut().enumerate() {
            let [reefer, overhang, dangerous] = [(reefer, 0), (overhang, last), (dangerous, last)]
                .map(|(bays, home)| if index == home { bays } else { 0 });
            if self.block.is_none() {
                block.bays = block.bays.max(reefer + overhang + dangerous);
            }
            let end = block.bays - block.bays % 2;
            let before = |end: u16, bays: u16| Some((end.saturating_sub(bays) + 1..=end).map(Bay).collect());
            block.reefer_bays = before(reefer.min(block.bays), reefer);
            block.overhang_bays = before(end, overhang);
            block.dangerous_bays = before(end.saturating_sub(overhang), dangerous);
        }
    }
}

/// The bays, in pairs, that hold the boxes of one kind.
fn bays_for(case: &Case, is_of_kind: &dyn Fn(Cargo) -> bool) -> u16 {
    let entries = case.calls.iter().flat_map(|call| &call.bookings).filter(|entry| is_of_kind(entry.cargo));
    let references: HashSet<&str> = entries.map(|entry| entry.reference.as_str()).collect();
    let mut kind = case.clone();
    kind.arrivals.retain(|arrival| arrival.booking.as_deref().is_some_and(|booking| references.contains(booking)));
    let Block { rows, tiers, .. } = case.blocks[0];
    ((f64::from(kind.peak_teu()) * ZONE_SLACK / f64::from(rows * tiers)).ceil() as u16).next_multiple_of(2)
}

/// The middle of the first block closes, and later reopens.
fn closure(case: &Case) -> Vec<Change> {
    let length = case.blocks[0].bays;
    let middle = ((length / 2) | 1..=length).take(CLOSED_BAYS.into()).map(Bay).collect();
    let change = |(share, bays): (f64, Vec<Bay>)| {
        let at = case.arrivals.get((share * case.arrivals.len() as f64) as usize)?.arrived_at;
        Some(Change { at, what: Disturbance::Close { block: 0, bays } })
    };
    CLOSED_DURING.into_iter().zip([middle, Vec::new()]).filter_map(change).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::{Budget, Strategy};
    use crate::simulate::{Objective, play};

    fn scenario(family: Family, troubles: &[Trouble], blocks: u16) -> Scenario {
        Scenario { family, troubles: troubles.to_vec(), blocks: Some(blocks), block: None }
    }

    #[test]
    fn with_no_trouble_and_one_block_the_family_is_unchanged() {
        assert!(scenario(Family::Trucks, &[], 1).generate(1) == Ok(Family::Trucks.generate(1)));
    }

    #[test]
    fn each_trouble_changes_a_season_and_survives_a_file() {
        let calm = Family::Season.generate(1);
        for trouble in Trouble::ALL {
            let case = scenario(Family::Season, &[trouble], 1).generate(1).unwrap();
            assert!(case != calm, "{trouble:?}");
            assert!(Case::from_json(&serde_json::to_string(&case).unwrap()) == Ok(case), "{trouble:?}");
        }
    }

    #[test]
    fn every_trouble_at_once_is_played_to_the_end_in_several_blocks() {
        for family in [Family::BatchMixed, Family::Season] {
            let case = scenario(family, &Trouble::ALL, 3).generate(1).unwrap();
            let outcome = play(&case, &Strategy::Category, Objective::Crane, &Budget::FULL).unwrap();
            assert_eq!(outcome.arrival_s.len(), case.arrivals.len(), "{family}");
        }
    }
}
