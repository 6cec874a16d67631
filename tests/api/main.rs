//! The product as its users meet it: real `stackplan` processes, real Postgres and real HTTP.

mod support;

mod arrivals;
