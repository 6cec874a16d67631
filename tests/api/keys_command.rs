//! Commands that could leave an operator believing that a yard is locked when it is not.

use std::process::Command;

use crate::support::faults::{complaint_of, output_of};
use crate::support::{Database, Server, sql, stackplan};

fn keys(words: &str, database: &Database) -> Command {
    let mut command = stackplan();
    command.arg("keys").args(words.split(' ')).args(["--database-url", &database.url]);
    command
}

#[test]
fn listing_and_revoking_make_no_yard_where_there_is_none() {
    let (dir, database) = (tempfile::tempdir().unwrap(), Database::create());

    for words in ["list", "revoke gate"] {
        let in_dir =
            complaint_of(stackplan().arg("keys").args(words.split(' ')).arg("--data-dir").arg(dir.path().join("typo")));
        assert!(in_dir.contains("no yard in") && in_dir.contains("typo"), "{in_dir}");
        assert!(
            complaint_of(&mut keys(words, &database)).contains(&format!("no yard in the database {}", database.name()))
        );
    }

    assert_eq!(std::fs::read_dir(dir.path()).unwrap().count(), 0);
    assert!(sql(&database.url, "SELECT FROM api_keys").is_err());
}

#[test]
fn creating_says_when_it_made_a_yard_and_a_service_says_when_it_has_no_key() {
    let database = Database::create();
    let said = |name: &str| {
        String::from_utf8(keys(&format!("create {name} --role gate"), &database).output().unwrap().stderr).unwrap()
    };

    let (first, second) = (said("north"), said("south"));

    assert!(first.contains("NEW, EMPTY YARD") && first.contains(database.name()), "{first}");
    assert!(second.starts_with("Created"), "{second}");
    assert!(Server::start().log().contains("no API keys") && !Server::on(&database, &[]).log().contains("no API keys"));
}

#[test]
fn a_restore_lists_the_keys_that_are_live_again() {
    let (database, file) = (Database::create(), tempfile::NamedTempFile::new().unwrap());
    for words in ["create revoked-before --role gate", "create revoked-after --role admin", "revoke revoked-before"] {
        output_of(&mut keys(words, &database));
    }
    output_of(stackplan().arg("backup").arg(file.path()).args(["--database-url", &database.url]));
    output_of(&mut keys("revoke revoked-after", &database));

    let said = output_of(stackplan().arg("restore").arg(file.path()).args(["--database-url", &Database::create().url]));

    assert!(
        said.contains("admin    revoked-after") && said.contains("keys revoke") && !said.contains("revoked-before"),
        "{said}"
    );
}
