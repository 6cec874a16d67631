//! The manual's own commands, run as written against the demo.

use std::process::Command;

use serde_json::Value;

use crate::support::{Server, stackplan};

/// Each `curl` command in the text, with the lines that continue it.
fn curls(text: &str) -> Vec<String> {
    let mut commands: Vec<String> = Vec::new();
    for line in text.lines() {
        match commands.last_mut() {
            Some(open) if open.matches('\'').count() % 2 == 1 || open.ends_with('\\') => *open += &format!("\n{line}"),
            _ => commands.extend(line.starts_with("curl ").then(|| line.to_owned())),
        }
    }
    commands
}

/// Runs them in order, and gives their answers.
fn follow(text: &str, server: &Server) -> Vec<Value> {
    let run = |command: String| {
        let command =
            command.replace("http://127.0.0.1:8080", &server.url) + " --silent --fail-with-body --noproxy '*'";
        let output = Command::new("sh").args(["-c", &command]).output().unwrap();
        assert!(output.status.success(), "{command}\n{}", String::from_utf8_lossy(&output.stdout));
        serde_json::from_slice(&output.stdout).unwrap()
    };
    curls(text).into_iter().map(run).collect()
}

fn fields(object: &Value) -> Vec<&String> {
    object.as_object().unwrap().keys().collect()
}

#[test]
fn the_readme_and_the_api_page_work_as_written_on_the_demo() {
    let dir = tempfile::tempdir().unwrap();
    let server =
        Server::spawn(stackplan().args(["serve", "--demo", "--search-cap-ms", "20", "--data-dir"]).arg(dir.path()));
    let readme = include_str!("../../README.md");

    let answer = follow(readme, &server).remove(0);
    let walk = follow(include_str!("../../docs/api.md"), &server);

    let shown: Value =
        serde_json::from_str(readme.split("```json").nth(1).unwrap().split("```").next().unwrap()).unwrap();
    assert!(fields(&shown).iter().all(|field| answer.get(field).is_some()));
    assert_eq!(fields(&shown["placements"][0]), fields(&answer["placements"][0]));
    assert_eq!(shown["placements"][0]["container"], answer["placements"][0]["container"]);
    assert_eq!((walk.len(), &walk[8]["boxes"], &walk[8]["relocations"]), (9, &1.into(), &0.into()));

    let trucks = server.list("/demo/trucks", "arrivals");
    server.post("/arrivals", trucks[0].clone()).ok();
    assert_eq!(server.list("/demo/trucks", "arrivals"), trucks[1..]);
    assert!(dir.path().join("demo").is_dir() && !dir.path().join("postgres").exists());
}
