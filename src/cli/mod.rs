//! Commands and settings.

mod backup;
mod database;
mod health;
mod import;
mod keys;
mod serve;
mod settings;
mod simulate;
mod telemetry;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use settings::Result;

/// Plans the yard of a container terminal: the slot for each box, and the jobs of each crane.
#[derive(Parser)]
#[command(name = "stackplan", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run the service: the API, its docs and the dashboard
    Serve(Box<serve::Args>),
    /// Compare strategies on generated or recorded traffic, with no database
    Simulate(Box<simulate::Args>),
    /// Send booking lists, stock lists, histories, EDIFACT or DCSA events to a running service
    Import(import::Args),
    /// Create, list and revoke API keys
    Keys(keys::Args),
    /// Write the whole yard to a file, while the service runs or not
    Backup(backup::Args),
    /// Load a backup into an empty database or a new data directory
    Restore(backup::Args),
    /// Exit with status 0 if the service on this machine is ready
    Health(health::Args),
}

/// Runs the command that the process's arguments name.
pub fn run() -> ExitCode {
    #[expect(deprecated, reason = "ring is the provider that sqlx already brings")]
    let provider = rustls::crypto::ring::default_provider();
    // Only fails if one is already installed.
    provider.install_default().ok();
    let outcome = match Cli::parse().command {
        Command::Serve(args) => serve::run(*args),
        Command::Simulate(args) => simulate::run(*args),
        Command::Import(args) => return import::run(&args),
        Command::Keys(args) => keys::run(args),
        Command::Backup(args) => backup::back_up(&args),
        Command::Restore(args) => backup::restore(&args),
        Command::Health(args) => health::run(&args),
    };
    outcome.map_or_else(
        |error| {
            eprintln!("stackplan: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
