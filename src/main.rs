//! The `centroidal` command.

mod cli;

fn main() {
    let status = cli::run();
    // SAFETY: all output is flushed. A solver's thread may still be winding down, so its library's globals must stay.
    unsafe { libc::_exit(status) }
}
