//! `stackplan import`, a client of a running service.

mod summary;

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use serde_json::Value;

use crate::import::limits::MAX_FILE_BYTES;
use crate::import::{self, ColumnChoice, FileKind, ImportError};

/// A little over the service's own deadline for a file.
const PATIENCE: Duration = Duration::from_secs(620);
/// Tries for a file that the service is too busy for. Sending one twice changes nothing.
const TRIES: u32 = 4;

#[derive(Debug, clap::Args)]
#[command(after_help = "Exit status: 0 if everything was taken, 1 if a file was refused or a message failed, \
    2 for wrong usage, 3 if the service cannot be reached or refuses the key.")]
pub struct Args {
    /// Lists (CSV, TSV, XLSX, XLS, ODS or the API's JSON), EDIFACT or DCSA events, in the order to apply them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The service
    #[arg(long, env = "STACKPLAN_URL", default_value = "http://127.0.0.1:8080")]
    url: String,
    /// An API key. Prefer the variable, since other users can see flags
    #[arg(long, env = "STACKPLAN_KEY", hide_env_values = true, value_name = "SECRET")]
    key: Option<String>,
    /// The call that a booking list is for
    #[arg(long)]
    call: Option<String>,
    /// The call that a stow plan is for, be it a list, a MOVINS or a BAPLIE
    #[arg(long, value_name = "CALL")]
    stow_plan: Option<String>,
    /// The call that a discharge list is for, be it a list, a COPRAR or a BAPLIE
    #[arg(long, value_name = "CALL", conflicts_with = "stow_plan")]
    discharge_list: Option<String>,
    /// What is taken besides full exports: imports, empties or imports,empties [default: the service's]
    #[arg(long, value_name = "KINDS", value_parser = |text: &str| text.parse::<import::Include>().map(|_| text.to_owned()))]
    include: Option<String>,
    /// The block that a stock list is for
    #[arg(long)]
    block: Option<String>,
    /// A stock list is for the whole yard
    #[arg(long, conflicts_with = "block")]
    yard: bool,
    /// The liner service that a history is for
    #[arg(long)]
    service: Option<String>,
    /// Only say how each file is read, and what it would change
    #[arg(long)]
    dry_run: bool,
    /// The order of day and month, where no date in a list settles it
    #[arg(long, value_parser = ["dmy", "mdy", "ymd"], value_name = "ORDER")]
    date_order: Option<String>,
    /// The zone of times that state none, such as Europe/Berlin [default: the service's]
    #[arg(long, value_name = "ZONE")]
    time_zone: Option<chrono_tz::Tz>,
    /// The only sheet of a workbook to read
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// What a list's column holds, as in Ziel=port. It is remembered for files with the same headers
    #[arg(long = "column", value_name = "HEADER=FIELD")]
    columns: Vec<ColumnChoice>,
    /// Let a slot of the stow plan that names a box take any like it
    #[arg(long, requires = "stow_plan")]
    swap_like_boxes: bool,
}

/// The exit status, which is the worst of the files'.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Taken = 0,
    Refused = 1,
    Misused = 2,
    Unserved = 3,
}

type Outcome<T> = Result<T, (Status, String)>;

/// A kind of list, by the last word of its route.
#[derive(Debug, Clone, Copy)]
enum ListKind {
    Stock,
    History,
    StowPlan,
    Bookings,
    DischargeList,
}

impl ListKind {
    /// Whether the file has this list's columns, or its field in JSON. Bad rows are for the service to report.
    fn fits(self, file: &[u8], options: &import::Options) -> bool {
        let (field, read): (_, &dyn Fn() -> Option<ImportError>) = match self {
            ListKind::Stock => ("containers", &|| import::read_stock(file, options).err()),
            ListKind::History => ("calls", &|| import::read_history(file, options).err()),
            ListKind::StowPlan => ("slots", &|| import::read_stow_plan(file, options).err()),
            ListKind::Bookings => ("bookings", &|| import::read_bookings(file, options).err()),
            ListKind::DischargeList => ("containers", &|| import::read_discharge_list(file, options).err()),
        };
        if import::is_json(file) {
            let text = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
            return serde_json::from_slice::<Value>(text).is_ok_and(|json| json.get(field).is_some());
        }
        match read() {
            // A missing header is a fault too, but of no column.
            Some(ImportError::Invalid { faults, .. }) => faults.iter().any(|fault| fault.column.is_some()),
            refusal => refusal.is_none(),
        }
    }

    /// A stock list with no `id` is for the whole yard.
    fn route(self, id: &str) -> String {
        let escape = |byte: u8| match byte {
            b'-' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
            _ => format!("%{byte:02X}"),
        };
        let id: String = id.bytes().map(escape).collect();
        match self {
            ListKind::Stock if id.is_empty() => "/stock".into(),
            ListKind::Stock => format!("/blocks/{id}/stock"),
            ListKind::History => format!("/services/{id}/history"),
            ListKind::StowPlan => format!("/calls/{id}/stow-plan"),
            ListKind::Bookings => format!("/calls/{id}/bookings"),
            ListKind::DischargeList => format!("/calls/{id}/discharge-list"),
        }
    }
}

impl Args {
    fn route(&self, file: &[u8]) -> Outcome<String> {
        if let Some(call) = self.discharge_list.as_ref().filter(|_| import::edifact::holds_discharge_list(file)) {
            return Ok(ListKind::DischargeList.route(call));
        }
        match (import::file_kind(file), &self.stow_plan) {
            (FileKind::Edifact, Some(call)) if import::edifact::holds_ship_plan(file) => {
                return Ok(ListKind::StowPlan.route(call));
            }
            (FileKind::Edifact | FileKind::X12, _) => return Ok("/edi".into()),
            (FileKind::Dcsa, _) => return Ok("/dcsa/events".into()),
            (FileKind::Json | FileKind::Table, _) => {}
        }
        let block = self.block.clone().filter(|block| !block.is_empty()).or(self.yard.then(String::new));
        let named = [
            (ListKind::Stock, &block),
            (ListKind::History, &self.service),
            (ListKind::Bookings, &self.call),
            (ListKind::StowPlan, &self.stow_plan),
            (ListKind::DischargeList, &self.discharge_list),
        ];
        let named: Vec<_> = named.into_iter().filter_map(|(kind, id)| Some((kind, id.as_deref()?))).collect();
        let options =
            import::Options { sheet: self.sheet.clone(), columns: self.columns.clone(), ..import::Options::default() };
        // With one choice the service decides, since it may know more column names.
        let found = named.iter().find(|(kind, _)| named.len() == 1 || kind.fits(file, &options));
        let remedy = "give just one of --call for bookings, --stow-plan for a stow plan, --discharge-list for a discharge list, --block or --yard for stock and --service for history";
        found
            .map(|(kind, id)| kind.route(id))
            .ok_or((Status::Misused, format!("nothing says what this list is for; {remedy}")))
    }

    fn post(&self, agent: &ureq::Agent, route: &str, file: &[u8]) -> Result<(u16, Vec<u8>), ureq::Error> {
        let is_stow_plan = route.ends_with("/stow-plan");
        let hints = [
            ("dry_run", self.dry_run.then_some("true")),
            ("date_order", self.date_order.as_deref()),
            ("time_zone", self.time_zone.map(|zone| zone.name())),
            ("include", self.include.as_deref()),
            ("sheet", self.sheet.as_deref()),
            ("swap_like_boxes", (self.swap_like_boxes && is_stow_plan).then_some("true")),
        ];
        let is_list = !matches!(route, "/edi" | "/dcsa/events");
        let columns = self.columns.iter().filter(|_| is_list).map(|choice| ("column", choice.to_string()));
        let url = format!("{}{route}", self.url.trim_end_matches('/'));
        let mut request =
            if is_stow_plan || route.ends_with("/discharge-list") { agent.put(url) } else { agent.post(url) }
                .query_pairs(hints.into_iter().filter_map(|(name, value)| Some((name, value?))))
                .query_pairs(columns)
                .content_type("application/octet-stream");
        if let Some(key) = self.key.as_deref().filter(|key| !key.is_empty()) {
            request = request.header("authorization", format!("Bearer {}", key.trim()));
        }
        let mut response = request.send(file)?;
        Ok((response.status().as_u16(), response.body_mut().with_config().limit(u64::MAX).read_to_vec()?))
    }

    fn send(&self, agent: &ureq::Agent, route: &str, file: &[u8]) -> Outcome<Value> {
        let unserved = |cause: String| {
            (Status::Unserved, format!("stackplan does not answer at {} ({cause}); start it, or check --url", self.url))
        };
        let mut tries = 0;
        let (status, body) = loop {
            let (status, body) = self.post(agent, route, file).map_err(|error| unserved(error.to_string()))?;
            tries += 1;
            if !matches!(status, 429 | 503) || tries == TRIES {
                break (status, body);
            }
            std::thread::sleep(Duration::from_secs(tries.into()));
        };
        let answer: Value =
            serde_json::from_slice(&body).map_err(|_| unserved(format!("status {status}, and no JSON")))?;
        match status {
            200 => Ok(answer),
            401 => Err((Status::Unserved, "the key is missing, unknown or revoked; set STACKPLAN_KEY".into())),
            403 | 429 | 500.. => Err((Status::Unserved, summary::of_refusal(&answer))),
            _ => Err((Status::Refused, summary::of_refusal(&answer))),
        }
    }

    fn import(&self, agent: &ureq::Agent, path: &Path) -> Outcome<(Status, String)> {
        let mut file = Vec::new();
        let read =
            std::fs::File::open(path).and_then(|open| open.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut file));
        read.map_err(|error| (Status::Refused, format!("it cannot be read ({error}); check its name")))?;
        if file.len() > MAX_FILE_BYTES {
            return Err((Status::Refused, format!("it is over {} MiB; split it", MAX_FILE_BYTES >> 20)));
        }
        let answer = self.send(agent, &self.route(&file)?, &file)?;
        let status = if answer["failed"].as_u64() > Some(0) { Status::Refused } else { Status::Taken };
        Ok((status, summary::of_answer(&answer, self.dry_run)))
    }
}

pub fn run(args: &Args) -> ExitCode {
    let is_local = ["//127.", "//localhost", "//[::1]"].iter().any(|host| args.url.contains(host));
    let config = ureq::Agent::config_builder().http_status_as_error(false).timeout_global(Some(PATIENCE));
    let agent = config.proxy(ureq::Proxy::try_from_env().filter(|_| !is_local)).build().new_agent();
    let mut worst = Status::Taken;
    for (done, path) in args.files.iter().enumerate() {
        let status = match args.import(&agent, path) {
            Ok((status, text)) => {
                // A closed pipe is no reason to leave the other files out.
                writeln!(std::io::stdout(), "{}: {text}", path.display()).ok();
                status
            }
            Err((status, text)) => {
                eprintln!("{}: {text}", path.display());
                status
            }
        };
        worst = worst.max(status);
        if status == Status::Unserved {
            args.files[done + 1..].iter().for_each(|path| eprintln!("{}: not sent", path.display()));
            break;
        }
    }
    ExitCode::from(worst as u8)
}
