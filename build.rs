//! Rebuilds when a file is added to the embedded dashboard, which the compiler alone would not notice.

fn main() {
    println!("cargo::rerun-if-changed=web");
}
