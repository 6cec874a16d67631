pub mod forecast;
pub mod import;
pub mod planner;
pub mod simulate;
pub mod yard;
