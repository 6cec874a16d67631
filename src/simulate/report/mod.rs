//! Results for people and spreadsheets: tables, SVG plots, and one HTML page that needs no other file.

mod axis;
mod bars;
mod findings;
mod lines;
mod numbers;
mod page;
mod table;
mod trial;
mod twin;

pub use bars::{Bar, Bars};
pub use lines::{Lines, Series};
pub use page::{Html, Page};
pub use table::Table;
