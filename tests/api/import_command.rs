//! `stackplan import`.

use serde_json::json;

use crate::support::edifact::{codeco, coparn, interchange, lot};
use crate::support::{Server, number, stackplan};

const LIST: &str = "Booking,POD,Size,Weight,Qty,Expected\nB1,NLRTM,20,9000,2,02/03/2026\n";

fn terminal() -> Server {
    let server = Server::start();
    server.block("A", [6, 3, 3]);
    server.call("V%2F1", &["A"], json!([]));
    server.call("V1", &["A"], json!([]));
    server
}

/// The exit status, and all that was printed. The files' names say nothing of their kinds.
fn import(url: &str, flags: &[&str], files: &[&str]) -> (i32, String) {
    let (dir, mut command) = (tempfile::tempdir().unwrap(), stackplan());
    command.current_dir(&dir).env("STACKPLAN_URL", url).arg("import").args(flags);
    for (index, file) in files.iter().enumerate() {
        std::fs::write(dir.path().join(format!("file{index}")), file).unwrap();
        command.arg(format!("file{index}"));
    }
    let output = command.output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

#[test]
fn each_file_goes_to_the_route_for_its_content() {
    let server = terminal();
    let stock = format!("Container,Bay,Row,Tier,Size\n{},1,1,1,20\n", number(9));
    let history = "Voyage,Customer,Arrived\nV0,Alder Timber,2026-02-23 13:10\n";
    let event = json!({"eventClassifierCode": "ACT", "equipmentEventTypeCode": "LOAD"}).to_string();
    let files = [&stock, history, LIST, &interchange(&[codeco(1, "")]), &event, r#"{"containers": []}"#];
    let flags = ["--call", "V1", "--block", "A", "--service", "AEX", "--date-order", "dmy"];

    let (status, text) = import(&server.url, &flags, &files);

    assert_eq!(status, 0, "{text}");
    let headlines =
        ["0: stock: 1 added", "1: history", "2: bookings: 1 added", "3: messages: 1 applied", "1 skipped", "5: stock"];
    assert!(headlines.iter().all(|headline| text.contains(headline)), "{text}");
    assert_eq!(server.boxes("A").len(), 2);
}

#[test]
fn a_dry_run_shows_the_columns_and_changes_nothing() {
    let server = terminal();

    let (status, text) = import(&server.url, &["--call", "V/1", "--dry-run", "--date-order", "mdy"], &[LIST]);

    assert!(status == 0 && text.contains("column F \"Expected\" is expected_at (month first"), "{text}");
    assert!(server.list("/calls/V%2F1/bookings", "bookings").is_empty());
}

#[test]
fn a_refused_list_or_a_failed_message_gives_status_1_and_later_files_still_go() {
    let server = terminal();
    let messages = |port| interchange(&[coparn(9, "B2", &lot(1, "22G1").replace("NLRTM", port))]);

    let (status, text) = import(&server.url, &["--call", "V1"], &[LIST, &messages("DEHAM")]);
    assert!(status == 1 && text.contains("row 2, column \"Expected\"") && text.contains("1 applied"), "{text}");

    let (status, text) = import(&server.url, &[], &[&messages("USLAX")]);
    assert!(status == 1 && text.contains("message 1 (COPARN 1) failed: segment 8"), "{text}");
}

#[test]
fn a_list_with_no_target_gives_status_2() {
    let (status, text) = import(&terminal().url, &[], &[LIST]);
    assert!(status == 2 && text.contains("--call"), "{text}");
}

#[test]
fn a_missing_key_or_a_stopped_service_gives_status_3() {
    let (mut server, file) = (terminal(), interchange(&[coparn(9, "B1", &lot(1, "22G1"))]));
    let key = server.post("/keys", json!({"name": "office", "role": "planner"})).ok();
    let keyed = ["--key", key["secret"].as_str().unwrap()];

    let (status, text) = import(&server.url, &[], &[&file, &file]);
    assert!(status == 3 && text.contains("STACKPLAN_KEY") && text.contains("file1: not sent"), "{text}");
    assert_eq!(import(&server.url, &keyed, &[&file]).0, 0);

    server.process.kill().unwrap();
    server.process.wait().unwrap();
    assert_eq!(import(&server.url, &keyed, &[&file]).0, 3);
}
