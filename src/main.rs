/// The C library's allocator keeps what each thread has freed, so large files in turn would add up.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// `mi_option_purge_delay`, which the crate does not name.
const PURGE_DELAY: libmimalloc_sys::mi_option_t = 15;
/// With the default of a second, a large request's memory is still held when the next one begins.
const PURGE_DELAY_MS: std::ffi::c_long = 20;

fn main() -> std::process::ExitCode {
    // SAFETY: it only stores a number, and no other thread has started.
    unsafe { libmimalloc_sys::mi_option_set(PURGE_DELAY, PURGE_DELAY_MS) };
    // With huge pages, each of the allocator's small arenas would hold 2 MiB. Where this is refused, only memory suffers.
    rustix::thread::disable_transparent_huge_pages(true).ok();
    stackplan::run()
}
