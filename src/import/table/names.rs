//! Matches a header to the fields that it may name.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use super::known::{NAMES, PAPERS};
use crate::import::text::{self, words};
use crate::import::{Field, Layout};

/// How well a header names a field, the weakest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// Not at all: only its cells do.
    Guessed,
    StandIn,
    /// A known name among other words, or one with a slip in it.
    Loose,
    Vague,
    Known,
    /// An alias from the settings.
    Configured,
    /// The sender has said so.
    Chosen,
}

#[derive(Debug, Clone, Copy)]
pub struct Match {
    pub field: Field,
    pub fit: Fit,
    /// Among equal fits, the lower wins.
    pub rank: usize,
}

/// Characters in the longest header. Longer text is a title or a note.
const LONGEST_CHARS: usize = 80;
/// Letters from which a name may have one slip. Shorter ones are a slip away from other words: shipper, shipped.
const FORGIVING_LETTERS: usize = 8;

/// Words that add nothing to a name.
const FILLERS: &str = "no nr nbr num number code name id of the in per kg kgs kgm t mt tne ton tons tonne tonnes lb \
                       lbs ft feet cm pcs y n c utc gmt local lt";
const TIME_FILLERS: &str = "date time datetime at on dd mm yy yyyy hh hhmm";
/// Words that make a name mean something else: a net weight, a port of loading, a cut-off date.
const CONTRARY: &str = "net neto liquido tare cargo payload max min load loading pol origin final transhipment cut cutoff \
                        closing created updated empty pickup seal package packages teu teus remaining open place \
                        address inbound ib import previous old 净重 皮重 装货";
const TOTAL: &str = "total totale totaal tot ttl gesamt";
/// Words that make a name such as `booking` the owner of some other fact.
const OTHER_FACTS: &str = "date time status type ref reference order po office agent party contact email mail phone \
                           tel remark remarks note notes comment country city qty quantity count weight size eta etd";

/// Words, and starts of words, that hint at danger, cold or overhang.
const SPECIAL_WORDS: &str = "imo un dg dgs oog od oh ow ol rf nor";
const SPECIAL_STARTS: &str = "imdg imco haz danger gefahr flash explos reef refrig temp frozen chill cool cold kuhl plug \
                              power setpoint gauge overh overw overl overs overd uberh uberb 危 冷 温 超";

/// How words for danger begin. Vietnamese writes its own as two, "nguy hiểm".
const DANGER_STARTS: &str = "danger hazard hazmat gefahr gevaar pericol peligro perigo nguy farlig vaaralli niebezpiecz nebezpec veszely опасн tehlike berbahaya bahaya 위험 危险 \
                             危險 危険";

type Index = BTreeMap<&'static str, Vec<Match>>;

static KNOWN: LazyLock<Index> = LazyLock::new(|| index(NAMES.iter()));

fn index(names: impl Iterator<Item = &'static (Field, &'static str)>) -> Index {
    let mut known = Index::new();
    for &(field, names) in names {
        for (rank, name) in names.split_whitespace().enumerate() {
            let (name, fit) = match (name.strip_prefix('?'), name.strip_prefix('~')) {
                (Some(name), _) => (name, Fit::Vague),
                (_, Some(name)) => (name, Fit::StandIn),
                _ => (name, Fit::Known),
            };
            known.entry(name).or_default().push(Match { field, fit, rank });
        }
    }
    known
}

pub struct Names {
    configured: HashMap<String, Field>,
    papers: Index,
}

impl Names {
    pub fn new(aliases: &BTreeMap<String, Field>, layout: &Layout) -> Self {
        let configured = aliases.iter().map(|(alias, &field)| (words(alias).concat(), field)).collect();
        Self { configured, papers: index(PAPERS.iter().filter(|(field, _)| layout.has(*field))) }
    }

    /// Whether the text is the very name of some field.
    pub fn knows(&self, text: &str) -> bool {
        text.len() <= LONGEST_CHARS && {
            let words = words(text);
            self.configured.contains_key(&words.concat())
                || [&self.papers, &KNOWN].iter().any(|known| !exact_in(known, &words).is_empty())
        }
    }

    pub fn matches(&self, header: &str) -> Vec<Match> {
        if header.is_empty() || header.chars().nth(LONGEST_CHARS).is_some() {
            return Vec::new();
        }
        let header = text::narrow(header);
        let (all, outside) = (words(&header), words(header.split(['(', '[']).next().unwrap_or_default()));
        let mut keys = [all.concat(), outside.concat()].into_iter().filter(|key| !key.is_empty());
        if let Some(&field) = keys.find_map(|key| self.configured.get(&key)) {
            return vec![Match { field, fit: Fit::Configured, rank: 0 }];
        }
        // Terminal systems put `Unit` before a box's own facts, and number the columns of its dangerous goods.
        let of_unit = || all.split_first().filter(|(first, _)| *first == "unit").map(|(_, rest)| exact(rest));
        let repeated = || Some(exact(&unnumbered(&all)).into_iter().filter(|one| one.field.may_repeat()).collect());
        let is_found = |found: &Vec<Match>| !found.is_empty();
        let found = Some(exact_in(&self.papers, &all))
            .filter(is_found)
            .or_else(|| Some(exact(&all)).filter(is_found))
            .or_else(|| of_unit().filter(is_found))
            .or_else(repeated)
            .unwrap_or_default();
        if is_found(&found) {
            return found;
        } else if speaks_of_danger(&all) == Some(true) && !has_any(&all, "un contact phone remark remarks description")
        {
            return [Field::ImoClass, Field::Dangerous].map(|field| Match { field, fit: Fit::Loose, rank: 0 }).into();
        } else if is_contrary(&header) {
            return found;
        }
        // A header in two languages, or with a remark in brackets, is as good as its parts.
        let (latin, other): (Vec<String>, Vec<String>) = outside.into_iter().partition(|word| word.is_ascii());
        let mut found = [exact(&latin), exact(&other)].concat();
        found.retain(|one| one.field != Field::Weight || !has_any(&all, TOTAL));
        if found.is_empty() { loose(&all) } else { found }
    }
}

fn unnumbered(words: &[String]) -> Vec<String> {
    let bare = words.iter().map(|word| word.trim_end_matches(char::is_numeric));
    bare.filter(|word| !word.is_empty()).map(String::from).collect()
}

/// Whether a word in it makes it another fact than its cells suggest: a tare, a port of loading.
pub fn is_contrary(header: &str) -> bool {
    let words = words(header);
    has_any(&words, CONTRARY)
        || words.iter().any(|word| word.starts_with("netto"))
        || words.windows(2).any(|pair| pair == ["i", "b"])
}

pub fn is_danger_word(word: &str) -> bool {
    DANGER_STARTS.split_whitespace().any(|start| word.starts_with(start))
}

/// `None` if no word is one for danger, and `Some(false)` if that is denied.
pub fn speaks_of_danger(words: &[String]) -> Option<bool> {
    let is_denied = has_any(words, "non no not nao sem sin khong tidak bukan nicht kein degil")
        || words.iter().any(|word| word.starts_with("tehlikesiz"));
    let is_harmless =
        |word: &String| ["non", "非", "비"].iter().filter_map(|no| word.strip_prefix(no)).any(is_danger_word);
    if words.iter().any(is_harmless) {
        return Some(false);
    }
    words.iter().any(|word| is_danger_word(word)).then_some(!is_denied)
}

pub fn names_a_clock(header: &str) -> bool {
    let words = words(header);
    let is_one =
        |word: &String| is_among(word, "time hour hhmm zeit uhrzeit hora heure tijd") || word.ends_with("时间");
    words.iter().any(is_one) && !has_any(&words, "days")
}

pub fn hints_at_special_cargo(header: &str) -> bool {
    let words = unnumbered(&words(header));
    let starts = |word: &str| SPECIAL_STARTS.split_whitespace().any(|start| word.starts_with(start));
    has_any(&words, SPECIAL_WORDS)
        || words.iter().any(|word| starts(word))
        || starts(&words.concat())
        || speaks_of_danger(&words).is_some()
}

pub fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

pub fn has_any(words: &[String], list: &str) -> bool {
    words.iter().any(|word| is_among(word, list))
}

fn exact(words: &[String]) -> Vec<Match> {
    exact_in(&KNOWN, words)
}

/// The fields that the words name as they stand, or without their fillers.
fn exact_in(known: &Index, words: &[String]) -> Vec<Match> {
    /// Puts a name found without its fillers behind every name found as it stands.
    const WITHOUT_FILLERS: usize = 100;
    let look_up = |key: String| known.get(key.as_str()).into_iter().flatten().copied();
    let mut found: Vec<Match> = look_up(words.concat()).collect();
    let is_filler = |word: &String| is_among(word, FILLERS) || is_among(word, "吨 千克 公斤");
    // Fillers go from the end first, since the "in" of "gate in time" is no filler.
    let (mut kept, mut of_time) = (words, false);
    while let (true, [rest @ .., last]) = (found.is_empty(), kept) {
        if !is_filler(last) && !is_among(last, TIME_FILLERS) {
            break;
        }
        (kept, of_time) = (rest, of_time || !is_filler(last));
        let shorter = look_up(kept.concat()).filter(|one| !of_time || one.field.is_time());
        found.extend(shorter.map(|one| Match { rank: one.rank + WITHOUT_FILLERS, ..one }));
    }
    if found.is_empty() {
        let shorter = look_up(words.iter().filter(|word| !is_filler(word)).map(String::as_str).collect());
        found.extend(shorter.map(|one| Match { rank: one.rank + WITHOUT_FILLERS, ..one }));
    }
    found
}

/// Known names inside the header, the longest first, and known names one slip away from it.
fn loose(words: &[String]) -> Vec<Match> {
    let whole = words.concat();
    let runs = || (0..words.len()).flat_map(|from| (from + 1..=words.len().min(from + 3)).map(move |to| from..to));
    let mut named: Vec<&str> =
        runs().filter_map(|run| Some(*KNOWN.get_key_value(words[run].concat().as_str())?.0)).collect();
    if !whole.is_ascii() {
        named
            .extend(KNOWN.keys().filter(|name| !name.is_ascii() && name.chars().count() > 1 && whole.contains(**name)));
    } else if named.is_empty() && whole.len() + 1 >= FORGIVING_LETTERS {
        named.extend(KNOWN.keys().filter(|name| name.len() >= FORGIVING_LETTERS && is_one_slip(name, &whole)));
    }
    let of_other_fact =
        has_any(words, OTHER_FACTS) || ["日期", "时间", "地址", "电话"].iter().any(|word| whole.contains(word));
    let mut found = Vec::new();
    for name in named {
        // A long vague name, such as "delivery", will do where the cells can confirm it.
        let is_telling =
            |one: &Match| one.fit == Fit::Vague && name.len() >= FORGIVING_LETTERS && !one.field.is_free_text();
        let known = KNOWN[name].iter().filter(|one| one.fit == Fit::Known || is_telling(one));
        for one in known.filter(|one| !(one.field.is_free_text() && of_other_fact)) {
            let field = if one.field.is_weight() && has_any(words, TOTAL) { Field::TotalWeight } else { one.field };
            found.push(Match { field, fit: Fit::Loose, rank: LONGEST_CHARS - name.len() });
        }
    }
    found.retain(|one| !has_any(words, "non not") || !matches!(one.field, Field::Dangerous | Field::ImoClass));
    // A voyage or a ship is named in too many other facts, such as "vessel operator".
    found.retain(|one| one.field != Field::Vessel);
    // "Expected arrival time" and "vessel arrival" are not when a truck came.
    if has_any(words, "expected planned estimated vessel") {
        found.retain(|one| one.field != Field::LoadedAt);
        let is_vessels = has_any(words, "vessel");
        found.retain(|one| one.field != Field::ArrivedAt && !(is_vessels && one.field == Field::ExpectedAt));
    }
    found
}

/// One letter added, dropped or changed, or two swapped.
fn is_one_slip(name: &str, typed: &str) -> bool {
    let (name, typed) = (name.as_bytes(), typed.as_bytes());
    if name.len().abs_diff(typed.len()) > 1 {
        return false;
    }
    let start = name.iter().zip(typed).take_while(|(a, b)| a == b).count();
    let (name, typed) = (&name[start..], &typed[start..]);
    let end = name.iter().rev().zip(typed.iter().rev()).take_while(|(a, b)| a == b).count();
    match (&name[..name.len() - end], &typed[..typed.len() - end]) {
        ([a, b], [c, d]) => a == d && b == c,
        (name, typed) => name.len() <= 1 && typed.len() <= 1,
    }
}
