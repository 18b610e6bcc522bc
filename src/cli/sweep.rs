//! `sweep`.

use super::arguments::Sweep;
use super::{Outcome, Status, terminal};
use crate::batch::sweep::{self, Range};
use crate::batch::{guarded, inputs, job, names, output};
use crate::export::workbook;
use crate::model::Finding;

/// A sweep is expected to cross from passing to failing, so only an input that cannot be used affects the status.
pub fn sweep(arguments: &Sweep) -> Outcome {
    let found = inputs::find(&arguments.inputs, &arguments.out, arguments.changes.standards.as_deref().as_slice());
    terminal::inputs(&found);
    let range = Range { from: &arguments.from, to: &arguments.to, step: &arguments.step };
    let one = |(input, name): (&inputs::Input, String)| {
        let done = guarded(|| {
            let Some(source) = job::open(input, arguments.changes.strict)? else {
                terminal::passed_over(&input.path);
                return Ok(Status::Pass);
            };
            let sweep::Sweep { pressures, steps, remark, findings } =
                sweep::run(&source, &arguments.changes.overrides(), &range)?;
            terminal::reading_warnings(&input.path, &findings);
            let stepping = if steps.is_empty() { String::new() } else { terminal::table(steps.clone()) + "\n" };
            let text = format!("{name}\n{remark}\n\n{}\n{stepping}", terminal::table(pressures.clone()));
            let file = format!("{name}.sweep.xlsx");
            let failed = |message: String| vec![Finding::error("not-written", None, message)];
            let bytes = workbook::sweep(&name, &remark, pressures, steps).map_err(|error| failed(error.to_string()))?;
            output::write_all(&arguments.out, &[(file.clone(), bytes)]).map_err(failed)?;
            terminal::result(format!("{text}Wrote {}", arguments.out.join(file).display()));
            Ok(Status::Pass)
        });
        done.unwrap_or_else(|problems| terminal::problems(&input.path, &problems))
    };
    let statuses = found.inputs.iter().zip(names::for_all(&found, &arguments.out, names::OF_A_SWEEP)).map(one);
    Ok(statuses.chain(found.problems.iter().map(|_| Status::Unusable)).max().unwrap_or(Status::Unusable))
}
