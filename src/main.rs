//! The `centroidal` command.

fn main() -> std::process::ExitCode {
    centroidal::cli::run(std::env::args_os(), None).into()
}
