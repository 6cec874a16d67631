//! A block's size, costs and special places.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{Bay, BayNumbers, Cargo, ImoClass, Invalid, Length, Rates, Row, Slot, Spot};

/// How far apart two IMO classes must stand.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Segregation {
    /// The two classes. One with no division stands for all its divisions.
    #[schema(value_type = Vec<String>, min_items = 2, max_items = 2, example = json!(["3", "5.1"]))]
    pub classes: [ImoClass; 2],
    /// 0 lets them share a bay, 1 keeps them in different bays, 2 leaves a bay between them, and so on.
    pub apart_bays: u16,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct IdleTime {
    /// The hour of the day at which it begins, in the terminal's time zone.
    #[schema(maximum = 23)]
    pub hour: u16,
    #[schema(maximum = 86400)]
    pub budget_s: u32,
}

/// `bays` × `rows` stacks, each up to `tiers` high, worked by gantry cranes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Block {
    /// Its length, in 20 ft positions.
    #[schema(minimum = 1, maximum = 200)]
    pub bays: u16,
    #[schema(minimum = 1, maximum = 16)]
    pub rows: u16,
    #[schema(minimum = 1, maximum = 10)]
    pub tiers: u16,
    #[serde(default)]
    pub costs: Rates,
    /// The bays with plugs. If absent, reefers go anywhere, with a warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reefer_bays: Option<Vec<Bay>>,
    /// The highest tier with a plug. If absent, every tier has one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reefer_tiers: Option<u16>,
    /// The bays for dangerous goods. If absent, they go anywhere, with a warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dangerous_bays: Option<Vec<Bay>>,
    /// The bays with room for 45 ft boxes. If absent, they go anywhere, with a warning.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub overhang_bays: Option<Vec<Bay>>,
    /// Distances between IMO classes. Two different classes that it does not list stand in different bays.
    #[serde(default)]
    pub segregation: Vec<Segregation>,
    #[serde(default)]
    pub closed_bays: Vec<Bay>,
    #[serde(default)]
    pub closed_stacks: Vec<Spot>,
    /// Slots kept free in each bay for digging. Only relocations use them.
    #[serde(default)]
    pub digging_slots: u16,
    /// Whether each pair of bays, an odd one and the next, holds only short boxes or only long ones.
    #[serde(default)]
    pub one_length_per_bay: bool,
    #[serde(default)]
    pub bay_numbers: BayNumbers,
    /// Whether a move changes the state only when the crane confirms its job.
    #[serde(default)]
    pub confirm_jobs: bool,
    /// Whether it has one crane with no name. It has the named cranes that are in it too, or only those.
    #[serde(default = "yes")]
    #[schema(default = true)]
    pub own_crane: bool,
    /// The least difference between two of its cranes' bays.
    #[serde(default = "usual_gap")]
    #[schema(default = 4, minimum = 1, maximum = 200)]
    pub crane_gap_bays: u16,
    /// If false, it is given no more boxes. Those in it can still leave.
    #[serde(default = "yes")]
    #[schema(default = true)]
    pub receiving: bool,
    /// Another system is in charge of it, so stackplan gives no slots and orders no moves there. Moves can be followed in
    /// any block.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub following: bool,
    /// When its crane is free each day. The twin restacks the block's imports then.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub idle_time: Option<IdleTime>,
    /// How a slot's `label` is written, from `{block}`, `{bay}`, `{row}`, `{row_letter}` and `{tier}`.
    /// The default is `{block}-{bay}-{row}-{tier}`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub notation: Option<String>,
}

fn yes() -> bool {
    true
}

/// Two 40 ft boxes, end to end.
fn usual_gap() -> u16 {
    4
}

/// A kind of special bay.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Zone {
    Reefer,
    Dangerous,
    Overhang,
}

impl Zone {
    pub const ALL: [Zone; 3] = [Zone::Reefer, Zone::Dangerous, Zone::Overhang];

    pub fn is_needed_by(self, cargo: Cargo) -> bool {
        match self {
            Zone::Reefer => cargo.reefer,
            Zone::Dangerous => cargo.imo_class.is_some(),
            Zone::Overhang => cargo.length == Length::FortyFive,
        }
    }

    pub fn name(self) -> &'static str {
        ["reefer bays", "dangerous goods bays", "45 ft bays"][self as usize]
    }

    /// The block's field that lists such bays.
    pub fn field(self) -> &'static str {
        ["reefer_bays", "dangerous_bays", "overhang_bays"][self as usize]
    }
}

fn letter(row: Row) -> String {
    char::from(b'A' + (row.0.saturating_sub(1) % 26) as u8).into()
}

impl Block {
    pub const MOST_BAYS: u16 = 200;
    pub const MOST_ROWS: u16 = 16;
    pub const MOST_TIERS: u16 = 10;
    const MOST_SEGREGATION_RULES: usize = 400;
    const LONGEST_NOTATION: usize = 64;
    /// An hour, which is far beyond any crane.
    const DEAREST_S: f64 = 3600.0;
    const DAY_S: f64 = 86_400.0;

    const HEAVIEST_WEIGHT: f64 = 10_000.0;

    /// A block with default costs and no special places.
    pub fn plain(bays: u16, rows: u16, tiers: u16) -> Self {
        Self {
            bays,
            rows,
            tiers,
            costs: Rates::default(),
            reefer_bays: None,
            reefer_tiers: None,
            dangerous_bays: None,
            overhang_bays: None,
            segregation: Vec::new(),
            closed_bays: Vec::new(),
            closed_stacks: Vec::new(),
            digging_slots: 0,
            one_length_per_bay: false,
            bay_numbers: BayNumbers::Plain,
            confirm_jobs: false,
            own_crane: true,
            crane_gap_bays: usual_gap(),
            receiving: true,
            following: false,
            idle_time: None,
            notation: None,
        }
    }

    /// Whether stackplan may send boxes to it.
    pub fn is_live(&self) -> bool {
        self.receiving && !self.following
    }

    /// The zone's bays, or `None` where the block does not restrict such boxes.
    pub fn zone(&self, zone: Zone) -> Option<&[Bay]> {
        [&self.reefer_bays, &self.dangerous_bays, &self.overhang_bays][zone as usize].as_deref()
    }

    pub fn is_special(&self, bay: Bay) -> bool {
        Zone::ALL.into_iter().filter_map(|zone| self.zone(zone)).any(|bays| bays.contains(&bay))
    }

    pub fn needs_special_bay(&self, cargo: Cargo) -> bool {
        Zone::ALL.into_iter().any(|zone| zone.is_needed_by(cargo) && self.zone(zone).is_some())
    }

    pub fn contains(&self, spot: Spot) -> bool {
        (1..=self.bays).contains(&spot.bay.0) && (1..=self.rows).contains(&spot.row.0)
    }

    /// The least distance in bays between boxes of these classes.
    pub fn apart_bays(&self, one: ImoClass, other: ImoClass) -> u16 {
        let applies =
            |[a, b]: [ImoClass; 2]| (a.overlaps(one) && b.overlaps(other)) || (a.overlaps(other) && b.overlaps(one));
        let listed = self.segregation.iter().filter(|rule| applies(rule.classes)).map(|rule| rule.apart_bays);
        listed.max().unwrap_or(u16::from(one != other))
    }

    /// The slot's address as a driver reads it.
    pub fn label(&self, name: &str, slot: Slot, length: Length) -> String {
        (self.notation.as_deref().unwrap_or("{block}-{bay}-{row}-{tier}"))
            .replace("{bay}", &format!("{:02}", self.bay_numbers.number(slot.bay, length)))
            .replace("{row}", &format!("{:02}", slot.row))
            .replace("{row_letter}", &letter(slot.row))
            .replace("{tier}", &slot.tier.to_string())
            .replace("{block}", name)
    }

    /// A stack's bay and row, as the block's labels name them.
    pub fn stack_names(&self, bay: Bay, row: Row, length: Length) -> [String; 2] {
        let is_lettered = self.notation.as_ref().is_some_and(|notation| notation.contains("{row_letter}"));
        [self.bay_numbers.number(bay, length).to_string(), if is_lettered { letter(row) } else { row.to_string() }]
    }

    pub fn last_bay_name(&self) -> u16 {
        self.bay_numbers.number(Bay(self.bays), Length::Twenty)
    }

    /// A slot in a sentence, as the block's labels name it.
    pub fn place(&self, slot: Slot, length: Length) -> String {
        let [bay, row] = self.stack_names(slot.bay, slot.row, length);
        format!("bay {bay}, row {row}, tier {}", slot.tier)
    }

    /// Checks every field, and names the first one at fault.
    pub fn check(&self) -> Result<(), (&'static str, Invalid)> {
        let require = |holds: bool, field, remedy: String| if holds { Ok(()) } else { Err((field, Invalid(remedy))) };
        let within = |field, name: &str, value: f64, least: f64, most: f64| {
            // This form keeps a huge number short.
            let shown = format!("{value:?}").trim_end_matches(".0").to_owned();
            require((least..=most).contains(&value), field, format!("{name} is {shown}; give {least} to {most}"))
        };
        within("bays", "the number of bays", self.bays.into(), 1.0, Self::MOST_BAYS.into())?;
        within("rows", "the number of rows", self.rows.into(), 1.0, Self::MOST_ROWS.into())?;
        within("tiers", "the number of tiers", self.tiers.into(), 1.0, Self::MOST_TIERS.into())?;
        within("crane_gap_bays", "the gap between cranes", self.crane_gap_bays.into(), 1.0, Self::MOST_BAYS.into())?;
        let plugged = self.reefer_tiers.unwrap_or(1).into();
        within("reefer_tiers", "the highest tier with a plug", plugged, 1.0, self.tiers.into())?;
        let most_kept = (self.rows * self.tiers - 1).into();
        within("digging_slots", "the number of slots kept for digging", self.digging_slots.into(), 0.0, most_kept)?;
        let Rates { rehandle_s, bay_s, start_s, row_s, loading_weight, idle_weight, .. } = self.costs;
        within("costs.rehandle_s", "the time for a lift", rehandle_s, 0.0, Self::DEAREST_S)?;
        within("costs.bay_s", "the time for a bay", bay_s, 0.0, Self::DEAREST_S)?;
        within("costs.start_s", "the time to start and stop", start_s, 0.0, Self::DEAREST_S)?;
        within("costs.row_s", "the time for a row", row_s, 0.0, Self::DEAREST_S)?;
        within("costs.idle_weight", "the weight of idle time", idle_weight, 0.0, Self::HEAVIEST_WEIGHT)?;
        within("costs.loading_weight", "the weight of loading time", loading_weight, 0.0, Self::HEAVIEST_WEIGHT)?;
        if let Some(IdleTime { hour, budget_s }) = self.idle_time {
            within("idle_time.hour", "the hour", hour.into(), 0.0, 23.0)?;
            within("idle_time.budget_s", "the idle time", budget_s.into(), 0.0, Self::DAY_S)?;
        }

        let last = self.last_bay_name();
        let zones = Zone::ALL.map(|zone| (zone.field(), zone.name(), self.zone(zone).unwrap_or_default()));
        for (field, name, bays) in zones.into_iter().chain([("closed_bays", "closed bays", &self.closed_bays[..])]) {
            let fits = bays.len() <= self.bays.into() && bays.iter().all(|bay| (1..=self.bays).contains(&bay.0));
            require(
                fits,
                field,
                format!("the {name} must lie in the block, whose last is named {last}; list each once"),
            )?;
        }
        let stacks = &self.closed_stacks;
        let fits = stacks.len() <= (self.bays * self.rows).into() && stacks.iter().all(|&spot| self.contains(spot));
        require(fits, "closed_stacks", "the closed stacks must lie in the block; list each once".into())?;
        let most = Self::MOST_SEGREGATION_RULES;
        require(
            self.segregation.len() <= most,
            "segregation",
            format!("there are over {most} pairs of classes; give fewer"),
        )?;

        let names_slot = |text: &str| {
            text.len() <= Self::LONGEST_NOTATION
                && !text.contains(char::is_control)
                && text.contains("{bay}")
                && text.contains("{tier}")
                && (text.contains("{row}") || text.contains("{row_letter}"))
        };
        let remedy = format!(
            "notation needs {{bay}}, {{row}} or {{row_letter}}, and {{tier}}, in at most {} characters",
            Self::LONGEST_NOTATION
        );
        require(self.notation.as_deref().is_none_or(names_slot), "notation", remedy)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stack_is_named_as_on_the_labels() {
        let (plain, notation) = (Block::plain(4, 3, 2), Some("{bay}{row_letter}{tier}".into()));
        let own = Block { bay_numbers: BayNumbers::OddEven, notation, ..plain.clone() };

        assert_eq!(plain.stack_names(Bay(3), Row(2), Length::Forty), ["3", "2"]);
        assert_eq!(own.stack_names(Bay(3), Row(2), Length::Forty), ["6", "B"]);
    }
}
