//! TLS to an external Postgres.

use std::fs::{self, Permissions};
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use rustix::process::Signal;

use crate::support::faults::{complaint_of, output_of, signal, until};
use crate::support::{Database, Server, sql, stackplan};

/// Writes `NAME.key` and a self-signed `NAME.crt` for 127.0.0.1.
fn make_certificate(dir: &Path, name: &str) {
    let marks = if name == "authority" { "basicConstraints = CA:TRUE" } else { "" };
    let config = format!("[req]\ndistinguished_name = none\n[none]\n[leaf]\nsubjectAltName = IP:127.0.0.1\n{marks}\n");
    fs::write(dir.join("openssl.cnf"), config).unwrap();
    let request = "req -x509 -config openssl.cnf -extensions leaf -newkey rsa:2048 -nodes -days 2";
    let arguments = format!("{request} -subj /CN={name} -keyout {name}.key -out {name}.crt");
    output_of(Command::new("openssl").args(arguments.split(' ')).current_dir(dir));
}

struct Postgres(Child);

impl Drop for Postgres {
    fn drop(&mut self) {
        signal(self.0.id(), Signal::QUIT);
        self.0.wait().unwrap();
    }
}

#[test]
fn postgres_is_reached_over_tls_and_only_with_the_right_certificate() {
    let dir = tempfile::Builder::new().permissions(Permissions::from_mode(0o711)).tempdir().unwrap();
    // Leaves a cluster whose owner may run Postgres, which root may not.
    output_of(stackplan().args(["keys", "create", "first", "--role", "viewer", "--data-dir"]).arg(dir.path()));
    let cluster = dir.path().join("postgres");
    let owner = fs::metadata(&cluster).unwrap();
    let bin_dir = output_of(&mut Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/ensure-postgres")));
    let postgres = || {
        let mut command = Command::new(Path::new(bin_dir.trim()).join("postgres"));
        command.arg("-D").arg(&cluster).current_dir("/").uid(owner.uid()).gid(owner.gid());
        command
    };
    let has_tls = !output_of(postgres().args(["-C", "ssl_library"])).trim().is_empty();
    ["server", "renewed", "stranger", "authority"].into_iter().for_each(|name| make_certificate(&cluster, name));
    chown(cluster.join("server.key"), Some(owner.uid()), Some(owner.gid())).unwrap();
    fs::write(cluster.join("pg_hba.conf"), "hostssl all all 127.0.0.1/32 trust\n").unwrap();
    let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port().to_string();
    let flags = ["-h", "127.0.0.1", "-p", &port, "-k", "", "-c", &format!("ssl={has_tls}")];
    let running = Postgres(postgres().args(flags).stderr(Stdio::null()).spawn().unwrap());
    let url = |mode: &str, trusted: &str| {
        let certificate = cluster.join(trusted).with_extension("crt");
        format!("postgres://stackplan@127.0.0.1:{port}/postgres?sslmode={mode}&sslrootcert={}", certificate.display())
    };
    let refusal = |url: String| complaint_of(stackplan().args(["keys", "list", "--database-url", &url]));
    if !has_tls {
        eprintln!("this Postgres was built without TLS, so only the refusal to go without it is tested");
        return assert!(refusal(url("verify-full", "server")).contains("TLS"));
    }

    let secret = "a-key-that-is-long-enough";
    let server = Server::on(&Database { url: url("require", "server") + "&keepalives=1" }, &["--admin-key", secret]);
    let client = server.with_key(secret);
    client.open_yard();
    client.assert_holds(&[client.insist(1)]);
    assert!(server.log().contains("keepalives"));
    output_of(stackplan().args(["keys", "list", "--database-url", &url("verify-full", "server")]));

    assert!(refusal(url("disable", "server")).contains("pg_hba.conf"));
    for mode in ["require", "verify-ca", "verify-full"] {
        assert!(refusal(url(mode, "stranger")).contains("not from a trusted authority"), "{mode}");
    }
    assert!(
        refusal(url("verify-full", "server").replace("127.0.0.1", "localhost")).contains("does not list this host")
    );
    assert!(refusal(url("require", "server").replace("sslmode", "ssl_mode")).contains("no TLS parameter"));

    // The service trusts the file that is replaced.
    let renew = |name: &str| {
        for extension in ["crt", "key"] {
            let renewed = fs::read(cluster.join(name).with_extension(extension)).unwrap();
            fs::write(cluster.join("server").with_extension(extension), renewed).unwrap();
        }
        signal(running.0.id(), Signal::HUP);
    };
    renew("renewed");
    let evict = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'stackplan'";
    until("the service's connections are ended", || sql(&url("verify-ca", "renewed"), evict).is_ok());
    client.insist(2);

    renew("authority");
    until("the server has its new certificate", || refusal(url("require", "stranger")).contains("CA:FALSE"));
}
