pub mod yard;
