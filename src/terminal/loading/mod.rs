//! A ship's loading: its stow plan, its moves, and the restacking before it.

pub mod choice;
pub mod moves;
pub mod restack;
pub mod seating;
pub mod stow_plan;
pub mod under_way;
pub mod work_list;
