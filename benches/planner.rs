//! The planner's time for an arrival and for a first plan, as the call grows.
//!
//! `cargo bench --features bench --bench planner`

use std::sync::Mutex;

use divan::Bencher;
use stackplan::bench::*;

/// Boxes booked in one block, for a call that loads by port. The largest is ten times the usual.
const SIZES: [u32; 3] = [100, 400, 4_000];
/// Boxes and blocks of a ship that loads by stow plan.
const SHIPS: [&str; 5] = ["400/1", "1000/6", "1000/15", "5000/20", "10000/60"];
/// A call's first arrivals are its slowest, since they have the most boxes to plan for.
const ARRIVALS: usize = 20;
/// As low as the service goes under load.
const HURRIED: Budget = Budget { effort: 0.03, ..Budget::FULL };

type Question = Vec<(Situation, Plan, Vec<Incoming>)>;

/// Keeps what it was asked.
#[derive(Default)]
struct Recorder(Mutex<Vec<Question>>);

impl Planner for Recorder {
    fn propose(&self, problem: &Problem, old: Option<&Plan>, budget: &Budget) -> Proposal {
        Strategy::Lookahead.propose(problem, old, budget)
    }

    fn plan_among(&self, inputs: &[BlockInput], budget: &Budget) -> Vec<Plan> {
        Strategy::Lookahead.plan_among(inputs, budget)
    }

    fn receive_among(&self, inputs: &[BlockInput], budget: &Budget) -> Chosen {
        let owned = |input: &BlockInput| (input.situation.clone(), input.plan.clone(), input.boxes.to_vec());
        self.0.lock().unwrap().push(inputs.iter().map(owned).collect());
        Strategy::Lookahead.receive_among(inputs, budget)
    }
}

fn inputs(question: &Question) -> Vec<BlockInput<'_>> {
    question.iter().map(|(situation, plan, boxes)| BlockInput { situation, plan, boxes, backlog_s: 0.0 }).collect()
}

fn first_arrivals(mut case: Case) -> Vec<Question> {
    case.arrivals.truncate(ARRIVALS);
    let recorder = Recorder::default();
    play(&case, &recorder, Objective::Crane, &HURRIED).expect("a generated case can be played");
    recorder.0.into_inner().unwrap()
}

fn by_port(boxes: u32) -> Vec<Question> {
    first_arrivals(Trucks { boxes, ..Trucks::TIDY }.generate(1))
}

fn by_stow_plan(size: &str) -> Vec<Question> {
    let (boxes, blocks) = size.split_once('/').unwrap();
    first_arrivals(Ships::large(boxes.parse().unwrap(), Cut::Blocks(blocks.parse().unwrap()), 0.8).generate("bench", 1))
}

fn answer_in_turn(bencher: Bencher, questions: &[Question], budget: &Budget) {
    let mut turns = questions.iter().cycle();
    bencher.bench_local(|| turns.next().map(|question| Strategy::Lookahead.receive_among(&inputs(question), budget)));
}

fn plan_first(bencher: Bencher, questions: &[Question]) {
    bencher.bench_local(|| Strategy::Lookahead.plan_among(&inputs(&questions[0]), &Budget::FULL));
}

#[divan::bench(args = SHIPS, sample_count = 20, sample_size = 1)]
fn truck(bencher: Bencher, size: &str) {
    answer_in_turn(bencher, &by_stow_plan(size), &Budget::FULL);
}

#[divan::bench(args = SHIPS, sample_count = 20, sample_size = 1)]
fn truck_under_load(bencher: Bencher, size: &str) {
    answer_in_turn(bencher, &by_stow_plan(size), &HURRIED);
}

#[divan::bench(args = SHIPS, sample_count = 1, sample_size = 1)]
fn first_plan(bencher: Bencher, size: &str) {
    plan_first(bencher, &by_stow_plan(size));
}

#[divan::bench(args = SIZES, sample_count = 20, sample_size = 1)]
fn truck_by_port(bencher: Bencher, boxes: u32) {
    answer_in_turn(bencher, &by_port(boxes), &Budget::FULL);
}

#[divan::bench(sample_count = 20, sample_size = 1)]
fn batch_by_port(bencher: Bencher) {
    answer_in_turn(bencher, &first_arrivals(Batches::FOREIGN.generate(1)), &Budget::FULL);
}

#[divan::bench(args = SIZES, sample_count = 1, sample_size = 1)]
fn first_plan_by_port(bencher: Bencher, boxes: u32) {
    plan_first(bencher, &by_port(boxes));
}

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised, where it would take minutes.
    if std::env::args().any(|argument| argument == "--bench") {
        divan::main();
    }
}
