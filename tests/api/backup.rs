//! `stackplan backup` and `stackplan restore`.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use crate::support::faults::{Hold, complaint_of, open_yard, output_of};
use crate::support::{Client, Database, Server, booking, sql, stackplan};

/// A released backup is never regenerated: it stands for the files that users hold. A new schema adds its own.
const SCHEMA_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/backups/schema-1.backup");
const SCHEMA_1_ADMIN_KEY: &str = "the-admin-key-of-the-sample-backup";

/// A database, its backup and its answers, all from the release of schema 1, with plans and a report in them.
const PLANNED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/backups/schema-1-planned");

/// The same from the release of schema 6, with stow plans and a ship that is half loaded.
const LOADING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/backups/schema-6-loading");

fn command(verb: &str, file: impl AsRef<Path>, database: &Database) -> Command {
    let mut command = stackplan();
    command.arg(verb).arg(file.as_ref()).args(["--database-url", &database.url]);
    command
}

fn restored(file: impl AsRef<Path>) -> Server {
    let database = Database::create();
    output_of(&mut command("restore", file, &database));
    Server::on(&database, &[])
}

fn everything(client: &Client) -> [Value; 8] {
    ["/blocks", "/blocks/A1/state", "/blocks/A1/plan", "/calls", "/calls/V1/bookings", "/arrivals", "/events", "/keys"]
        .map(|path| client.get(path).ok())
}

#[test]
fn a_running_yard_moves_from_the_private_postgres_to_an_external_one_and_carries_on() {
    let dir = tempfile::tempdir().unwrap();
    let (data_dir, file) = (dir.path().join("data"), dir.path().join("yard.backup"));
    let old = Server::in_dir(&data_dir);
    old.open_yard();
    old.call(r"Ærø-V2", &["A1"], json!([booking(r#"\. "\N" \t"#, "SGSIN", 2)]));
    let first = old.insist(1);
    let key = old.post("/keys", json!({"name": "chief", "role": "admin"})).ok();
    let secret = key["secret"].as_str().unwrap();

    output_of(stackplan().arg("backup").arg(&file).arg("--data-dir").arg(&data_dir));
    let server = restored(&file);

    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o600);
    let new = server.with_key(secret);
    assert_eq!(everything(&new), everything(&old.with_key(secret)));
    assert_eq!(new.insist(1), first);
    // Each of these draws on a sequence.
    new.call("V3", &["A1"], json!([]));
    new.assert_holds(&[first, new.insist(2)]);
}

#[test]
fn a_backup_is_of_one_instant_and_a_restore_leaves_out_tables_that_are_not_ours() {
    let (database, dir) = (Database::create(), tempfile::tempdir().unwrap());
    let file = dir.path().join("yard.backup");
    Server::on(&database, &[]).open_yard();
    sql(&database.url, "CREATE TABLE notes AS SELECT 'of the administrator' AS text").unwrap();
    let mut hold = Hold::events(&database);

    std::thread::scope(|scope| {
        scope.spawn(|| output_of(&mut command("backup", &file, &database)));
        hold.until_waiting(1);
        hold.run("INSERT INTO services VALUES ('added meanwhile', 1)");
        hold.release();
    });

    assert!(!fs::read_to_string(&file).unwrap().contains("added meanwhile"));
    let restore = command("restore", &file, &Database::create()).output().unwrap();
    assert!(restore.status.success() && String::from_utf8_lossy(&restore.stderr).contains("notes is not"));
}

#[test]
fn a_role_that_cannot_read_the_sequences_gets_no_backup_that_lacks_them() {
    let (database, _server) = open_yard(&[]);
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("yard.backup");
    sql(&database.url, "CREATE ROLE copier LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO copier").unwrap();
    let as_copier = Database { url: database.url.replace("//stackplan@", "//copier@") };

    assert!(complaint_of(&mut command("backup", &file, &as_copier)).contains("sequence"));
    assert!(!file.exists());

    sql(&database.url, "GRANT SELECT ON ALL SEQUENCES IN SCHEMA public TO copier").unwrap();
    output_of(&mut command("backup", &file, &as_copier));
    restored(&file).insist(1);
}

#[test]
fn backing_up_where_there_is_no_yard_makes_none_and_spares_the_last_backup() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("yard.backup");
    fs::write(&file, "the last backup").unwrap();

    let no_dir = complaint_of(stackplan().arg("backup").arg(&file).arg("--data-dir").arg(dir.path().join("typo")));
    let no_tables = complaint_of(&mut command("backup", &file, &Database::create()));

    assert!(no_dir.contains("no yard") && no_tables.contains("no yard"), "{no_dir}{no_tables}");
    assert_eq!(fs::read_to_string(&file).unwrap(), "the last backup");
    assert_eq!(fs::read_dir(dir.path()).unwrap().count(), 1);
}

/// The text with a checksum that fits it.
fn resealed(text: &str) -> String {
    let (body, _) = text.trim_end().rsplit_once("sha256 ").unwrap();
    format!("{body}sha256 {}\n", Sha256::digest(body).iter().map(|byte| format!("{byte:02x}")).collect::<String>())
}

#[test]
fn a_restore_is_whole_or_not_at_all_and_only_into_an_empty_database() {
    let (database, file) = (Database::create(), tempfile::NamedTempFile::new().unwrap());
    let good = fs::read_to_string(SCHEMA_1).unwrap();
    let bad = [
        (good.lines().take(20).collect::<Vec<_>>().join("\n"), "cut short"),
        (good.replace("NLRTM", "NLRTN"), "checksum does not match"),
        (good.replacen("schema 1", "schema 9999", 1), "use a newer stackplan"),
        ("PGDMP".to_owned(), "not a stackplan backup"),
        (resealed(&good.replace("table services", "table servants")), "table services is not as its schema has it"),
        (resealed(&good.replacen("\nA1\t", "\nA9\t", 1)), "foreign key"),
    ];

    for (text, words) in bad {
        fs::write(&file, text).unwrap();
        let complaint = complaint_of(&mut command("restore", &file, &database));
        assert!(complaint.contains(words), "{complaint}");
    }

    output_of(&mut command("restore", SCHEMA_1, &database));
    assert!(complaint_of(&mut command("restore", SCHEMA_1, &database)).contains("not empty"));
}

#[test]
fn the_backup_of_schema_1_has_rows_in_every_table_and_still_serves_the_gate() {
    let text = fs::read_to_string(SCHEMA_1).unwrap();
    let is_empty_table = |pair: &&[&str]| pair[0].starts_with("table ") && pair[1] == r"\.";
    assert_eq!(Vec::from_iter(text.lines()).windows(2).find(is_empty_table), None);
    let dir = tempfile::tempdir().unwrap();

    output_of(stackplan().args(["restore", SCHEMA_1, "--data-dir"]).arg(dir.path()));
    let server = Server::in_dir(dir.path());

    let admin = server.with_key(SCHEMA_1_ADMIN_KEY);
    let [blocks, state, plan, calls, bookings, arrivals, _, keys] = everything(&admin);
    let count = |list: &Value| list.as_array().unwrap().len();
    assert_eq!([&blocks["blocks"], &state["containers"], &plan["slots"], &calls["calls"]].map(count), [2, 3, 3, 2]);
    assert_eq!([&arrivals["arrivals"], &keys["keys"]].map(count), [4, 2]);
    assert_eq!(bookings["bookings"][0]["arrived"], 2);
    assert_eq!(admin.list("/calls/V0/load-out", "moves").len(), 2);
    assert_eq!(admin.get("/calls/V0/report").ok()["boxes"], 2);
    assert_eq!(admin.list("/services/AEX/history", "calls").len(), 2);
    admin.arrive("B1", 9).ok();
    assert_eq!(admin.post("/calls/V1/load-out", json!({})).ok()["dry_run"], false);
}

/// A later release may add fields, and nothing else.
#[track_caller]
fn assert_holds_all_of(now: &Value, then: &Value, path: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            then.iter().for_each(|(field, value)| assert_holds_all_of(&now[field], value, &format!("{path}.{field}")));
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_holds_all_of(now, then, path));
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

/// A server on the sample's database and one on its backup, each seen to give the answers that its release gave.
fn opened_whole(sample: &str) -> [Server; 2] {
    let read = |extension| fs::read_to_string(format!("{sample}.{extension}")).unwrap();
    let answers: Value = serde_json::from_str(&read("json")).unwrap();
    let database = Database::create();
    sql(&database.url, &read("sql")).unwrap();
    let servers = [Server::on(&database, &[]), restored(format!("{sample}.backup"))];
    for server in &servers {
        for (path, then) in answers.as_object().unwrap() {
            assert_holds_all_of(&server.get(path).ok(), then, path);
        }
    }
    servers
}

#[test]
fn a_database_and_a_backup_of_schema_6_open_whole_and_their_half_loaded_ship_finishes_in_order() {
    for server in opened_whole(LOADING) {
        assert_eq!(server.get("/calls/V1").ok()["loading"]["aboard"], 3);

        while server.work_off("A1").len() + server.work_off("A2").len() > 0 {}

        let moves = server.list("/calls/V1/load-out", "moves");
        let steps = |block: &str| {
            let loads = moves.iter().filter(|one| one["kind"] == "load" && one["block"] == block);
            Vec::from_iter(loads.map(|one| one["stow_step"].as_u64().unwrap()))
        };
        assert!(steps("A1").is_sorted() && steps("A2").is_sorted());
        assert_eq!(steps("A1").len() + steps("A2").len(), 8);
        assert_eq!(server.get("/calls/V1").ok()["status"], "loaded");
        server.arrive("V2A", 40).ok();
        assert!(!server.log().contains("dropped"), "{}", server.log());
    }
}

#[test]
fn a_database_and_a_backup_of_schema_1_open_whole_with_their_plans_and_reports() {
    for server in opened_whole(PLANNED) {
        server.arrive("E", 20).ok();
        assert_eq!(server.post("/calls/V1/load-out", json!({})).ok()["dry_run"], false);
        assert!(!server.log().contains("dropped"), "{}", server.log());
    }
}

#[test]
fn a_plan_that_cannot_be_read_is_logged_and_counted_and_the_gate_carries_on() {
    let database = Database::create();
    let server = Server::on(&database, &[]);
    server.open_yard();
    sql(&database.url, "UPDATE blocks SET plan = '{\"reservations\": 7}'").unwrap();

    server.insist(1);

    assert!(server.log().contains("plan was dropped"));
    assert!(server.get("/metrics").text.contains("stackplan_plans_dropped_total{cause=\"unreadable\"} 1"));
    assert!(!server.list("/blocks/A1/plan", "slots").is_empty());
}
