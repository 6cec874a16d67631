//! The product as its users meet it: real `stackplan` processes, real Postgres and real HTTP.

mod support;

mod arrivals;
mod backup;
mod changes;
mod conditional;
mod corrections;
mod csv;
mod dcsa;
mod edi;
mod failover;
mod faults;
mod feed;
mod files;
mod import_command;
mod jobs;
mod keys;
mod keys_command;
mod limits;
mod load_out;
mod manual;
mod openapi;
mod parity;
mod queues;
mod real_stacks;
mod record;
mod replicas;
mod restack;
mod retention;
mod stow_plans;
mod telemetry;
mod tls;
mod unknown;
mod views;
mod weeks;
