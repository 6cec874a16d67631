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
    let printed = run("--strategy best_fit --effort 0.01 --report", &[&report, Path::new(EXAMPLE_LOG)]).unwrap();

    for text in [printed, std::fs::read_to_string(report).unwrap()] {
        for part in [
            "gate-log.csv",
            "Rehandles in 100 boxes",
            "full, roomy",
            "without bookings",
            "drawn at random",
            "as arrived at",
        ] {
            assert!(text.contains(part), "{part} is not in {text}");
        }
    }
}

#[test]
fn a_log_in_a_given_block_says_which_rows_it_left_out_under_either_objective() {
    let folder = tempfile::tempdir().unwrap();
    let (log, example) = (folder.path().join("log.csv"), std::fs::read_to_string(EXAMPLE_LOG).unwrap());
    let rows: Vec<&str> = example.lines().take(40).collect();
    std::fs::write(&log, format!("{}\n{},x\n", rows.join("\n"), rows[1])).unwrap();

    for objective in ["", "--paper-objective"] {
        let flags = format!("--block 8x6x5 --strategy best_fit --effort 0.01 {objective}");
        let json: Value = serde_json::from_str(&run(&format!("{flags} --format json"), &[&log]).unwrap()).unwrap();
        for text in [run(&flags, &[&log]).unwrap(), json["assumptions"].to_string()] {
            assert!(text.contains("Rows left out as having more fields than the header: 1."), "{text}");
        }
    }
}

#[test]
fn a_mistake_is_refused_with_its_remedy() {
    let folder = tempfile::tempdir().unwrap();
    let (log, broken) = (folder.path().join("log.csv"), folder.path().join("case.json"));
    std::fs::copy(EXAMPLE_LOG, &log).unwrap();
    std::fs::write(&broken, "{\"block\": {\"bays\": 2,").unwrap();
    let mistakes: [(&str, &[&Path], &str); 12] = [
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
