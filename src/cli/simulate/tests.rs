use std::path::Path;

use clap::Parser;
use serde_json::Value;

use super::*;

const EXAMPLE_LOG: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/gate-log.csv");

#[derive(Parser)]
struct Command {
    #[command(flatten)]
    args: Args,
}

/// What `simulate` prints, or its error. `paths` follow the `flags`.
fn run(flags: &str, paths: &[&Path]) -> Result<String, String> {
    let words = ["simulate"].into_iter().chain(flags.split_whitespace()).map(Path::new).chain(paths.iter().copied());
    let command = Command::try_parse_from(words).map_err(|error| error.to_string())?;
    simulate(&command.args).map_err(|error| error.to_string())
}

#[test]
fn a_saved_case_scores_as_it_did_when_generated_even_in_utf_16() {
    let folder = tempfile::tempdir().unwrap();
    let score = |printed: Result<String, String>| {
        serde_json::from_str::<Value>(&printed.unwrap()).unwrap()["groups"][0]["rows"][0]["score_s"]["mean"].as_f64()
    };
    let (common, file) = ("--strategy category --format json", folder.path().join("batch-foreign-7.json"));
    let flags = format!("{common} --family batch-foreign --seeds 1 --first-seed 7 --disturb all --save-cases");
    let generated = score(run(&flags, &[folder.path()]));
    let text = format!("\u{feff}{}", std::fs::read_to_string(&file).unwrap());
    std::fs::write(&file, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).unwrap();

    assert!(generated.is_some());
    assert_eq!(score(run(common, &[&file])), generated);
}

#[test]
fn the_example_log_needs_no_flag_and_its_report_says_what_was_read_and_assumed() {
    let folder = tempfile::tempdir().unwrap();
    let report = folder.path().join("report.html");
    let printed =
        run("--strategy practice --effort 0.01 --to 2026-03-21 --report", &[&report, Path::new(EXAMPLE_LOG)]).unwrap();

    for text in [printed, std::fs::read_to_string(report).unwrap()] {
        for part in [
            "gate-log.csv",
            "Rehandles in 100 boxes",
            "full, roomy",
            "without bookings",
            "full, tight",
            "in the order of the log",
            "as moved at",
        ] {
            assert!(text.contains(part), "{part} is not in {text}");
        }
        assert!(
            text.find("Against what your terminal did").is_some_and(|at| Some(at) < text.find("well-run")),
            "{text}"
        );
        assert!(!text.contains("Not measured"), "{text}");
    }
}

#[test]
fn a_log_in_a_given_block_says_which_rows_it_left_out_under_either_objective() {
    let folder = tempfile::tempdir().unwrap();
    let (log, example) = (folder.path().join("log.csv"), std::fs::read_to_string(EXAMPLE_LOG).unwrap());
    let rows: Vec<&str> = example.lines().filter(|row| !row.contains("IMPRT")).take(40).collect();
    std::fs::write(&log, format!("{}\n{},x\n", rows.join("\n"), rows[1])).unwrap();

    for objective in ["", "--paper-objective"] {
        let flags = format!("--block 8x6x5 --strategy best_fit --effort 0.01 {objective}");
        let json: Value = serde_json::from_str(&run(&format!("{flags} --format json"), &[&log]).unwrap()).unwrap();
        for text in [run(&flags, &[&log]).unwrap(), json["assumptions"].to_string()] {
            assert!(text.contains("Rows left out as having more fields than the header: 1."), "{text}");
        }
    }
}

fn json_of(flags: &str, rows: &[String]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log.csv");
    std::fs::write(&log, rows.join("\n")).unwrap();
    serde_json::from_str(&run(&format!("{flags} --effort 0.01 --format json"), &[&log]).unwrap()).unwrap()
}

/// An export is put on one that loads first, and an import on one that leaves first. Each is moved aside.
fn clumsy_history() -> Vec<String> {
    let rows = [
        "Time Completed,Move Kind,Container,Category,Size,Voyage,POD,Weight,To Position",
        "2026-03-02 08:00,RECV,CSQU3054383,EXPRT,20,V1,SGSIN,9000,A-01-01-1",
        "2026-03-02 08:01,RECV,MSKU7654328,EXPRT,20,V1,DEHAM,9000,A-01-01-2",
        "2026-03-02 09:00,DSCH,TSTU0000010,IMPRT,20,V0,,,B-01-01-1",
        "2026-03-02 09:01,DSCH,TSTU0000026,IMPRT,20,V0,,,B-01-01-2",
        "2026-03-03 09:00,YARD,MSKU7654328,EXPRT,20,V1,,,A-03-01-1",
        "2026-03-03 09:02,LOAD,CSQU3054383,EXPRT,20,V1,,,",
        "2026-03-03 09:04,LOAD,MSKU7654328,EXPRT,20,V1,,,",
        "2026-03-04 09:00,YARD,TSTU0000026,IMPRT,20,V0,,,B-03-01-1",
        "2026-03-04 09:02,DLVR,TSTU0000010,IMPRT,20,V0,,,",
    ];
    rows.map(String::from).into()
}

#[test]
fn a_history_with_slots_is_counted_exactly_and_its_imports_only_when_they_are_included() {
    let [exports, both] =
        ["", "--include imports"].map(|flag| json_of(&format!("--rate 100 {flag}"), &clumsy_history()));

    let work = |all: &Value, side: &str| {
        ["boxes", "relocations", "avoidable_s"].map(|part| all["pilot"][side][part].as_f64().unwrap())
    };
    // Short boxes on odd bays alone make bay 3 the next to bay 1. So each flow has a rehandle, and three trips or two.
    assert_eq!([work(&exports, "actual"), work(&both, "actual")], [[2.0, 1.0, 130.5], [4.0, 2.0, 257.5]]);
    assert_eq!((work(&both, "stackplan")[..2].to_vec(), &both["pilot"]["unplayed"]), (vec![4.0, 0.0], &0.into()));
    assert!(both["pilot"]["saved"]["money"].as_f64() > Some(0.0) && both["pilot"]["rival"] == "terminal");
    assert_eq!((&exports["trial"], &exports["groups"][0]["boxes"]), (&both["trial"], &both["groups"][0]["boxes"]));
}

#[test]
fn on_a_history_with_no_slots_or_numbers_practice_saves_nothing_against_itself() {
    let mut rows = vec![
        "ime_time,ime_move_kind,ime_ufv_gkey,iu_category,ret_nominal_length,ime_to,ibcv_id,obcv_id,pod1_id".to_owned(),
    ];
    for visit in 0..60 {
        let port = ["RTM", "HAM"][visit % 2];
        rows.extend([
            format!("2026-03-02 {:02}:00,DSCH,{visit},IMPRT,NOM40,C3,IN{},T1,", visit % 6, visit % 2),
            format!("2026-03-04 {:02}:00,DLVR,{visit},IMPRT,NOM40,GATE,IN{},T1,", visit * 7 % 24, visit % 2),
            format!("2026-03-03 {:02}:00,RECV,9{visit:03},EXPRT,NOM40,C4,T2,OUT,{port}", visit % 9),
            format!("2026-03-05 {:02}:00,LOAD,9{visit:03},EXPRT,NOM40,OUT,T2,OUT,{port}", visit % 2),
        ]);
    }
    rows.push("2026-03-03 01:00,YARD,1,IMPRT,NOM40,C4,IN1,T1,".into());

    let pilot = json_of("--include imports --strategy practice", &rows)["pilot"].take();

    assert_eq!((&pilot["stackplan"], &pilot["rival"]), (&pilot["actual"], &"practice".into()));
    assert_eq!([&pilot["actual"]["boxes"], &pilot["actual"]["boxes_out"], &pilot["logged_relocations"]], [120, 120, 1]);
    assert_eq!((pilot["by_call"].as_array().unwrap().len(), &pilot["saved"]["crane_hours"]), (3, &0.0.into()));
    assert!(json_of("--strategy practice", &rows)["pilot"].is_null());
}

#[test]
fn a_unit_list_of_imports_alone_is_played_if_they_are_included() {
    let row = |serial: u32| {
        format!("TSTU{serial:07},Import,40,2026-03-02 08:{serial:02},2026-03-04 09:{:02}", serial * 7 % 30)
    };
    let rows = Vec::from_iter(["Unit Nbr,Category,Size,Time In,Time Out".into()].into_iter().chain((0..30).map(row)));

    let printed = json_of("--include imports", &rows);

    assert_eq!((&printed["pilot"]["stackplan"]["boxes_out"], &printed["trial"]), (&30.into(), &Value::Null));
    assert!(printed["pilot"]["assumptions"].to_string().contains("Its exports were not played by themselves"));
}

#[test]
fn the_days_in_which_unknown_boxes_leave_only_build_the_stacks() {
    let mut rows = clumsy_history();
    rows.push("2026-03-02 10:00,DLVR,TSTU0000031,IMPRT,20,V0,,,".into());

    let pilot = json_of("--include imports", &rows)["pilot"].take();

    assert_eq!([&pilot["moves"], &pilot["moves_reported"], &pilot["actual"]["boxes"], &pilot["played"]], [10, 5, 0, 3]);
}

#[test]
fn a_mistake_is_refused_with_its_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let (log, broken) = (folder.path().join("log.csv"), folder.path().join("case.json"));
    std::fs::copy(EXAMPLE_LOG, &log).unwrap();
    std::fs::write(&broken, "{\"block\": {\"bays\": 2,").unwrap();
    let mistakes: [(&str, &[&Path], &str); 14] = [
        ("--include lorries", &[&log], "write imports or empties"),
        ("--rate=-1", &[&log], "such as 150"),
        ("--block 20x6", &[], "as in 20x6x5"),
        ("--effort NaN", &[], "above 0 and up to 1"),
        ("--family lorries", &[], "use batch-foreign"),
        ("--disturb delay", &[], "use --family season"),
        ("--strategy category --block 1x1x1", &[], "give the block more bays"),
        ("--report", &[&folder.path().join("absent/report.html")], "a folder that exists"),
        ("--block 8x6x5 --report", &[&log, &log], "overwrite its input"),
        ("--seeds 3", &[&log], "cannot be used with"),
        ("--voyages NONE", &[&log], "name some of"),
        ("--from 2040-01-01", &[&log], "the log's leave from"),
        ("--block 2x6x4", &[&log], "try a block of"),
        ("", &[&broken], "case.json: block"),
    ];
    for (flags, paths, remedy) in mistakes {
        let refusal = run(flags, paths).unwrap_err();
        assert!(refusal.contains(remedy), "{flags}: {refusal}");
    }
}

#[test]
fn the_paper_preset_has_ten_repeats_unless_told_and_refuses_other_traffic() {
    let seeds = |flags: &str| {
        let command =
            Command::try_parse_from(["simulate", "--preset", "paper"].into_iter().chain(flags.split_whitespace()));
        command.ok().map(|command| command.args.generated.seeds().collect::<Vec<_>>())
    };

    assert_eq!(seeds(""), Some((1..=10).collect()));
    assert_eq!(seeds("--seeds 2 --first-seed 7 --jobs 2 --format csv"), Some(vec![7, 8]));
    for flags in ["case.json", "--family trucks", "--strategy paper", "--blocks 2", "--disturb all", "--sheet one"] {
        assert_eq!(seeds(flags), None, "{flags}");
    }
}

#[test]
fn a_star_stands_for_several_names_also_within_a_list() {
    let command = Command::try_parse_from(["simulate", "--strategy", "p*,category,paper"]).unwrap();

    let mut chosen = Vec::from_iter(command.args.strategies.unwrap().0.iter().map(ToString::to_string));

    chosen.sort();
    assert_eq!(chosen, ["category", "paper", "practice"]);
}
