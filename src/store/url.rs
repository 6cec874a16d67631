//! Reads a database URL as libpq would, so that TLS is never weaker than its writer meant.

use std::path::Path;

use sqlx::ConnectOptions;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use url::Url;

use crate::yard::quoted;

/// The parameters that the driver acts on, in each spelling that it takes.
const MODE: &[&str] = &["sslmode", "ssl-mode"];
const ROOT: &[&str] = &["sslrootcert", "ssl-root-cert", "ssl-ca"];
const OTHERS: &str = "sslcert ssl-cert sslkey ssl-key host hostaddr port dbname user password application_name options statement-cache-capacity";
/// libpq's own TLS parameters that the driver lacks. They are no slips, so they get a warning like any other.
const UNSUPPORTED: &str = "sslcompression sslcrl sslcrldir sslpassword sslsni sslnegotiation sslcertmode sslkeylogfile \
    ssl_min_protocol_version ssl_max_protocol_version";

/// The parser's own message may quote the URL, and with it the password.
const UNREADABLE: &str = "the database URL cannot be read; write postgres://USER:PASSWORD@HOST/DATABASE, with special characters percent-encoded";
const SEVERAL_HOSTS: &str = "the database URL lists several hosts, and only one can be used; give a name or a proxy \
    that always leads to the primary";
const MODES: &str = "use disable, allow, prefer, require, verify-ca or verify-full";

fn is_among(name: &str, names: &str) -> bool {
    names.split_whitespace().any(|known| known == name)
}

fn looks_like_tls(name: &str) -> bool {
    let name = name.to_lowercase();
    let is_near = |right: &&str| strsim::osa_distance(&name, right) <= 2;
    ["ssl", "tls", "cert"].iter().any(|part| name.contains(part)) || ["sslmode", "sslkey"].iter().any(is_near)
}

/// The options, and warnings that never quote a value. `variable` reads the environment.
pub fn read(text: &str, variable: impl Fn(&str) -> Option<String>) -> Result<(PgConnectOptions, Vec<String>), String> {
    let is_postgres = |url: &Url| ["postgres", "postgresql"].contains(&url.scheme());
    let (before_query, query) = text.split_once('?').unwrap_or((text, ""));
    let hosts = before_query.rsplit('@').next().unwrap_or_default().trim_start_matches(char::is_alphabetic);
    let hosts = hosts.trim_start_matches("://").split('/').next().unwrap_or_default();
    if hosts.contains(',') || query.split('&').any(|pair| pair.starts_with("host=") && pair.contains(',')) {
        return Err(SEVERAL_HOSTS.into());
    }
    // libpq takes a user with no host before the path, where `host` names a socket's folder. A URL must have one.
    let whole = text.replacen("@/", "@localhost/", usize::from(before_query.contains("@/")));
    let mut url = Url::parse(&whole).ok().filter(is_postgres).ok_or(UNREADABLE)?;
    let (mut mode, mut root) = (variable("PGSSLMODE"), variable("PGSSLROOTCERT"));
    let (mut kept, mut warnings) = (Vec::new(), Vec::new());
    for (name, value) in url.query_pairs().into_owned() {
        match (name.as_str(), value.as_str()) {
            _ if MODE.contains(&&*name) => mode = Some(value),
            _ if ROOT.contains(&&*name) => root = Some(value).filter(|path| !path.is_empty()),
            ("ssl", "true") | ("requiressl", "1") => mode = mode.or(Some("require".into())),
            ("ssl", "false") | ("requiressl", "0") => {}
            _ if is_among(&name, OTHERS) || name.starts_with("options[") => kept.push((name, value)),
            _ if looks_like_tls(&name) && !is_among(&name, UNSUPPORTED) => {
                let right = "sslmode, sslrootcert, sslcert or sslkey";
                return Err(format!(
                    "the database URL has {}, which is no TLS parameter; spell it {right}",
                    quoted(&name)
                ));
            }
            _ => warnings
                .push(format!("the database URL's parameter {} is not understood, and has no effect", quoted(&name))),
        }
    }
    url.query_pairs_mut().clear().extend_pairs(kept);
    let options = PgConnectOptions::from_url(&url).map_err(|_| UNREADABLE)?;
    let usual_root = variable("HOME").map(|home| format!("{home}/.postgresql/root.crt"));
    let mode =
        mode.map(|mode| mode.parse().map_err(|_| format!("sslmode is not one that exists; {MODES}"))).transpose()?;
    let options = with_tls(options, mode, root, usual_root.filter(|path| Path::new(path).exists()), &mut warnings)?;
    // A pooler refuses this parameter at the start of a connection, so each session sets it afterwards.
    Ok((options.extra_float_digits(None), warnings))
}

fn with_tls(
    options: PgConnectOptions,
    mode: Option<PgSslMode>,
    named_root: Option<String>,
    usual_root: Option<String>,
    warnings: &mut Vec<String>,
) -> Result<PgConnectOptions, String> {
    use PgSslMode::{Prefer, Require, VerifyCa, VerifyFull};
    if named_root.as_deref() == Some("system") {
        // An empty list adds nothing to the public authorities.
        return match mode {
            None | Some(VerifyFull) => Ok(options.ssl_mode(VerifyFull).ssl_root_cert_from_pem(Vec::new())),
            _ => Err("sslrootcert=system needs sslmode=verify-full; give that, or name a file".into()),
        };
    }
    let mode = mode.unwrap_or(Prefer);
    if !matches!(mode, Require | VerifyCa | VerifyFull) {
        let idle = "sslrootcert has no effect, since this sslmode checks no certificate; add sslmode=verify-full";
        warnings.extend(named_root.map(|_| idle.into()));
        return Ok(options.ssl_mode(mode));
    }
    let Some(root) = named_root.or(usual_root) else { return Ok(options.ssl_mode(mode)) };
    if !std::fs::read(&root).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains("-----BEGIN CERTIFICATE-----"))
    {
        return Err(format!(
            "{root} cannot be read as a certificate in PEM form; correct sslrootcert, or the file's owner"
        ));
    }
    if matches!(mode, VerifyFull) {
        return Ok(options.ssl_mode(VerifyFull).ssl_root_cert(root));
    }
    warnings.push(
        "the database's name is not checked, and public authorities are trusted too; use sslmode=verify-full".into(),
    );
    Ok(options.ssl_mode(VerifyCa).ssl_root_cert(root))
}

/// What is wrong with the server's certificate, and the remedy, if that is why a connection failed.
pub fn certificate_fault(error: &sqlx::Error) -> Option<&'static str> {
    /// By what the TLS library says.
    const FAULTS: [(&str, &str); 7] = [
        (
            "CaUsedAsEndEntity",
            "its certificate is marked as an authority's, as `openssl req -x509` marks it, and cannot stand for a server; \
             make one with basicConstraints=CA:FALSE and a subjectAltName",
        ),
        (
            "UnsupportedCertVersion",
            "its certificate is of X.509 version 1, which cannot be used; make one with a subjectAltName, which is version 3",
        ),
        (
            "UnknownIssuer",
            "its certificate is not from a trusted authority; give that authority's certificate as sslrootcert",
        ),
        ("BadSignature", "its certificate is not signed by the authority in sslrootcert; give the right one"),
        (
            "not valid for name",
            "its certificate does not list this host as a subjectAltName, and a common name does not count; \
             use a name that it lists, or make another",
        ),
        ("expired", "its certificate has expired; renew it, and check this machine's clock"),
        (
            "certificate",
            "its certificate cannot be used; make one of X.509 version 3, with a subjectAltName and an RSA or P-256 key",
        ),
    ];
    let text = matches!(error, sqlx::Error::Io(_) | sqlx::Error::Tls(_)).then(|| error.to_string())?;
    FAULTS.iter().find(|(sign, _)| text.contains(sign)).map(|&(_, fault)| fault)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mode_of(query: &str, variables: &[(&str, &str)]) -> Result<(String, Vec<String>), String> {
        let variable = |name: &str| variables.iter().find(|(key, _)| *key == name).map(|(_, value)| value.to_string());
        let (options, warnings) = read(&format!("postgres://user@db/yard?{query}"), variable)?;
        Ok((format!("{:?}", options.get_ssl_mode()), warnings))
    }

    #[test]
    fn require_checks_the_authority_wherever_libpq_would_find_one() {
        let home = tempfile::tempdir().unwrap();
        let (home, root) = (home.path().to_str().unwrap(), format!("{}/.postgresql/root.crt", home.path().display()));
        let mode = |query: &str, variables: &[(&str, &str)]| mode_of(query, variables).unwrap().0;
        assert_eq!(mode("sslmode=require", &[("HOME", home)]), "Require");

        std::fs::create_dir(format!("{home}/.postgresql")).unwrap();
        std::fs::write(&root, "-----BEGIN CERTIFICATE-----").unwrap();

        assert_eq!(mode("sslmode=require", &[("HOME", home)]), "VerifyCa");
        assert_eq!(mode(&format!("ssl=true&sslrootcert={root}"), &[]), "VerifyCa");
        assert_eq!(mode("", &[("PGSSLMODE", "require"), ("PGSSLROOTCERT", &root)]), "VerifyCa");
        assert_eq!(mode("sslrootcert=system", &[]), "VerifyFull");
    }

    #[test]
    fn a_slip_that_would_weaken_tls_is_refused() {
        for query in
            ["ssl_mode=require", "SSLMODE=require", "slmode=require", "tls=1", "rootcert=a", "sslmode=verify_full"]
        {
            assert!(mode_of(query, &[]).unwrap_err().contains("sslmode"), "{query}");
        }
        assert!(mode_of("", &[("PGSSLMODE", "requier")]).is_err());
        assert!(mode_of("sslmode=require&sslrootcert=/absent.crt", &[]).unwrap_err().contains("/absent.crt"));
    }

    #[test]
    fn a_socket_needs_no_host_and_a_list_of_hosts_is_refused_for_what_it_is() {
        let (options, _) = read("postgresql://yard@/stock?host=/run/postgresql", |_| None).unwrap();
        assert_eq!((options.get_username(), options.get_socket()), ("yard", Some(&"/run/postgresql".into())));

        for url in ["postgres://u:a,b@one:5432,two:5432/db", "postgres://one,two/db", "postgres:///db?host=one,two"] {
            assert_eq!(read(url, |_| None).unwrap_err(), SEVERAL_HOSTS, "{url}");
        }
        assert!(read("postgres://u:a,b@one/db?options=a,b", |_| None).is_ok());
    }

    #[test]
    fn any_other_parameter_is_named_without_its_value() {
        let (_, warnings) = mode_of("pasword=hunter2&sslsni=1&application_name=gate", &[]).unwrap();

        assert_eq!(warnings.len(), 2);
        assert!(warnings[0].contains("pasword") && !warnings[0].contains("hunter2"));
    }
}
