//! A network between a server and its database, which can fail without a word. It takes no more parameters than PgBouncer.

use std::net::{Shutdown, TcpListener};
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex};
use std::{io, thread};

use super::Database;

pub struct Relay {
    /// The same database, by way of the relay.
    pub database: Database,
    far_ends: Arc<Mutex<Vec<UnixStream>>>,
}

impl Relay {
    /// Its threads last until the tests end.
    pub fn to(database: &Database) -> Self {
        let (url, socket_dir) = database.url.split_once("?host=").unwrap();
        let socket = format!("{socket_dir}/.s.PGSQL.5432");
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = url.replace("localhost", &listener.local_addr().unwrap().to_string()) + "?sslmode=disable";
        let relay = Self { database: Database { url }, far_ends: Arc::default() };
        let far_ends = relay.far_ends.clone();
        thread::spawn(move || {
            for near in listener.incoming().flatten() {
                let mut greeting = [0; 512];
                let length = near.peek(&mut greeting).unwrap();
                // As a pooler does.
                if String::from_utf8_lossy(&greeting[..length]).contains("extra_float_digits") {
                    continue;
                }
                let far = UnixStream::connect(&socket).unwrap();
                near.set_nodelay(true).unwrap();
                far_ends.lock().unwrap().push(far.try_clone().unwrap());
                let (mut near_copy, mut far_copy) = (near.try_clone().unwrap(), far.try_clone().unwrap());
                thread::spawn(move || io::copy(&mut far_copy, &mut near_copy));
                thread::spawn(move || {
                    io::copy(&mut &near, &mut &far).ok();
                    far.shutdown(Shutdown::Both).ok();
                    io::copy(&mut &near, &mut io::sink())
                });
            }
        });
        relay
    }

    /// As in a failover: the connections so far stay open but never answer again, and new ones work.
    pub fn fall_silent(&self) {
        for far in self.far_ends.lock().unwrap().drain(..) {
            far.shutdown(Shutdown::Both).ok();
        }
    }
}
