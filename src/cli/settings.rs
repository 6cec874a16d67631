//! Settings: flags over the environment, over a file, over defaults.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use chrono_tz::Tz;
use figment::Figment;
use figment::providers::{Format, Serialized, Toml};
use serde::{Deserialize, Serialize};

use crate::import::{DateOrder, Field, Include};
use crate::service::Options;
use crate::yard::{LoadingOrder, Port};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Where the data is, and the settings file. Every command that opens the database has these.
#[derive(Debug, Default, clap::Args)]
pub struct Location {
    /// A TOML file of settings, such as config/stackplan.toml
    #[arg(long, global = true, env = "STACKPLAN_CONFIG", value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// An external Postgres [env: STACKPLAN_DATABASE_URL or DATABASE_URL]
    #[arg(long, global = true, value_name = "URL", conflicts_with = "data_dir")]
    pub database_url: Option<String>,
    /// The directory of a private Postgres [env: STACKPLAN_DATA_DIR] [default: ~/.local/share/stackplan]
    #[arg(long, global = true, value_name = "DIR")]
    pub data_dir: Option<PathBuf>,
    /// The directory of the Postgres binaries, for a private Postgres
    #[arg(long, global = true, env = "STACKPLAN_POSTGRES_BIN", value_name = "DIR")]
    pub postgres_bin: Option<PathBuf>,
}

/// The flags of `serve`, each with its variable. `None` leaves the setting to the file.
#[derive(Debug, Default, Serialize, clap::Args)]
pub struct Overrides {
    /// The address to listen on. Beyond loopback it needs a key [default: 127.0.0.1:8080]
    #[arg(long, env = "STACKPLAN_LISTEN", value_name = "ADDRESS")]
    pub listen: Option<SocketAddr>,
    /// Run a small example terminal, in `demo` under the data directory
    #[arg(long, env = "STACKPLAN_DEMO", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new(), value_name = "BOOL")]
    pub demo: Option<bool>,
    /// A secret that becomes an admin key. Prefer the variable, since other users can see flags
    #[arg(long, env = "STACKPLAN_ADMIN_KEY", hide_env_values = true, value_name = "SECRET")]
    pub admin_key: Option<String>,
    /// Refuse a container number that fails ISO 6346, instead of warning
    #[arg(long, env = "STACKPLAN_STRICT_NUMBERS", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new(), value_name = "BOOL")]
    pub strict_numbers: Option<bool>,
    /// The IANA zone of times in files that state none, such as Europe/Berlin [default: UTC]
    #[arg(long, env = "STACKPLAN_TIME_ZONE", value_name = "ZONE")]
    pub time_zone: Option<Tz>,
    /// `dmy`, `mdy` or `ymd`, for a list in which no date settles the order [default: refuse such a list]
    #[arg(long, env = "STACKPLAN_DATE_ORDER", value_parser = named::<DateOrder>, value_name = "ORDER")]
    pub date_order: Option<DateOrder>,
    /// More names for the columns of lists, such as `Kd-Nr=customer,Ziel=port`
    #[arg(long, env = "STACKPLAN_COLUMN_ALIASES", value_parser = aliases, value_name = "HEADER=FIELD,...")]
    pub column_aliases: Option<BTreeMap<String, Field>>,
    /// The terminal's UN/LOCODE, such as DEHAM. Messages and events that name another place are skipped
    #[arg(long, env = "STACKPLAN_PLACE", value_name = "LOCODE")]
    pub place: Option<Port>,
    /// The DCSA facility types at which a gate-in is an arrival, such as POTE,INTE [default: POTE]
    #[arg(long, env = "STACKPLAN_FACILITY_TYPES", value_delimiter = ',', value_name = "CODES")]
    pub facility_types: Option<Vec<String>>,
    /// What files and messages bring in besides full exports: imports, empties or imports,empties [default: none]
    #[arg(long, env = "STACKPLAN_INCLUDE", value_name = "KINDS")]
    pub include: Option<Include>,
    /// `stow_plan` or `by_port`, for a new call that names neither [default: stow_plan]
    #[arg(long, env = "STACKPLAN_LOADING_ORDER", value_parser = named::<LoadingOrder>, value_name = "ORDER")]
    pub loading_order: Option<LoadingOrder>,
    /// The wall-clock cap on an arrival's search [default: 600]
    #[arg(long, env = "STACKPLAN_SEARCH_CAP_MS", value_name = "MS")]
    pub search_cap_ms: Option<NonZeroU32>,
    /// Arrivals in hand beyond which more get 503 [default: 256]
    #[arg(long, env = "STACKPLAN_GATE_QUEUE", value_name = "N")]
    pub gate_queue: Option<NonZeroU32>,
    /// Requests a second for each key [default: 1000]
    #[arg(long, env = "STACKPLAN_RATE_LIMIT", value_name = "N")]
    pub rate_limit: Option<NonZeroU32>,
    /// How long an Idempotency-Key is remembered [default: 168]
    #[arg(long, env = "STACKPLAN_IDEMPOTENCY_HOURS", value_name = "HOURS")]
    pub idempotency_hours: Option<NonZeroU32>,
    /// Delete closed calls, with their arrivals and events, after so many days [default: keep them]
    #[arg(long, env = "STACKPLAN_RETENTION_DAYS", value_name = "DAYS")]
    pub retention_days: Option<NonZeroU32>,
    /// Tell only what has changed in a booking, as booking.changed, in place of booking.set with all its entries
    #[arg(long, env = "STACKPLAN_COMPACT_BOOKING_EVENTS", num_args = 0..=1, require_equals = true, default_missing_value = "true", value_parser = clap::builder::BoolishValueParser::new(), value_name = "BOOL")]
    pub compact_booking_events: Option<bool>,
    /// What to log, such as `debug` or `info,stackplan=debug` [default: info]
    #[arg(long, env = "STACKPLAN_LOG", value_name = "FILTER")]
    pub log: Option<String>,
    /// [default: text]
    #[arg(long, env = "STACKPLAN_LOG_FORMAT", value_name = "FORMAT")]
    pub log_format: Option<LogFormat>,
}

/// One that is empty counts as unset.
pub fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

/// A flag's value, by the names that serde gives it, so that flags and files agree.
pub fn named<T: serde::de::DeserializeOwned>(name: &str) -> std::result::Result<T, String> {
    serde_json::from_value(name.trim().into()).map_err(|error| error.to_string())
}

fn aliases(text: &str) -> std::result::Result<BTreeMap<String, Field>, String> {
    let alias = |pair: &str| {
        let (header, field) = pair.rsplit_once('=').ok_or(format!("{pair:?} names no field; write HEADER=FIELD"))?;
        Ok((header.trim().to_owned(), named(field)?))
    };
    text.split(',').filter(|pair| !pair.trim().is_empty()).map(alias).collect()
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
pub enum LogFormat {
    Text,
    Json,
}

/// Not `Debug`, since it holds secrets.
#[derive(PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub listen: SocketAddr,
    pub database_url: Option<String>,
    pub data_dir: Option<PathBuf>,
    pub postgres_bin: Option<PathBuf>,
    pub demo: bool,
    pub admin_key: Option<String>,
    pub strict_numbers: bool,
    pub time_zone: Tz,
    pub date_order: Option<DateOrder>,
    pub column_aliases: BTreeMap<String, Field>,
    pub place: Option<Port>,
    pub facility_types: Vec<String>,
    pub include: Include,
    pub loading_order: LoadingOrder,
    pub search_cap_ms: u32,
    pub gate_queue: u32,
    pub rate_limit: u32,
    pub idempotency_hours: u32,
    pub retention_days: Option<NonZeroU32>,
    pub compact_booking_events: bool,
    pub log: String,
    pub log_format: LogFormat,
}

impl Default for Settings {
    fn default() -> Self {
        let options = Options::default();
        Self {
            listen: SocketAddr::from(([127, 0, 0, 1], 8080)),
            database_url: None,
            data_dir: None,
            postgres_bin: None,
            demo: false,
            admin_key: None,
            strict_numbers: options.strict_numbers,
            time_zone: options.time_zone,
            date_order: options.date_order,
            column_aliases: options.column_aliases,
            place: options.place,
            facility_types: options.facility_types,
            include: options.include,
            loading_order: options.loading_order,
            search_cap_ms: options.search_cap.as_millis() as u32,
            gate_queue: options.gate_queue as u32,
            rate_limit: 1000,
            idempotency_hours: options.idempotency_hours,
            retention_days: options.retention_days,
            compact_booking_events: options.compact_booking_events,
            log: "info".into(),
            log_format: LogFormat::Text,
        }
    }
}

impl Settings {
    pub fn load(location: &Location, overrides: &Overrides) -> Result<Self> {
        Self::layered(location, overrides, variable)
    }

    fn layered(location: &Location, overrides: &Overrides, variable: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let mut given = serde_json::to_value(overrides)?;
        given.as_object_mut().into_iter().for_each(|given| given.retain(|_, value| !value.is_null()));
        let file = location.config.iter().fold(Figment::new(), |figment, path| figment.merge(Toml::file_exact(path)));
        let mut settings: Self = file.merge(Serialized::defaults(given)).extract().map_err(unusable)?;
        let counts = [settings.search_cap_ms, settings.gate_queue, settings.rate_limit, settings.idempotency_hours];
        if counts.contains(&0) {
            return Err(
                "search_cap_ms, gate_queue, rate_limit and idempotency_hours cannot be 0; give at least 1".into()
            );
        }
        let is_locode = |code: &str| code.len() == 5 && code.bytes().all(|byte| byte.is_ascii_alphanumeric());
        if let Some(place) = settings.place.as_ref().filter(|place| !is_locode(place.as_str())) {
            return Err(format!("place is {place}; give a UN/LOCODE of five characters, such as DEHAM").into());
        }
        // A URL and a directory answer one question, so the highest layer that gives either one decides.
        let url = variable("STACKPLAN_DATABASE_URL").or_else(|| variable("DATABASE_URL"));
        let layers = [
            (url, variable("STACKPLAN_DATA_DIR").map(PathBuf::from)),
            (location.database_url.clone(), location.data_dir.clone()),
        ];
        for (url, dir) in layers.into_iter().filter(|(url, dir)| url.is_some() || dir.is_some()) {
            (settings.database_url, settings.data_dir) = (url, dir.or(settings.data_dir));
        }
        let home = || Some(PathBuf::from(variable("HOME")?).join(".local/share"));
        settings.data_dir = settings
            .data_dir
            .or_else(|| Some(variable("XDG_DATA_HOME").map(PathBuf::from).or_else(home)?.join("stackplan")));
        settings.postgres_bin = location.postgres_bin.clone().or(settings.postgres_bin);
        if settings.demo {
            // The demo never touches real data.
            (settings.database_url, settings.data_dir) = (None, settings.data_dir.map(|dir| dir.join("demo")));
        }
        Ok(settings)
    }

    pub fn options(&self) -> Options {
        Options {
            strict_numbers: self.strict_numbers,
            time_zone: self.time_zone,
            date_order: self.date_order,
            column_aliases: self.column_aliases.clone(),
            place: self.place.clone(),
            facility_types: self.facility_types.clone(),
            include: self.include,
            loading_order: self.loading_order,
            search_cap: Duration::from_millis(self.search_cap_ms.into()),
            gate_queue: self.gate_queue as usize,
            idempotency_hours: self.idempotency_hours,
            retention_days: self.retention_days,
            compact_booking_events: self.compact_booking_events,
        }
    }
}

/// Leaves out the file's own lines, which a syntax error quotes and which may hold a secret.
fn unusable(error: figment::Error) -> String {
    let text = error.to_string();
    let lines: Vec<&str> = text.lines().filter(|line| !line.contains('|')).collect();
    format!("the settings cannot be used: {}; config/stackplan.toml shows their form", lines.join(": "))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(file: &str, location: Location, overrides: Overrides, variables: &[(&str, &str)]) -> Result<Settings> {
        let path = tempfile::NamedTempFile::new()?.into_temp_path();
        std::fs::write(&path, file)?;
        let variable = |name: &str| variables.iter().find(|(key, _)| *key == name).map(|(_, value)| value.to_string());
        Settings::layered(&Location { config: Some(path.to_path_buf()), ..location }, &overrides, variable)
    }

    #[test]
    fn the_example_file_shows_the_defaults_and_its_commented_lines_are_settings() {
        let example = include_str!("../../config/stackplan.toml");
        assert!(load(example, Location::default(), Overrides::default(), &[]).unwrap() == Settings::default());
        let uncommented = example.replace("\n#", "\n").replace("\n ", "\n# ");
        assert!(load(&uncommented, Location::default(), Overrides::default(), &[]).unwrap().database_url.is_some());
    }

    #[test]
    fn compose_passes_on_every_setting_that_suits_a_container() {
        let compose = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docker-compose.yml")).unwrap();
        let command = <Overrides as clap::Args>::augment_args(clap::Command::new("serve"));
        let variables = command.get_arguments().filter_map(|flag| flag.get_env()?.to_str());
        let missing: Vec<_> = variables.filter(|name| !compose.contains(&format!(" {name}:"))).collect();
        assert_eq!(missing, ["STACKPLAN_LISTEN", "STACKPLAN_DEMO"]);
    }

    #[test]
    fn a_flag_beats_the_file_and_the_file_beats_the_default() {
        let overrides = Overrides { gate_queue: NonZeroU32::new(3), ..Overrides::default() };
        let settings = load("gate_queue = 7\nrate_limit = 9", Location::default(), overrides, &[]).unwrap();
        assert_eq!((settings.gate_queue, settings.rate_limit), (3, 9));
    }

    #[test]
    fn a_data_directory_flag_beats_a_url_in_the_environment_which_beats_the_file() {
        let variables = [("DATABASE_URL", "postgres://env")];
        let url = |location| {
            load("database_url = 'postgres://file'", location, Overrides::default(), &variables).unwrap().database_url
        };
        assert_eq!(url(Location::default()).as_deref(), Some("postgres://env"));
        assert_eq!(url(Location { data_dir: Some("data".into()), ..Location::default() }), None);
    }

    #[test]
    fn the_demo_keeps_apart_from_real_data() {
        let overrides = Overrides { demo: Some(true), ..Overrides::default() };
        let settings =
            load("data_dir = 'data'", Location::default(), overrides, &[("DATABASE_URL", "postgres://real")]).unwrap();
        assert_eq!((settings.database_url, settings.data_dir), (None, Some("data/demo".into())));
    }

    #[test]
    fn a_bad_file_is_explained_without_its_secrets() {
        let error = |file| load(file, Location::default(), Overrides::default(), &[]).err().unwrap().to_string();
        assert!(error("lisen = 'x'").contains("lisen"));
        let broken = error("admin_key = \"hunter2hunter2");
        assert!(broken.contains("line 1") && !broken.contains("hunter2"), "{broken}");
    }
}
