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

    let page = include_str!("../../docs/imports.md");
    let stay = follow(page, &server);
    let second = &stay[5]["placements"][0];
    assert!(page.replace('\n', " ").contains(second["reason"].as_str().unwrap()), "{second}");
    assert_eq!((&stay[8]["container"], &stay[8]["relocations"]), (&second["container"], &0.into()));

    let cranes = follow(include_str!("../../docs/cranes.md"), &server);
    let outlook = follow(include_str!("../../docs/outlook.md"), &server).remove(0);
    assert_eq!((&cranes[2]["bay"], &cranes[3]["block"]), (&24.into(), &"T1".into()));
    assert_eq!(fields(&outlook["days"][0]["fill"]), ["high", "likely", "low"]);

    let gate = include_str!("../../docs/integration.md").split_once("## The gate").unwrap().1;
    let gate = gate.split_once("\n## ").unwrap().0;
    let [first, repeat] = [0, 1].map(|_| follow(gate, &server).remove(0));
    assert_eq!((&first["call"], &first["id"]), (&answer["call"], &repeat["id"]));

    let trucks = server.list("/demo/trucks", "arrivals");
    server.post("/arrivals", trucks[0].clone()).ok();
    assert_eq!(server.list("/demo/trucks", "arrivals"), trucks[1..]);
    let pilot = follow(include_str!("../../docs/pilot.md"), &server);
    assert_eq!((&pilot[0]["recorded"], pilot.len()), (&1.into(), 2));
    assert!(dir.path().join("demo").is_dir() && !dir.path().join("postgres").exists());
}

/// The first block of shell commands under this heading.
fn script<'a>(page: &'a str, heading: &str) -> &'a str {
    let section = page.split_once(heading).unwrap().1;
    section.split_once("```sh\n").unwrap().1.split_once("```").unwrap().0
}

#[test]
fn a_ship_goes_from_its_unedited_files_to_a_box_in_every_cell() {
    let server = Server::start();
    let script = script(include_str!("../../docs/integration.md"), "## A ship, from its files")
        .replace("http://127.0.0.1:8080", &server.url)
        .replace("curl ", "curl --silent --fail-with-body --noproxy '*' ")
        .replace("stackplan import", &format!("'{}' import --url {}", env!("CARGO_BIN_EXE_stackplan"), server.url));

    let output = Command::new("sh")
        .args(["-ec", &script])
        .env_remove("STACKPLAN_KEY")
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();

    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(output.status.success() && printed.contains("so one was made"), "{printed}");
    let loads = server.list("/calls/TERN-022W/load-out", "moves").into_iter().filter(|one| one["kind"] == "load");
    let loads: Vec<Value> = loads.collect();
    let place = |cell: &str| loads.iter().position(|load| load["cell"] == cell).expect(cell);
    let movins = include_str!("../../examples/ship/movins.edi").split_once("HAN+LOA").unwrap().1;
    let cells: Vec<&str> = movins.split("LOC+147+").skip(1).collect();
    assert_eq!((loads.len(), cells.len()), (14, 14));
    for segments in cells {
        let load = &loads[place(&segments[..7])];
        assert!(segments.contains(&format!("LOC+11+{}", load["port"].as_str().unwrap())), "{load}");
        assert_eq!(segments.contains("22G1"), load["cargo"]["length_ft"] == 20, "{load}");
        assert!(printed.contains(&format!(",{},", &segments[..7])));
    }
    assert!(["0060102", "0060104", "0060182"].map(place).is_sorted());
    assert!(["0170102", "0180104", "0190182"].map(place).is_sorted());
    assert_eq!(server.boxes("S1").len() + server.boxes("S2").len(), 5);
    assert_eq!(server.list("/calls/TERN-022W/bookings", "bookings")[0]["customer"], "Kuusi Sawn Goods");
}
