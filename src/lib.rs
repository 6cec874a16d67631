pub mod forecast;
pub mod planner;
pub mod simulate;
pub mod yard;
