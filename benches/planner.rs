//! The planner's time for an arrival and for a first plan, as the block grows.
//!
//! `cargo bench --features bench --bench planner`

use std::sync::Mutex;

use divan::Bencher;
use stackplan::bench::*;

/// Boxes booked in one block. The largest is ten times the usual.
const SIZES: [u32; 4] = [100, 400, 1_000, 4_000];
/// A call's first arrivals are its slowest, since they have the most boxes to plan for.
const ARRIVALS: usize = 20;
/// As low as the service goes under load.
const HURRIED: Budget = Budget { effort: 0.03, ..Budget::FULL };

type Question = (Situation, Plan, Vec<Incoming>);

/// Keeps what it was asked.
#[derive(Default)]
struct Recorder(Mutex<Vec<Question>>);

impl Planner for Recorder {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        let at_gate = problem.items[..problem.at_gate_count].iter();
        let boxes = at_gate
            .map(|item| Incoming { unit: item.unit, booking: item.source.map(|source| problem.booking(source).id) });
        self.0.lock().unwrap().extend(old.map(|plan| (problem.situation.clone(), plan.clone(), boxes.collect())));
        Strategy::Lookahead.propose(problem, old, budget)
    }
}

fn first_arrivals(mut case: Case) -> Vec<Question> {
    case.arrivals.truncate(ARRIVALS);
    let recorder = Recorder::default();
    play(&case, &recorder, Objective::Crane, &HURRIED).expect("a generated case can be played");
    recorder.0.into_inner().unwrap()
}

fn trucks(boxes: u32) -> Vec<Question> {
    first_arrivals(Trucks { boxes, ..Trucks::TIDY }.generate(1))
}

fn answer_in_turn(bencher: Bencher, questions: &[Question], strategy: Strategy, budget: &Budget) {
    let mut turns = questions.iter().cycle();
    bencher
        .bench_local(|| turns.next().map(|(situation, plan, boxes)| strategy.receive(situation, plan, boxes, budget)));
}

#[divan::bench(args = SIZES, sample_count = 20, sample_size = 1)]
fn truck(bencher: Bencher, boxes: u32) {
    answer_in_turn(bencher, &trucks(boxes), Strategy::Lookahead, &Budget::FULL);
}

#[divan::bench(args = SIZES, sample_count = 20, sample_size = 1)]
fn truck_under_load(bencher: Bencher, boxes: u32) {
    answer_in_turn(bencher, &trucks(boxes), Strategy::Lookahead, &HURRIED);
}

/// The work that every strategy shares: the forecast, settling and the answer.
#[divan::bench(args = SIZES, sample_count = 20, sample_size = 1)]
fn truck_by_best_fit(bencher: Bencher, boxes: u32) {
    answer_in_turn(bencher, &trucks(boxes), Strategy::BestFit, &Budget::FULL);
}

#[divan::bench(sample_count = 20, sample_size = 1)]
fn batch(bencher: Bencher) {
    answer_in_turn(bencher, &first_arrivals(Batches::FOREIGN.generate(1)), Strategy::Lookahead, &Budget::FULL);
}

#[divan::bench(args = SIZES, sample_count = 1, sample_size = 1)]
fn first_plan(bencher: Bencher, boxes: u32) {
    let (situation, ..) = &trucks(boxes)[0];
    bencher.bench_local(|| Strategy::Lookahead.plan(situation, &Budget::FULL));
}

#[divan::bench(sample_count = 1, sample_size = 1)]
fn first_plan_for_batches(bencher: Bencher) {
    let (situation, ..) = &first_arrivals(Batches::FOREIGN.generate(1))[0];
    bencher.bench_local(|| Strategy::Lookahead.plan(situation, &Budget::FULL));
}

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised, where it would take minutes.
    if std::env::args().any(|argument| argument == "--bench") {
        divan::main();
    }
}
