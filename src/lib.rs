pub mod forecast;
pub mod planner;
pub mod yard;
