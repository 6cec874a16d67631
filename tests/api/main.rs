//! The product as its users meet it: real `stackplan` processes, real Postgres and real HTTP.

mod support;

mod arrivals;
mod changes;
mod corrections;
mod load_out;
mod weeks;
