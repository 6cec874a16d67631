//! The cranes of one block. They share its runway, so they never pass each other, and they keep a gap.

use super::{Bay, BayRange};

/// The cranes that work a block, for a plan that does not go by where each is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Team {
    /// At least one, since a block with none will get one.
    pub cranes: u16,
    /// The least difference between two cranes' bays.
    pub gap: u16,
}

/// One crane, as the others see it.
#[derive(Debug, Clone, Copy)]
pub struct Gantry {
    /// Where it stands, or will once its job in hand is done.
    pub bay: Bay,
    /// With a job in hand, or one that it broke down in: the bays between where it stood and where that takes it.
    pub works_over: Option<BayRange>,
    pub in_service: bool,
}

#[derive(Debug, Clone)]
pub struct Runway {
    pub bays: u16,
    pub gap: u16,
    /// From the first bay to the last.
    pub gantries: Vec<Gantry>,
}

impl Team {
    pub const ONE: Self = Self { cranes: 1, gap: 1 };

    /// Whether one of them can go over all these bays of a block with so many, if the others make way.
    pub fn can_span(self, bays: BayRange, of_block: u16) -> bool {
        (bays.from_bay.0 - 1) / self.gap + of_block.saturating_sub(bays.to_bay.0) / self.gap + 1 >= self.cranes
    }

    /// The busiest crane's share of the work.
    #[inline]
    pub fn share_of_busiest(self, bays: &[Bay], lifts: &[u16]) -> f64 {
        if self.cranes == 1 || bays.len() <= 1 {
            return 1.0;
        }
        f64::from(self.busiest(bays, lifts)) / f64::from(Self::ONE.busiest(bays, lifts))
    }

    /// The lifts of the busiest crane, if they share these bays as evenly as the gap lets them. `bays` rise, and each has
    /// its number of `lifts`.
    fn busiest(self, bays: &[Bay], lifts: &[u16]) -> u32 {
        let mut least: u32 = lifts.iter().map(|&count| u32::from(count)).sum();
        let mut first = 0;
        for cut in (1..bays.len()).take_while(|_| self.cranes > 1) {
            first += u32::from(lifts[cut - 1]);
            if first < least && bays[cut - 1].distance(bays[cut]) >= self.gap.into() {
                let others = Self { cranes: self.cranes - 1, ..self }.busiest(&bays[cut..], &lifts[cut..]);
                least = least.min(first.max(others));
            }
        }
        least
    }
}

impl Gantry {
    pub fn holds(self) -> BayRange {
        self.works_over.unwrap_or(BayRange::between(self.bay, self.bay))
    }
}

impl Runway {
    pub fn working(&self) -> usize {
        self.gantries.iter().filter(|gantry| gantry.in_service).count()
    }

    /// The bays that a crane can get to, if those in service make way. `None` if it is out of service itself.
    pub fn reach(&self, crane: usize) -> Option<BayRange> {
        let own = Some(self.gantries[crane]).filter(|own| own.in_service)?;
        let mut low = 1;
        for other in &self.gantries[..crane] {
            low = if other.in_service { low } else { other.holds().to_bay.0.max(low) } + self.gap;
        }
        let mut high = self.bays;
        for other in self.gantries[crane + 1..].iter().rev() {
            high = if other.in_service { high } else { other.holds().from_bay.0.min(high) }.saturating_sub(self.gap);
        }
        // Cranes that were recorded too close together can still work where they are.
        Some(BayRange { from_bay: own.bay.min(Bay(low)), to_bay: own.bay.max(Bay(high)) })
    }

    /// The crane that keeps this one from going over these bays now. One that is too near already does so only if the way
    /// leads nearer.
    pub fn in_the_way(&self, crane: usize, bays: BayRange) -> Option<usize> {
        let own = self.gantries[crane].bay;
        let blocks = |&other: &usize| {
            let holds = self.gantries[other].holds();
            match other.cmp(&crane) {
                std::cmp::Ordering::Less => bays.from_bay < own && bays.from_bay.0 < holds.to_bay.0 + self.gap,
                std::cmp::Ordering::Greater => bays.to_bay > own && bays.to_bay.0 + self.gap > holds.from_bay.0,
                std::cmp::Ordering::Equal => false,
            }
        };
        (0..self.gantries.len()).filter(blocks).min_by_key(|other| other.abs_diff(crane))
    }

    /// Whether one more crane could stand there.
    pub fn has_room_at(&self, bay: Bay) -> bool {
        self.gantries.iter().all(|other| other.holds().distance(BayRange::between(bay, bay)) >= self.gap)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn runway(cranes: &[(u16, bool)]) -> Runway {
        let gantry = |&(bay, in_service): &(u16, bool)| Gantry { bay: Bay(bay), works_over: None, in_service };
        Runway { bays: 20, gap: 4, gantries: cranes.iter().map(gantry).collect() }
    }

    fn bays(from: u16, to: u16) -> BayRange {
        BayRange::between(Bay(from), Bay(to))
    }

    #[test]
    fn a_crane_reaches_all_but_the_ends_that_the_others_need_and_nothing_beyond_a_broken_one() {
        let reaches = |cranes| Vec::from_iter((0..3).map(|crane| runway(cranes).reach(crane)));

        assert_eq!(reaches(&[(1, true), (9, true), (20, true)]), [bays(1, 12), bays(5, 16), bays(9, 20)].map(Some));
        assert_eq!(reaches(&[(1, true), (9, false), (20, true)]), [Some(bays(1, 5)), None, Some(bays(13, 20))]);
    }

    #[test]
    fn a_team_spans_just_what_one_of_its_cranes_reaches() {
        let runway = runway(&[(1, true), (9, true), (20, true)]);

        for way in (1..=20).flat_map(|from| (from..=20).map(move |to| bays(from, to))) {
            let is_reached = (0..3).any(|crane| runway.reach(crane).unwrap().covers(way));
            assert_eq!(Team { cranes: 3, gap: 4 }.can_span(way, 20), is_reached, "{way:?}");
        }
    }

    #[test]
    fn a_crane_keeps_the_gap_from_all_the_bays_of_the_others_job() {
        let mut runway = runway(&[(1, true), (20, true)]);
        runway.gantries[1].works_over = Some(bays(12, 20));

        assert_eq!([8, 9].map(|bay| runway.in_the_way(0, bays(1, bay))), [None, Some(1)]);
        assert_eq!([4, 5, 9].map(|bay| runway.has_room_at(Bay(bay))), [false, true, false]);
    }

    #[test]
    fn bays_within_the_gap_of_each_other_are_one_cranes_work() {
        let busiest = |cranes, bays: [u16; 3]| Team { cranes, gap: 4 }.busiest(&bays.map(Bay), &[5, 2, 4]);

        assert_eq!([busiest(1, [1, 9, 20]), busiest(2, [1, 9, 20]), busiest(3, [1, 9, 20])], [11, 6, 5]);
        assert_eq!([busiest(2, [1, 4, 20]), busiest(3, [1, 4, 7])], [7, 11]);
    }
}
