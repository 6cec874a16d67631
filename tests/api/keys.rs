//! Keys, and what a service without them will serve.

use serde_json::json;

use crate::support::faults::{complaint_of, output_of};
use crate::support::{Database, Server, sql, stackplan};

const SECRET: &str = "a-long-secret-for-the-first-admin";

fn with_admin_key(database: &Database, secret: &str) -> Server {
    Server::spawn(stackplan().args(["serve", "--database-url", &database.url]).env("STACKPLAN_ADMIN_KEY", secret))
}

#[test]
fn a_key_from_the_command_line_closes_a_running_service_and_revoking_it_does_not_reopen_it() {
    let dir = tempfile::tempdir().unwrap();
    let server = Server::in_dir(dir.path());
    let keys = |args: &[&str]| output_of(stackplan().arg("keys").args(args).arg("--data-dir").arg(dir.path()));
    server.get("/blocks").ok();

    let secret = keys(&["create", "north-gate", "--role", "gate"]).trim().to_owned();

    let refusal = server.get("/blocks");
    assert_eq!(refusal.header("www-authenticate"), "Bearer");
    refusal.refused(401, "key_required");
    assert_eq!(server.with_key(&secret).get("/whoami").ok()["role"], "gate");
    let list = keys(&["list"]);
    assert!(list.contains("north-gate") && !list.contains(&secret), "{list}");

    keys(&["revoke", "north-gate"]);

    server.with_key(&secret).get("/blocks").refused(401, "key_required");
    server.get("/blocks").refused(401, "key_required");
}

#[test]
fn a_key_is_stored_hashed_and_its_revocation_holds_at_once_on_another_replica() {
    let database = Database::create();
    let (first, second) = (with_admin_key(&database, SECRET), Server::on(&database, &[]));
    let key = first.with_key(SECRET).post("/keys", json!({"name": "screen", "role": "viewer"})).ok();
    let secret = key["secret"].as_str().unwrap();
    second.with_key(secret).get("/blocks").ok();
    let hashed =
        format!("SELECT FROM api_keys k WHERE sha256 = sha256('{secret}') AND strpos(k::text, '{secret}') = 0");
    assert_eq!(sql(&database.url, &hashed).unwrap(), 1);

    first.with_key(SECRET).delete("/keys/screen").ok();

    second.with_key(secret).get("/blocks").refused(401, "key_required");
}

#[test]
fn a_new_admin_key_in_the_environment_replaces_the_old_one_for_good() {
    let (database, newer) = (Database::create(), "the-secret-that-takes-its-place");
    assert_eq!(with_admin_key(&database, SECRET).with_key(SECRET).get("/whoami").ok()["role"], "admin");

    drop(with_admin_key(&database, newer));
    let server = with_admin_key(&database, SECRET);

    server.with_key(newer).get("/keys").ok();
    server.with_key(SECRET).get("/keys").refused(401, "key_required");
    assert!(server.log().contains("admin_key was revoked or replaced"));
}

#[test]
fn the_service_does_not_start_with_a_short_key_or_beyond_loopback_with_none() {
    let database = Database::create();
    let serve = |flags: &[&str]| complaint_of(stackplan().args(["serve", "--database-url", &database.url]).args(flags));

    assert!(serve(&["--listen", "127.0.0.1:0", "--admin-key", "hunter2"]).contains("too easy to guess"));
    assert!(serve(&["--listen", "0.0.0.0:0"]).contains("beyond loopback, and there is no API key"));
}

#[test]
fn without_keys_a_foreign_host_or_origin_is_refused_and_with_one_it_is_served() {
    let server = Server::start();
    let foreigners = [server.with("host", "yard.example.com"), server.with("origin", "https://example.com")];
    for foreigner in &foreigners {
        foreigner.get("/").refused(403, "foreign_origin");
        foreigner.get("/blocks").refused(403, "foreign_origin");
        foreigner.with_key("made-up").get("/blocks").refused(403, "foreign_origin");
        foreigner.post("/keys", json!({"name": "mine", "role": "admin"})).refused(403, "foreign_origin");
    }

    let key = server.with("origin", &server.url).post("/keys", json!({"name": "proxy", "role": "viewer"})).ok();

    for foreigner in &foreigners {
        foreigner.with_key(key["secret"].as_str().unwrap()).get("/blocks").ok();
    }
}

#[test]
fn a_key_over_its_rate_is_told_to_wait_and_others_are_not() {
    let server = Server::on(&Database::create(), &["--admin-key", SECRET, "--rate-limit", "1"]);
    let admin = server.with_key(SECRET);
    let other = admin.post("/keys", json!({"name": "other", "role": "viewer"})).ok();

    let refusal = (0..100).map(|_| admin.get("/whoami")).find(|reply| reply.status != 200).unwrap();

    assert_eq!(refusal.header("retry-after"), "1");
    refusal.refused(429, "rate_limited");
    server.with_key(other["secret"].as_str().unwrap()).get("/whoami").ok();
}

#[test]
fn no_secret_is_logged_even_at_the_finest_level() {
    let url = Database::create().url.replace('@', ":the-database-password@");
    let server = Server::on(&Database { url: url.clone() }, &["--admin-key", SECRET, "--log", "trace"]);
    let key = server.with_key(SECRET).post("/keys", json!({"name": "gate", "role": "gate"})).ok();
    let secret = key["secret"].as_str().unwrap();
    server.with_key(secret).get("/keys").refused(403, "role_too_low");
    server.with_key("a-mistyped-secret").get("/keys").refused(401, "key_required");
    let fail = |url: &str| complaint_of(stackplan().args(["serve", "--listen", "127.0.0.1:0", "--database-url", url]));

    let said =
        [server.log(), fail(&url.replace("/test_", "/missing_")), fail(&url.replace("localhost", "[no"))].concat();

    assert!(said.contains("status=401") && said.contains("missing_") && said.contains("cannot be read"), "{said}");
    for secret in [SECRET, secret, "a-mistyped-secret", "the-database-password"] {
        assert!(!said.contains(secret), "{secret}");
    }
}
