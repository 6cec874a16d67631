//! A period's figures, and what they come to in words.

use chrono::NaiveDate;
use serde::Serialize;
use utoipa::ToSchema;

use crate::simulate::Estimate;
use crate::yard::{Time, counted};

const SECONDS_AN_HOUR: f64 = 3600.0;
/// With fewer days or lifts, chance would pass for a result.
const FEWEST_DAYS: usize = 3;
const FEWEST_LIFTS: u32 = 200;

/// What the cranes did.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, ToSchema)]
pub struct Work {
    /// Those that came in, and those that left.
    pub boxes: u32,
    pub boxes_out: u32,
    pub relocations: u32,
    /// Travel and relocations, in plain seconds.
    pub avoidable_s: f64,
    /// With the lifts that every box needs.
    pub crane_s: f64,
}

/// One flow, day, block or call, in both yards.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
#[schema(as = ReportPart)]
pub struct Part {
    pub name: String,
    pub actual: Work,
    pub stackplan: Work,
}

/// Relocations, by what they were for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, ToSchema)]
pub struct Causes {
    /// They freed a box that a truck or a ship took within two hours.
    pub pickups: u32,
    pub loading: u32,
    /// Restacks, and all others.
    pub housekeeping: u32,
}

/// A day in the real yard, in the terminal's time zone.
#[derive(Debug, Clone, Default, Serialize, ToSchema)]
pub struct Day {
    #[schema(value_type = String, format = Date)]
    pub date: NaiveDate,
    pub received: u32,
    pub discharged: u32,
    pub loaded: u32,
    pub delivered: u32,
    pub relocations: Causes,
    /// The trucks whose wait for the crane is known, and their mean and longest.
    pub timed_trucks: u32,
    pub mean_wait_s: Option<f64>,
    pub longest_wait_s: Option<f64>,
    /// The share of the yard's slots that was taken at its end, counted back from today's.
    pub fill: Option<f64>,
}

/// What stackplan would have spared. Where it does worse, the figures are negative.
#[derive(Debug, Clone, Copy, Serialize, ToSchema)]
pub struct Saving {
    pub relocations: i64,
    pub crane_hours: f64,
    /// Half of the 95% interval of that, from how it varies by day.
    pub margin_hours: Option<f64>,
    /// Of all crane time, with the lifts that every box needs.
    pub share: f64,
    /// Given a rate.
    pub money: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Saves,
    DoesWorse,
    /// The difference is within its margin.
    NoDifference,
    TooEarlyToTell,
    /// The twin has played no move of the period.
    NotCompared,
}

/// What the terminal did, and what stackplan would have done.
#[derive(Debug, Clone, Serialize, ToSchema)]
pub struct PilotReport {
    /// The times of its first move and its last.
    #[schema(value_type = Option<String>, format = DateTime)]
    pub first_at: Option<Time>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub last_at: Option<Time>,
    pub actual: Work,
    /// A move that the twin has not played counts as it really was.
    pub stackplan: Work,
    pub saved: Saving,
    /// The lifts into the yard and out of it that the twin has played, and those that it has not.
    pub played: u32,
    pub unplayed: u32,
    pub verdict: Verdict,
    /// The result in sentences, the verdict first.
    pub findings: Vec<String>,
    pub by_flow: Vec<Part>,
    pub by_day: Vec<Part>,
    /// Each yard's own work there. The twin may have put other boxes in it.
    pub by_block: Vec<Part>,
    pub by_call: Vec<Part>,
    pub days: Vec<Day>,
}

/// What a report needs besides the lifts.
#[derive(Debug, Clone, Copy, Default)]
pub struct ReportTerms {
    /// What an hour of a yard crane costs.
    pub rate: Option<f64>,
    /// The 20 ft slots that were taken at the period's end, and all that there are.
    pub used_teu: i64,
    pub capacity_teu: i64,
}

impl std::ops::AddAssign for Work {
    fn add_assign(&mut self, other: Self) {
        self.boxes += other.boxes;
        self.boxes_out += other.boxes_out;
        self.relocations += other.relocations;
        self.avoidable_s += other.avoidable_s;
        self.crane_s += other.crane_s;
    }
}

impl Part {
    fn saved_hours(&self) -> f64 {
        (self.actual.avoidable_s - self.stackplan.avoidable_s) / SECONDS_AN_HOUR
    }
}

impl Saving {
    pub(super) fn of(whole: &Part, by_day: &[Part], rate: Option<f64>) -> Self {
        let crane_hours = whole.saved_hours();
        let daily = Estimate::of(&Vec::from_iter(by_day.iter().map(Part::saved_hours)));
        Self {
            relocations: i64::from(whole.actual.relocations) - i64::from(whole.stackplan.relocations),
            crane_hours,
            margin_hours: daily.and_then(|daily| daily.margin).map(|margin| margin * by_day.len() as f64),
            share: crane_hours * SECONDS_AN_HOUR / whole.actual.crane_s.max(1.0),
            money: rate.map(|rate| rate * crane_hours),
        }
    }
}

impl Verdict {
    pub(super) fn of(saved: &Saving, played: u32, days: usize) -> Self {
        match saved.crane_hours {
            _ if played == 0 => Self::NotCompared,
            _ if played < FEWEST_LIFTS || days < FEWEST_DAYS => Self::TooEarlyToTell,
            hours if hours.abs() <= saved.margin_hours.unwrap_or(0.0) => Self::NoDifference,
            hours if hours > 0.0 => Self::Saves,
            _ => Self::DoesWorse,
        }
    }
}

impl PilotReport {
    fn headline(&self) -> String {
        let Saving { relocations, crane_hours, margin_hours, share, .. } = self.saved;
        let margin = margin_hours.map(|margin| format!(" ± {margin:.1}")).unwrap_or_default();
        let more_or_less = if crane_hours < 0.0 { "more" } else { "less" };
        let hours = format!("{:.1}{margin} crane hours {more_or_less}", crane_hours.abs());
        let share = format!("{:.1}% of all yard crane time", 100.0 * share.abs());
        let rehandles = counted(relocations.unsigned_abs(), "rehandle", "rehandles");
        let rehandles = match relocations {
            ..0 => format!("{rehandles} more"),
            0 => "as many rehandles".into(),
            1.. => format!("{rehandles} fewer"),
        };
        match self.verdict {
            Verdict::NotCompared => {
                "The twin has played no move of this period, so there is nothing to compare.".into()
            }
            Verdict::TooEarlyToTell => format!(
                "The sample is too small to tell: that takes {FEWEST_DAYS} days and {FEWEST_LIFTS} lifts. So far stackplan \
                 would have taken {hours}, with {rehandles}."
            ),
            Verdict::NoDifference => {
                format!("No difference can be told from chance: stackplan would have taken {hours}, with {rehandles}.")
            }
            Verdict::Saves => format!("stackplan would have taken {hours}, which is {share}, with {rehandles}."),
            Verdict::DoesWorse => {
                format!("stackplan does worse: it would have taken {hours}, which is {share}, with {rehandles}.")
            }
        }
    }

    pub(super) fn in_words(&self) -> Vec<String> {
        let mut findings = vec![self.headline()];
        if self.verdict == Verdict::NotCompared {
            return findings;
        }
        let is_worse = |part: &&Part| part.stackplan.avoidable_s > part.actual.avoidable_s + 1.0;
        for flow in self.by_flow.iter().filter(is_worse) {
            let minutes = -60.0 * flow.saved_hours();
            findings.push(format!("On {} stackplan does worse, by {minutes:.0} crane minutes.", flow.name));
        }
        for (parts, one, many) in [(&self.by_day, "day", "days"), (&self.by_call, "call", "calls")] {
            let worse = parts.iter().filter(is_worse).count();
            findings.extend(
                (worse > 0).then(|| format!("It does worse on {worse} of {}.", counted(parts.len(), one, many))),
            );
        }
        findings.extend((self.unplayed > 0).then(|| {
            format!(
                "The twin has not played {}, which count as they really were: a ship is still loading, they came late or \
                 before it began, or it had no room.",
                counted(self.unplayed, "lift", "lifts")
            )
        }));
        findings.push(
            "A box's slot pays off when it leaves, so the boxes that are still here have yet to count in full.".into(),
        );
        findings
    }
}
