//! `stackplan keys`.

use super::Result;
use super::database::{Database, no_yard};
use super::settings::{Location, Overrides, Settings};
use crate::service::Service;
use crate::service::input::Text;
use crate::service::keys::KeyRequest;
use crate::store::keys::Role;

const ACTOR: &str = "command line";

#[derive(Debug, clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    location: Location,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// Create a key, and print its secret. From the first key on, every request needs one
    Create {
        /// Recorded with each change that the key makes
        name: String,
        #[arg(long)]
        role: Role,
    },
    /// List keys, without their secrets
    List,
    /// Revoke a key, at once and on every replica
    Revoke { name: String },
}

pub fn run(args: Args) -> Result<()> {
    let settings = Settings::load(&args.location, &Overrides::default())?;
    let may_make_yard = matches!(args.action, Action::Create { .. });
    let database = if may_make_yard { Database::shared(&settings)? } else { Database::existing(&settings)? };
    tokio::runtime::Runtime::new()?.block_on(async {
        let (is_new, place) = (!database.has_yard().await?, database.place(&settings));
        if is_new && !may_make_yard {
            return Err(no_yard(&place).into());
        }
        let service = database.service(&settings).await?;
        if is_new {
            eprintln!("WARNING: there was no yard in {place}, so a NEW, EMPTY YARD was made there.");
            eprintln!("This key guards that yard alone. A service that keeps its data elsewhere is NOT protected:");
            eprintln!("run this again with the service's own --data-dir, --database-url or --config.\n");
        }
        act(&service, args.action).await
    })
}

async fn act(service: &Service, action: Action) -> Result<()> {
    match action {
        Action::Create { name, role } => {
            let key = service.create_key(ACTOR, KeyRequest { name: Text::try_from(name)?, role }).await?;
            eprintln!("Created the {role} key {}. Its secret is shown only this once:", key.name);
            println!("{}", key.secret);
        }
        Action::List => {
            println!("{:8} {:17} {:17} NAME", "ROLE", "CREATED", "REVOKED");
            let day = |time: crate::yard::Time| time.format("%F %R").to_string();
            for key in service.keys().await?.keys {
                let (role, revoked) = (key.role.to_string(), key.revoked_at.map_or("-".into(), day));
                println!("{role:8} {:17} {revoked:17} {}", day(key.created_at), key.name);
            }
        }
        Action::Revoke { name } => {
            service.revoke_key(ACTOR, &Text::try_from(name)?).await?;
            eprintln!("Revoked.");
        }
    }
    Ok(())
}
