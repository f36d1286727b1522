//! The `centroidal` command.

#[global_allocator]
static ALLOCATOR: centroidal::cli::ExitWhenFull = centroidal::cli::ExitWhenFull;

fn main() -> std::process::ExitCode {
    centroidal::cli::run(std::env::args_os(), None).into()
}
