//! The product as its users meet it: real `stackplan` processes, real Postgres and real HTTP.

mod support;

mod arrivals;
mod backup;
mod changes;
mod corrections;
mod faults;
mod keys;
mod limits;
mod load_out;
mod openapi;
mod replicas;
mod telemetry;
mod tls;
mod weeks;
