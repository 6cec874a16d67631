//! A model of one block, written apart from the planner. It knows the rules from the manual alone.

use std::collections::BTreeMap;

use serde_json::Value;

pub type Stack = (u64, u64);

#[derive(Debug, Clone, PartialEq)]
pub struct Item {
    pub number: String,
    pub feet: u64,
    pub reefer: bool,
    pub class: Option<String>,
    pub out_of_gauge: bool,
}

impl Item {
    /// From anything in the API that describes a box.
    pub fn of(number: &str, facts: &Value) -> Self {
        Self {
            number: number.to_owned(),
            feet: facts["length_ft"].as_u64().unwrap(),
            reefer: facts["reefer"] == true,
            class: facts["imo_class"].as_str().map(str::to_owned),
            out_of_gauge: facts["out_of_gauge"] == true,
        }
    }

    fn bays(&self, bay: u64) -> Vec<u64> {
        if self.feet > 20 { vec![bay, bay + 1] } else { vec![bay] }
    }
}

/// Which rules bind a box that is set down.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Rules {
    Physical,
    Digging,
    Receiving,
}

#[derive(Clone, Default)]
pub struct Auditor {
    /// The block, as it was put.
    pub layout: Value,
    stacks: BTreeMap<Stack, Vec<Item>>,
    /// The bays that its crane stands beyond the first.
    crane: u64,
}

pub fn stack_of(slot: &Value) -> Stack {
    (slot["bay"].as_u64().unwrap(), slot["row"].as_u64().unwrap())
}

impl Auditor {
    fn size(&self, field: &str) -> u64 {
        self.layout[field].as_u64().unwrap()
    }

    fn lists(&self, field: &str, bay: u64) -> bool {
        self.layout[field].as_array().unwrap().contains(&bay.into())
    }

    fn is_closed(&self, (bay, row): Stack) -> bool {
        let closed_stacks = self.layout["closed_stacks"].as_array().unwrap();
        self.lists("closed_bays", bay) || closed_stacks.iter().any(|closed| stack_of(closed) == (bay, row))
    }

    pub fn stacks(&self) -> Vec<Stack> {
        (1..=self.size("bays")).flat_map(|bay| (1..=self.size("rows")).map(move |row| (bay, row))).collect()
    }

    fn boxes(&self) -> impl Iterator<Item = (Stack, &Item)> {
        self.stacks.iter().flat_map(|(&stack, items)| items.iter().map(move |item| (stack, item)))
    }

    /// Whether every box still has open ground under it.
    pub fn is_sound(&self) -> bool {
        let is_ground = |bay, row| bay <= self.size("bays") && !self.is_closed((bay, row));
        self.boxes().all(|((bay, row), item)| item.bays(bay).into_iter().all(|bay| is_ground(bay, row)))
    }

    fn free_slots(&self, bay: u64) -> u64 {
        let open = (1..=self.size("rows")).filter(|&row| !self.is_closed((bay, row))).count() as u64;
        open * self.size("tiers") - self.boxes().filter(|((at, _), item)| item.bays(*at).contains(&bay)).count() as u64
    }

    fn is_too_near(&self, class: &str, bays: &[u64]) -> bool {
        let rule = &self.layout["segregation"][0];
        self.boxes().any(|((at, _), other)| {
            let Some(theirs) = other.class.as_deref() else { return false };
            let is_listed =
                [[class, theirs], [theirs, class]].iter().any(|pair| rule["classes"] == Value::from(pair.to_vec()));
            let apart = if is_listed { rule["apart_bays"].as_u64().unwrap() } else { u64::from(class != theirs) };
            other.bays(at).iter().any(|a| bays.iter().any(|b| a.abs_diff(*b) < apart))
        })
    }

    /// The highest box over one bay of a row, with its tier and its own bay.
    fn top(&self, bay: u64, row: u64) -> Option<(usize, u64, &Item)> {
        let over = |at: u64| {
            let items = self.stacks.get(&(at, row))?;
            Some((items.len(), at, items.last().filter(|item| item.bays(at).contains(&bay))?))
        };
        over(bay - 1).or(over(bay))
    }

    /// Whether a long box rests on the stack of this 20 ft box, and on the one beside it.
    pub fn is_bridged(&self, number: &str) -> bool {
        let short = self.boxes().find(|(_, item)| item.number == number && item.feet == 20);
        short.and_then(|((bay, row), _)| self.top(bay, row)).is_some_and(|(.., top)| top.feet > 20)
    }

    pub fn objection(&self, item: &Item, (bay, row): Stack, rules: Rules) -> Option<&'static str> {
        let (below, bays) = (self.stacks.get(&(bay, row)).map_or(&[][..], Vec::as_slice), item.bays(bay));
        let tops: Vec<_> = bays.iter().map(|&under| self.top(under, row)).collect();
        let bears = |top: &Option<(usize, u64, &Item)>| match *top {
            Some((tier, at, other)) => tier == below.len() && (other.feet == 20 || (item.feet > 20 && at == bay)),
            None => true,
        };
        let is_level = tops.iter().all(|top| top.is_some() != below.is_empty());
        let is_other_length = |((at, _), other): (Stack, &Item)| {
            other.bays(at).iter().any(|at| at.div_ceil(2) == bay.div_ceil(2)) && (other.feet > 20) != (item.feet > 20)
        };
        let outside = |field: &str| bays.iter().any(|&bay| !self.lists(field, bay));
        let ruled = rules >= Rules::Digging;
        let faults = [
            ("outside the block", bays.iter().any(|&bay| bay > self.size("bays")) || row > self.size("rows")),
            ("on an even bay", ruled && item.feet > 20 && bay % 2 == 0),
            ("closed", bays.iter().any(|&bay| self.is_closed((bay, row)))),
            ("too high", below.len() as u64 == self.size("tiers")),
            ("mixed lengths", ruled && below.iter().any(|other| other.feet != item.feet)),
            ("on out of gauge", tops.iter().flatten().any(|(.., other)| other.out_of_gauge)),
            ("nothing to rest on", !is_level || !tops.iter().all(bears)),
            (
                "no plug",
                ruled && item.reefer && (outside("reefer_bays") || below.len() as u64 >= self.size("reefer_tiers")),
            ),
            (
                "two lengths in a pair",
                ruled && self.layout["one_length_per_bay"] == true && self.boxes().any(is_other_length),
            ),
            ("no overhang", ruled && item.feet == 45 && outside("overhang_bays")),
            (
                "dangerous",
                ruled
                    && item
                        .class
                        .as_deref()
                        .is_some_and(|class| outside("dangerous_bays") || self.is_too_near(class, &bays)),
            ),
        ];
        let digging =
            || rules == Rules::Receiving && bays.iter().any(|&bay| self.free_slots(bay) <= self.size("digging_slots"));
        faults
            .into_iter()
            .find(|&(_, is_broken)| is_broken)
            .map(|(name, _)| name)
            .or_else(|| digging().then_some("digging slot"))
    }

    #[track_caller]
    pub fn put(&mut self, item: Item, slot: &Value, rules: Rules) {
        assert_eq!(self.objection(&item, stack_of(slot), rules), None, "{item:?} at {slot}");
        let stack = self.stacks.entry(stack_of(slot)).or_default();
        stack.push(item);
        assert_eq!(slot["tier"], stack.len(), "{slot} floats or is taken");
    }

    /// Takes the crane to a slot, and gives the bays travelled.
    pub fn drive(&mut self, slot: &Value) -> u64 {
        let bay = stack_of(slot).0 - 1;
        std::mem::replace(&mut self.crane, bay).abs_diff(bay)
    }

    /// A shorter block pushes its crane in.
    pub fn resize(&mut self, bays: u64) {
        (self.layout["bays"], self.crane) = (bays.into(), self.crane.min(bays - 1));
    }

    /// Removes a box wherever it is in its stack. Also says whether it was on top.
    pub fn strike(&mut self, number: &str) -> (Item, bool) {
        assert!(!self.is_bridged(number), "{number} is under a long box");
        let stack =
            self.stacks.values_mut().find(|items| items.iter().any(|item| item.number == number)).expect(number);
        let place = stack.iter().position(|item| item.number == number).unwrap();
        (stack.remove(place), place == stack.len())
    }

    /// Checks that the state is this model, and that the plan could be carried out on it in the order given.
    pub fn audit(&self, state: &[Value], plan: &[Value]) {
        let mut stated = Auditor { layout: self.layout.clone(), ..Auditor::default() };
        let mut from_the_ground = Vec::from_iter(state);
        from_the_ground.sort_by_key(|slot| slot["tier"].as_u64());
        for slot in from_the_ground {
            stated.put(Item::of(slot["container"].as_str().unwrap(), slot), slot, Rules::Physical);
        }
        assert!(stated.boxes().eq(self.boxes()), "the state is not what the answers said");
        plan.iter().for_each(|slot| stated.put(Item::of("planned", slot), slot, Rules::Receiving));
    }
}

/// The boxes that stand above one that loads before them, and the pairs in the wrong order. The greater `priority` loads
/// first.
pub fn disorder<'a, P: Ord>(slots: impl Iterator<Item = &'a Value>, priority: impl Fn(&Value) -> P) -> [u64; 2] {
    let (mut stacks, mut blocking, mut pairs) = (BTreeMap::<Stack, Vec<P>>::new(), 0, 0);
    let mut slots = Vec::from_iter(slots);
    slots.sort_by_key(|slot| slot["tier"].as_u64());
    for slot in slots {
        let (bay, row) = stack_of(slot);
        let own = priority(slot);
        let under = Item::of("", slot).bays(bay).into_iter().filter_map(|bay| stacks.get(&(bay, row)));
        let buried = under.flatten().filter(|&other| *other > own).count() as u64;
        (blocking, pairs) = (blocking + buried.min(1), pairs + buried);
        stacks.entry((bay, row)).or_default().push(own);
    }
    [blocking, pairs]
}
