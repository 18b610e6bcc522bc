//! The command line: arguments, terminal output and exit status.

mod arguments;
mod batch_run;
mod calc;
mod check;
mod compare;
mod drag_and_drop;
mod files;
mod import;
mod open;
mod overrides;
mod run;
mod samples;
mod snapshot;
mod status;
mod sweep;
mod tables;
mod terminal;
mod watch;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::status::{CommandResult, Status};
use crate::batch::panics::catch_panics;
use crate::batch::paths::is_model;
use crate::model::text::{did_you_mean, nearest};

/// Runs the `pipewright` program on this process's arguments. It takes over the process's interrupt and panic handlers.
pub fn command_line() -> ExitCode {
    // A panic is caught and reported against the file that caused it.
    std::panic::set_hook(Box::new(|_| {}));
    let has_own_console = drag_and_drop::has_own_console();
    let status = parse_and_run(has_own_console).unwrap_or_else(|message| {
        terminal::message(format!("error: {message}"));
        Status::Unusable
    });
    if has_own_console {
        drag_and_drop::hold_window();
    }
    ExitCode::from(status as u8)
}

fn parse_and_run(has_own_console: bool) -> CommandResult {
    let words = with_default_command(std::env::args_os().collect(), has_own_console)?;
    match Arguments::try_parse_from(words) {
        Ok(arguments) => {
            catch_panics(|| Ok(dispatch(arguments.command))).map_err(|faults| faults[0].message.clone())?
        }
        // clap also reports `--help` and `--version` this way, on standard output.
        Err(usage) => {
            usage.print().map_err(|error| error.to_string())?;
            Ok(if usage.use_stderr() { Status::Unusable } else { Status::Pass })
        }
    }
}

/// `pipewright FILE` means `pipewright run FILE`, or `import` for a model. When the file was dropped on the program,
/// outputs go beside it. A double-click on the program means `pipewright open`.
fn with_default_command(mut arguments: Vec<OsString>, dropped: bool) -> Result<Vec<OsString>, String> {
    let Some(first) = arguments.get(1).map(std::path::PathBuf::from) else {
        arguments.extend(dropped.then(|| "open".into()));
        return Ok(arguments);
    };
    let definition = Arguments::command();
    let word = first.to_string_lossy();
    let commands: Vec<&str> = definition.get_subcommands().map(clap::Command::get_name).chain(["help"]).collect();
    if commands.contains(&&*word) || ["-h", "--help", "-V", "--version"].contains(&&*word) {
        return Ok(arguments);
    }
    let near = nearest(&word, commands);
    if !first.exists() && !near.is_empty() && word.chars().all(char::is_alphabetic) {
        return Err(format!("There is no command or file \"{word}\".{}", did_you_mean(&near)));
    }
    if is_model(&first) {
        arguments.insert(1, "import".into());
        return Ok(arguments);
    }
    arguments.insert(1, "run".into());
    if dropped && !arguments.iter().any(|argument| argument.to_string_lossy().starts_with("--out")) {
        arguments.extend(["--out".into(), drag_and_drop::output_folder(&first).into()]);
    }
    Ok(arguments)
}

fn dispatch(command: Command) -> CommandResult {
    match command {
        Command::Open(arguments) => open::open(&arguments),
        Command::Run(arguments) => run::run(&arguments),
        Command::Check(arguments) => check::check(&arguments),
        Command::Sweep(arguments) => sweep::sweep(&arguments),
        Command::New { file, like } => files::new_project(&file, like.as_deref()),
        Command::Import(arguments) => import::import(&arguments),
        Command::Templates { folder } => files::copy_templates(&folder),
        Command::Tables { name } => tables::show(name.as_deref()),
        Command::Calc(question) => calc::answer(&question),
        Command::Licenses => {
            terminal::result(concat!(
                include_str!("../../LICENSE"),
                "\n",
                include_str!("../../NOTICE.md"),
                "\n",
                include_str!("../../templates/fonts/OFL.txt")
            ));
            Ok(Status::Pass)
        }
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "pipewright", &mut script);
            terminal::result(String::from_utf8_lossy(&script));
            Ok(Status::Pass)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_workbook_is_run_into_the_folder_beside_it() {
        let line = with_default_command(vec!["pipewright".into(), "jobs/clinic.xlsx".into()], true).unwrap();
        let Command::Run(run) = Arguments::parse_from(line).command else { panic!("not a run") };
        assert_eq!(run.out, std::path::Path::new("jobs").join("output"));
    }

    #[test]
    fn a_double_click_opens_the_page_and_a_terminal_does_not() {
        assert_eq!(with_default_command(vec!["pipewright".into()], true).unwrap(), ["pipewright", "open"]);
        assert_eq!(with_default_command(vec!["pipewright".into()], false).unwrap(), ["pipewright"]);
    }

    #[test]
    fn the_arguments_are_well_formed() {
        Arguments::command().debug_assert();
    }
}
