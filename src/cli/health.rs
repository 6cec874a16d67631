//! `stackplan health`, for a container image that has no other HTTP client.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::PathBuf;
use std::time::Duration;

use super::Result;
use super::settings::{Location, Overrides, Settings};

const PATIENCE: Duration = Duration::from_secs(4);

#[derive(Debug, clap::Args)]
pub struct Args {
    /// The address that the service listens on [default: 127.0.0.1:8080]
    #[arg(long, env = "STACKPLAN_LISTEN", value_name = "ADDRESS")]
    listen: Option<SocketAddr>,
    /// The service's settings file
    #[arg(long, env = "STACKPLAN_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let location = Location { config: args.config.clone(), ..Location::default() };
    let mut address = Settings::load(&location, &Overrides { listen: args.listen, ..Overrides::default() })?.listen;
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { IpAddr::from(Ipv4Addr::LOCALHOST) } else { Ipv6Addr::LOCALHOST.into() });
    }
    let agent = ureq::Agent::config_builder().proxy(None).timeout_global(Some(PATIENCE)).build().new_agent();
    let not_ready = |error| format!("the service at {address} is not ready ({error}); its log says why");
    agent.get(format!("http://{address}/readyz")).call().map_err(not_ready)?;
    Ok(())
}
