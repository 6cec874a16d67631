/// The C library's allocator keeps what each thread has freed, so large files in turn would add up.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    stackplan::run()
}
