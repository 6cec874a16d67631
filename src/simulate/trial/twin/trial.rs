//! Chooses the days of a log that a twin plays, plays them, and says what was assumed.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use serde::Serialize;

use super::ground;
use super::schedule::Schedule;
use super::telling::Telling;
use crate::import::{MoveLog, MoveRow, Reading};
use crate::planner::{Budget, Strategy};
use crate::simulate::pilot::{Heard, Ledger, MOST_STAYS, PilotReport, ReportTerms, Side, Twin, Worth};
use crate::simulate::trial::prepared::effort_for;
use crate::simulate::trial::reading;
use crate::simulate::trial::terms::Trial;
use crate::simulate::{PRACTICE, Past};
use crate::terminal::{Failure, Lifted, News, Terminal};
use crate::yard::{Block, Invalid, LiftKind, Rates, counted};

/// The moves that can be played in a minute or two. A longer log is sampled.
const MOST_MOVES: usize = 30_000;
/// The real yard is known well enough once so few of the boxes that leave it came before the log.
const STRANGERS: f64 = 0.05;
/// News are heard in batches of so many, to show progress.
const BATCH: usize = 200;

/// What stackplan is held against.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Rival {
    /// What it did, by the log's slots.
    Terminal,
    /// A second twin, where the log has none.
    Practice,
}

/// Its JSON form is `pilot` in the output of `simulate`.
#[derive(Debug, Clone, Serialize)]
pub struct TwinFindings {
    /// Its `actual` is the rival's work.
    #[serde(flatten)]
    pub report: PilotReport,
    pub file: String,
    pub rival: Rival,
    pub strategy: Strategy,
    pub effort: f64,
    /// Those in the log, and those of them that the report covers.
    pub moves: usize,
    pub moves_reported: usize,
    /// Whether time alone kept some from being played.
    pub is_sample: bool,
    /// The log's own rows of that kind in those days.
    pub logged_relocations: usize,
    pub worth: Option<Worth>,
    pub assumptions: Vec<String>,
    pub reading: Reading,
}

pub struct TwinTrial<'a> {
    trial: &'a Trial,
    log: MoveLog,
    blocks: BTreeMap<String, Block>,
    played: Range<usize>,
    is_sample: bool,
}

/// The first move from which the log has shown the yard's boxes come. In one that starts with an empty yard it is the first.
fn known_from(moves: &[MoveRow]) -> usize {
    let mut come = HashSet::new();
    let mut leaving = Vec::new();
    for (place, one) in moves.iter().enumerate() {
        match one.kind.takes_away() {
            true => leaving.push((place, come.remove(&one.number))),
            false => _ = come.insert(&one.number),
        }
    }
    let mut strangers = leaving.iter().filter(|(_, is_known)| !is_known).count();
    let mut first = 0;
    for (turn, &(place, is_known)) in leaving.iter().enumerate().take(leaving.len() / 2) {
        if strangers as f64 <= STRANGERS * (leaving.len() - turn) as f64 {
            break;
        }
        strangers -= usize::from(!is_known);
        first = place + 1;
    }
    first
}

/// The lifts of one twin.
fn play(
    terminal: &Terminal,
    news: &[News],
    strategy: Strategy,
    budget: &Budget,
    progress: &(dyn Fn(usize) + Sync),
) -> Result<Heard, Failure> {
    let mut terminal = terminal.clone();
    terminal.blocks.values_mut().for_each(|block| block.record.strategy = strategy);
    let mut twin = Twin::of(terminal, Past::default())?;
    let mut all = Heard::default();
    for batch in news.chunks(BATCH) {
        let heard = twin.hear(batch.iter().cloned(), budget);
        all.lifts.extend(heard.lifts);
        all.played.extend(heard.played);
        all.failures.extend(heard.failures);
        progress(batch.iter().filter(|one| one.at().is_some()).count());
    }
    all.lifts.sort_by_key(|one| one.at);
    Ok(all)
}

fn lifts_in(news: &[News]) -> impl Iterator<Item = &Lifted> {
    news.iter().filter_map(|one| if let News::Lift(lift) = one { Some(&lift.lifted) } else { None })
}

impl<'a> TwinTrial<'a> {
    pub fn new(trial: &'a Trial, mut log: MoveLog) -> Result<Self, Invalid> {
        let place_of = |at| log.moves.partition_point(|one| one.at < at);
        let end = trial.selection.before.map_or(log.moves.len(), place_of);
        let known = if log.has_slots { known_from(&log.moves) } else { 0 };
        let first = trial.selection.from.map_or(known, place_of);
        if first >= end {
            return Err(Invalid("the log has no move to play in that period; widen --from and --to".into()));
        }
        let is_sample = !trial.is_whole && end - first > MOST_MOVES;
        let spare = if is_sample { end - first - MOST_MOVES } else { 0 };
        let played = first + spare / 2..end - spare.div_ceil(2);
        let costs = trial.crane.rates();
        let blocks = match log.has_slots {
            true => ground::from_slots(&mut log.moves, costs),
            false => ground::for_peak(&log.moves[played.clone()], trial.block.as_ref(), trial.blocks, costs),
        };
        if blocks.is_empty() {
            return Err(Invalid("none of the log's slots fits a block; check its positions".into()));
        }
        Ok(Self { trial, log, blocks, played, is_sample })
    }

    /// About what `progress` will be told in all.
    pub fn work(&self) -> usize {
        if self.log.has_slots { self.played.end + self.played.len() } else { 2 * self.played.len() }
    }

    pub fn effort(&self) -> f64 {
        effort_for(self.log.moves[self.played.clone()].iter().filter(|one| one.kind.brings_in()).count())
    }

    pub fn run(
        &self,
        strategy: Strategy,
        effort: f64,
        rate: Option<f64>,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<TwinFindings, Invalid> {
        let schedule = Schedule::of(&self.log, self.played.start, self.trial)?;
        let budget = &Budget { effort, ..Budget::FULL };
        self.compare(&schedule, strategy, budget, rate, progress).map_err(|failure| Invalid(failure.detail))
    }

    fn compare(
        &self,
        schedule: &Schedule,
        strategy: Strategy,
        budget: &Budget,
        rate: Option<f64>,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<TwinFindings, Failure> {
        let mut telling = Telling::new(&self.log, schedule, &self.blocks)?;
        telling.terminal.imports.time_zone = self.trial.time_zone;
        let first = self.played.start;
        for start in (0..first).step_by(BATCH).filter(|_| self.log.has_slots) {
            telling.tell(start..first.min(start + BATCH))?;
            progress(BATCH.min(first - start));
        }
        let yard = telling.terminal.clone();
        let mut news = vec![News::Visits(telling.visits.clone())];
        news.extend(telling.catch_up(first));
        news.extend(telling.tell(self.played.clone())?);
        progress(if self.log.has_slots { self.played.len() } else { 0 });

        let rival = || (!self.log.has_slots).then(|| play(&yard, &news, PRACTICE, budget, progress)).transpose();
        let (own, rival) = rayon::join(|| play(&yard, &news, strategy, budget, progress), rival);
        let own = own?;
        let rival = rival?;
        let mut ledger = Ledger::new(
            self.trial.time_zone,
            self.blocks.iter().map(|(id, block)| (id.clone(), block.costs)).collect(),
        );
        let played: HashSet<_> = own.played.iter().collect();
        let real = match &rival {
            Some(rival) => Vec::from_iter(rival.lifts.iter().map(|one| Lifted { is_played: true, ..one.clone() })),
            None => lifts_in(&news).map(|one| Lifted { is_played: played.contains(&one.id), ..one.clone() }).collect(),
        };
        let at_first: u32 = yard.blocks.values().map(|block| block.record.summary.used_teu).sum();
        let terms = ReportTerms {
            rate,
            used_teu: i64::from(at_first) + real.iter().map(Lifted::teu_gained).sum::<i64>(),
            capacity_teu: yard.blocks.values().map(|block| i64::from(block.record.summary.capacity_teu)).sum(),
        };
        real.into_iter().for_each(|one| ledger.add(Side::Actual, one));
        own.lifts.iter().for_each(|one| ledger.add(Side::Twin, one.clone()));

        let mut assumptions = self.assumptions();
        let passed_over = own.failures.iter().chain(rival.iter().flat_map(|rival| &rival.failures));
        let troubles = [
            ("Moves that could not be followed", telling.refused),
            ("News that a twin passed over", passed_over.map(|one| one.detail.clone()).collect()),
        ];
        for (what, whys) in troubles {
            assumptions.extend(whys.first().map(|why| format!("{what}: {}. For example, {why}.", whys.len())));
        }
        let moves = &self.log.moves[self.played.clone()];
        Ok(TwinFindings {
            report: ledger.report(terms),
            file: self.trial.file.clone(),
            rival: if self.log.has_slots { Rival::Terminal } else { Rival::Practice },
            strategy,
            effort: budget.effort,
            moves: self.log.moves.len(),
            moves_reported: moves.len(),
            is_sample: self.is_sample,
            logged_relocations: moves.iter().filter(|one| one.kind == LiftKind::Relocate).count(),
            worth: self.worth(&news, budget),
            assumptions,
            reading: self.log.reading.clone(),
        })
    }

    /// On the first imports that came and left.
    fn worth(&self, news: &[News], budget: &Budget) -> Option<Worth> {
        let mut stays = Vec::from_iter(lifts_in(news).filter_map(|one| one.stay.clone()));
        stays.sort_by_key(|stay| stay.visit.discharged_at);
        stays.truncate(MOST_STAYS);
        let model = self.blocks.values().max_by_key(|block| block.bays * block.rows * block.tiers)?;
        (!stays.is_empty()).then(|| Worth::of(&stays, model, budget))
    }

    fn assumptions(&self) -> Vec<String> {
        let blocks = counted(self.blocks.len(), "block", "blocks");
        let Rates { rehandle_s, bay_s, start_s, .. } = self.trial.crane.rates();
        let mut lines = vec![
            match self.log.has_slots {
                true => format!("The yard has the log's {blocks}, each just large enough for its positions and with one crane. stackplan may use them all, and keeps one length in a pair of bays."),
                false => format!("The log gives no slots, so the yard is {blocks}, each with one crane. It starts empty, so a box that came before the first move played is left out."),
            },
            format!("A lift takes {rehandle_s} s, and a crane travels a bay in {bay_s} s and takes {start_s} s to start and stop."),
            "Each voyage's counts by port, size and weight class are known from its first box, and each ship's discharge list \
             from its first discharge. Both are taken from the log, so they are more exact than real ones."
                .into(),
            "Nothing is known of a truck before it comes, and stackplan does no restacking. A slot on a ship takes any box of the \
             port, length and weight class that it really got."
                .into(),
        ];
        let earlier = counted(self.played.start, "move only builds", "moves only build");
        lines.extend(
            (self.log.has_slots && self.played.start > 0)
                .then(|| format!("The first {earlier} the stacks that both yards start from.")),
        );
        let is_hourly = self.log.is_hourly && !self.log.has_slots;
        lines.extend(is_hourly.then(|| {
            "The log's times are cut to the hour, so each box was given a time at random within its hour.".into()
        }));
        let has_imports = self.log.moves.iter().any(|one| one.is_import || one.kind == LiftKind::Deliver);
        lines.extend((!has_imports).then(|| "No imports are played, so the exports have their ground too. --include imports plays those that the log has.".into()));
        lines.extend(reading::doubts(&self.log.reading));
        lines
    }
}
