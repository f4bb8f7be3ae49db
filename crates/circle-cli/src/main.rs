//! The `circle-basis` command.

fn main() -> std::process::ExitCode {
    circle_cli::main()
}
