fn main() -> std::process::ExitCode {
    stackplan::run()
}
