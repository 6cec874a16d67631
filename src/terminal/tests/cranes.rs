//! Named cranes that come, go and break down in block A, and drivers who take any job that they like.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::Shift;
use super::steps::{Step, step};
use crate::terminal::{JobKind, Posting};
use crate::yard::Bay;

const NAMES: [&str; 3] = ["R1", "R2", "R3"];

pub const STEPS: [Step; 6] = [
    step("post a crane", 16, Shift::post_crane),
    step("break a crane", 3, Shift::break_crane),
    step("remove a crane", 1, Shift::remove_crane),
    step("start every first job", 8, Shift::start_first_jobs),
    step("start any job", 6, Shift::start_any_job),
    step("make way", 4, Shift::make_way),
];

impl Shift {
    fn post_crane(&mut self) -> Option<()> {
        let name = NAMES.choose(&mut self.random)?;
        let block = self.random.random_bool(0.9).then(|| "A".into());
        let bay = self.random.random_bool(0.5).then(|| Bay(self.random.random_range(1..=8)));
        self.change(|terminal| terminal.put_crane(name, Posting { block, bay, in_service: true })).ok().map(drop)
    }

    fn break_crane(&mut self) -> Option<()> {
        let name = NAMES.choose(&mut self.random)?;
        let block = Some(self.terminal.crane(name)?.0.clone());
        self.change(|terminal| terminal.put_crane(name, Posting { block, bay: None, in_service: false })).unwrap();
        Some(())
    }

    fn remove_crane(&mut self) -> Option<()> {
        let name = NAMES.choose(&mut self.random)?;
        self.change(|terminal| terminal.remove_crane(name)).ok().map(drop)
    }

    /// Succeeds if that sets several cranes to work at once.
    fn start_first_jobs(&mut self) -> Option<()> {
        for crane in 0..self.terminal.blocks["A"].record.cranes().len() {
            let (name, list) = self.lists("A").swap_remove(crane);
            let Some(job) = list.jobs.first().map(|first| self.job(first)) else { continue };
            let started = self.change(|terminal| terminal.start_job(&job, name.as_deref(), None));
            assert!(started.is_ok(), "a first job cannot be started: {started:?}\n{self}");
        }
        (self.terminal.blocks["A"].in_hand().count() > 1).then_some(())
    }

    /// Most such starts must be refused.
    fn start_any_job(&mut self) -> Option<()> {
        let block = &self.terminal.blocks["A"];
        let job = block.jobs.iter().choose(&mut self.random)?.clone();
        let crane = block.record.cranes().choose(&mut self.random)?.name.clone();
        let started = self.change(|terminal| terminal.start_job(&job, crane.as_deref(), None)).ok()?;
        assert!(!job.is_in_hand() || started.crane == job.crane, "a job changed hands");
        Some(())
    }

    fn make_way(&mut self) -> Option<()> {
        let listed = self.terminal.all_jobs("A").unwrap().jobs.into_iter().find(|job| job.kind == JobKind::Gantry)?;
        let job = self.job(&listed);
        self.change(|terminal| terminal.confirm(&job, job.crane.as_deref(), None, None)).unwrap();
        Some(())
    }

    /// What a controller does when `held` says that no crane can do some work.
    pub fn mend_cranes(&mut self) -> bool {
        let record = &self.terminal.blocks["A"].record;
        let (name, block) = match record.fleet.named.iter().find(|crane| !crane.in_service) {
            Some(broken) => (broken.name.clone().unwrap(), None),
            None if record.working_cranes() == 0 => (NAMES[0].into(), Some("A".into())),
            None if record.working_cranes() > 1 => (record.fleet.named[0].name.clone().unwrap(), None),
            None => return false,
        };
        self.change(|terminal| terminal.put_crane(&name, Posting { block, bay: None, in_service: true })).is_ok()
    }

    /// Each crane takes up the bays from where it stands to wherever its job in hand goes.
    pub fn check_gaps(&self) {
        for block in self.terminal.blocks.values() {
            let mut taken: Vec<Vec<u16>> = Vec::new();
            for crane in block.record.cranes() {
                let jobs = Vec::from_iter(block.in_hand().filter(|job| job.crane == crane.name));
                assert!(jobs.len() <= usize::from(crane.in_service), "{crane:?} has {jobs:?}");
                let slots = jobs.iter().flat_map(|job| [job.from, job.to.filter(|_| job.to_block.is_none())]).flatten();
                taken.push(slots.map(|slot| slot.bay.0).chain([crane.bay.0]).collect());
            }
            let gap = block.record.layout.crane_gap_bays;
            let keeps_gap =
                |pair: &[Vec<u16>]| pair[0].iter().all(|left| pair[1].iter().all(|right| left + gap <= *right));
            assert!(taken.windows(2).all(keeps_gap), "cranes take up {taken:?} in\n{self}");
        }
    }
}
