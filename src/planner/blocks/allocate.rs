//! Which blocks a call gets, when it names none.
//!
//! Blocks are ranked by how full they will be while the call needs them, with the other flow and other ships' crane work
//! counted against them. The call takes the best until it has ground enough, and cranes enough for its quay.

use crate::forecast::Hours;
use crate::yard::{Block, Zone};

/// The share of a block that may be planned for. Beyond it, boxes begin to bury each other.
const COMFORTABLE: f64 = 0.8;
/// An arrival locks all of its call's blocks, so a call gets more than this only if it needs their ground.
const FEW: usize = 8;
/// Each quay crane keeps about two yard cranes busy, and so many boxes are worth another crane's standing by.
const BLOCKS_A_QUAY_CRANE: usize = 2;
const TEU_A_BLOCK: f64 = 150.0;
/// With fewer blocks to choose from, like boxes are kept together only by more travel.
const FEWEST: usize = 4;
/// Most exports come within this time of their ship, and this share of them may come at any time before.
const RECEIVING: Hours = 7.0 * 24.0;
const EARLY_SHARE: f64 = 0.2;
/// Imports need their ground for about so long.
const DWELLING: Hours = 4.0 * 24.0;
/// Ships that leave within this time of each other want their yard cranes at once.
const TOGETHER: Hours = 12.0;
/// In shares of a block's fill: what counts against one that is full of the other flow, or of a ship that loads at once.
const OTHER_FLOW: f64 = 3.0;
const CLASHING: f64 = 1.0;
/// A block counts as the other flow's from this share of its slots.
const MIXED: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Exports,
    Imports,
}

/// The 20 ft slots that some boxes take in one block.
#[derive(Debug, Clone, Copy)]
pub struct Claim {
    pub flow: Flow,
    pub standing: f64,
    pub due: f64,
    /// When their ship takes them. Imports are taken to stay, since others follow them.
    pub departs: Option<Hours>,
}

pub struct Ground<'a> {
    pub layout: &'a Block,
    pub capacity_teu: f64,
    /// At least one.
    pub cranes: u16,
    /// Those of others.
    pub claims: Vec<Claim>,
    /// The call has boxes here, or must have it for another reason.
    pub is_kept: bool,
}

pub struct Need {
    pub flow: Flow,
    pub teu: f64,
    pub departs: Hours,
    pub quay_cranes: u16,
    /// The special bays that some of its boxes need.
    pub zones: Vec<Zone>,
}

/// The share of a ship's exports that have come by then.
fn share_in(departs: Hours, at: Hours) -> f64 {
    (1.0 - (departs - at) / RECEIVING).clamp(EARLY_SHARE, 1.0)
}

impl Claim {
    fn teu_at(&self, at: Hours) -> f64 {
        match self.departs {
            Some(departs) if departs < at => 0.0,
            Some(departs) => self.standing.max((self.standing + self.due) * share_in(departs, at)),
            None => self.standing + self.due,
        }
    }
}

impl Ground<'_> {
    /// The moments at which it is fullest while the boxes need it, each with the share of them that is here by then.
    fn peaks(&self, need: &Need) -> Vec<(Hours, f64)> {
        let departures = self.claims.iter().filter_map(|claim| claim.departs);
        let (span, own) = match need.flow {
            Flow::Exports => (f64::MIN..need.departs, [need.departs; 2]),
            Flow::Imports => (need.departs..need.departs + DWELLING, [need.departs, need.departs + DWELLING]),
        };
        departures.filter(|at| span.contains(at)).chain(own).map(|at| (at, share_in(need.departs, at))).collect()
    }

    /// How much of the need it can take.
    fn room(&self, need: &Need) -> f64 {
        let room = |(at, share): (Hours, f64)| {
            (COMFORTABLE * self.capacity_teu - self.claims.iter().map(|claim| claim.teu_at(at)).sum::<f64>()) / share
        };
        self.peaks(need).into_iter().map(room).fold(COMFORTABLE * self.capacity_teu, f64::min)
    }

    /// Of its slots.
    fn share(&self, counts: impl Fn(&Claim) -> bool) -> f64 {
        let counted = self.claims.iter().filter(|claim| counts(claim));
        counted.map(|claim| claim.standing + claim.due).sum::<f64>() / self.capacity_teu.max(1.0)
    }

    fn other_flow(&self, need: &Need) -> f64 {
        self.share(|claim| claim.flow != need.flow)
    }

    fn rating(&self, need: &Need) -> f64 {
        let clashing = self.share(|claim| claim.departs.is_some_and(|at| (at - need.departs).abs() < TOGETHER));
        OTHER_FLOW * self.other_flow(need) + CLASHING * clashing - self.room(need) / self.capacity_teu.max(1.0)
    }
}

/// For boxes that have found no room: the block with the most, of those that have the special bays which they need.
pub fn best_ground(grounds: &[Ground], need: &Need) -> Option<usize> {
    let suits = |ground: &Ground| {
        ground.layout.is_live()
            && need.zones.iter().all(|&zone| ground.layout.zone(zone).is_none_or(|bays| !bays.is_empty()))
    };
    let free_teu =
        |ground: &Ground| ground.capacity_teu - ground.claims.iter().map(|claim| claim.standing).sum::<f64>();
    let suiting = (0..grounds.len()).filter(|&index| suits(&grounds[index]));
    suiting.max_by(|&a, &b| free_teu(&grounds[a]).total_cmp(&free_teu(&grounds[b])))
}

/// The indices of the call's blocks, rising. There are at most `most`, unless more are kept.
pub fn allocate(grounds: &[Ground], need: &Need, most: usize) -> Vec<usize> {
    let mut ranked = Vec::from_iter((0..grounds.len()).filter(|&index| grounds[index].layout.receiving));
    // Where blocks rate alike, the flows begin at opposite ends of the yard.
    if need.flow == Flow::Imports {
        ranked.reverse();
    }
    let ratings = Vec::from_iter(grounds.iter().map(|ground| ground.rating(need)));
    ranked.sort_by(|&a, &b| ratings[a].total_cmp(&ratings[b]));
    let mut chosen = Vec::from_iter((0..grounds.len()).filter(|&index| grounds[index].is_kept));
    for &zone in &need.zones {
        let lists = |index: &usize| grounds[*index].layout.zone(zone).is_some_and(|bays| !bays.is_empty());
        if !chosen.iter().any(lists) {
            chosen.extend(ranked.iter().copied().find(lists));
        }
    }
    let for_the_quay = BLOCKS_A_QUAY_CRANE * usize::from(need.quay_cranes);
    let wanted = for_the_quay.max((need.teu / TEU_A_BLOCK) as usize).clamp(FEWEST, FEW);
    let mut room: f64 = chosen.iter().map(|&index| grounds[index].room(need).max(0.0)).sum();
    for index in ranked {
        let ground = &grounds[index];
        let is_mixed = ground.other_flow(need) >= MIXED;
        let cranes: usize = chosen.iter().map(|&index| usize::from(grounds[index].cranes)).sum();
        let wants_crane = cranes < if is_mixed { usize::from(need.quay_cranes).min(wanted) } else { wanted };
        let wants_ground = room < need.teu && (chosen.len() < FEW || ground.room(need) > 0.0);
        if !chosen.contains(&index) && chosen.len() < most && (wants_crane || wants_ground) {
            room += ground.room(need).max(0.0);
            chosen.push(index);
        }
    }
    chosen.sort_unstable();
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::yard::Bay;

    const DEPARTS: Hours = 1_000.0;

    fn exports(teu: f64, quay_cranes: u16) -> Need {
        Need { flow: Flow::Exports, teu, departs: DEPARTS, quay_cranes, zones: Vec::new() }
    }

    fn leaving(standing: f64, departs: Hours) -> Claim {
        Claim { flow: Flow::Exports, standing, due: 0.0, departs: Some(departs) }
    }

    /// Blocks of 720 slots, the first with these claims.
    fn chosen(blocks: usize, claims: &[Claim], need: &Need) -> Vec<usize> {
        let layout = &Block::plain(24, 6, 5);
        let ground = |index| Ground {
            layout,
            capacity_teu: 720.0,
            cranes: 1,
            claims: claims.get(index).into_iter().copied().collect(),
            is_kept: false,
        };
        allocate(&Vec::from_iter((0..blocks).map(ground)), need, 32)
    }

    #[test]
    fn a_call_gets_cranes_for_its_quay_but_only_a_few_blocks_unless_it_needs_their_ground() {
        let counts = [exports(100.0, 1), exports(100.0, 3), exports(2_000.0, 9), exports(6_000.0, 1)]
            .map(|need| chosen(60, &[], &need).len());

        assert_eq!(counts, [4, 6, 8, 11]);
    }

    #[test]
    fn ground_that_frees_up_in_time_is_preferred_to_ground_that_stays_taken() {
        let claims = [DEPARTS + 48.0, DEPARTS - 300.0].map(|departs| leaving(400.0, departs));

        assert_eq!(chosen(5, &claims, &exports(100.0, 1)), [1, 2, 3, 4]);
    }

    #[test]
    fn a_ship_that_loads_at_the_same_time_counts_against_a_block() {
        let claims = [DEPARTS + 2.0, DEPARTS + 48.0].map(|departs| leaving(100.0, departs));

        assert_eq!(chosen(5, &claims, &exports(100.0, 1)), [1, 2, 3, 4]);
    }

    #[test]
    fn the_flows_share_a_block_only_for_want_of_ground() {
        let imports = [Claim { flow: Flow::Imports, standing: 200.0, due: 0.0, departs: None }; 2];

        assert_eq!(chosen(4, &imports, &exports(1_000.0, 2)), [2, 3]);
        assert_eq!(chosen(4, &imports, &exports(1_400.0, 2)), [0, 2, 3]);
    }

    #[test]
    fn reefers_bring_in_a_block_with_plugs_and_a_block_that_takes_no_boxes_is_left_out() {
        let mut layouts = vec![Block::plain(24, 6, 5); 7];
        layouts[0].receiving = false;
        layouts[6].reefer_bays = Some(vec![Bay(1)]);
        let ground = |layout| Ground { layout, capacity_teu: 720.0, cranes: 1, claims: Vec::new(), is_kept: false };
        let need = Need { zones: vec![Zone::Reefer], ..exports(100.0, 1) };

        assert_eq!(allocate(&Vec::from_iter(layouts.iter().map(ground)), &need, 32), [1, 2, 3, 6]);
    }
}
