use std::process::ExitCode;

fn main() -> ExitCode {
    pipewright::command_line()
}
