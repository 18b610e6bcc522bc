//! One project over a range of supply pressures.

use super::job;
use super::key_figures::{KeyFigures, describe_sizes, status};
use super::parallel::in_parallel;
use crate::design::revision::Change;
use crate::design::{Design, Mode};
use crate::export::table::{Cell, Table, Tone};
use crate::input::book::CellValue;
use crate::input::values::{ParseContext, positive, zero_or_more};
use crate::input::{Override, Source, interpret};
use crate::model::text::trimmed;
use crate::model::{Feet, Finding, FindingCode, Order, Ordered, Psi, Size, Units, bisect};
use crate::project::{Record, Setting};

const MAX_PRESSURES: f64 = 500.0;

/// The `--from`, `--to` and `--step` flags as typed. A number without a unit is in each project's own units.
pub struct PressureRange<'a> {
    pub from: &'a str,
    pub to: &'a str,
    pub step: &'a str,
}

impl PressureRange<'_> {
    /// Highest first. Both ends are included.
    fn pressures(&self, units: Units) -> Result<Vec<Psi>, String> {
        let read = |flag, text: &str, parse: fn(&CellValue, ParseContext) -> Result<Psi, String>| {
            interpret(flag, &CellValue::Text(text.into()), ParseContext::plain(units), parse)
        };
        let from = read("--from", self.from, zero_or_more)?;
        let to = read("--to", self.to, zero_or_more)?;
        let step = read("--step", self.step.trim_start_matches('-'), positive)? * if to < from { -1.0 } else { 1.0 };
        let count = ((to - from) / step - 1e-6).ceil();
        if count > MAX_PRESSURES {
            return Err(format!("That is more than {MAX_PRESSURES} pressures. Take a larger --step."));
        }
        let mut all: Vec<Psi> = (0..count as u32).map(|index| from + step * f64::from(index)).chain([to]).collect();
        all.order_by(|a, b| b.0.total_cmp(&a.0));
        Ok(all)
    }
}

/// The project resized for one pressure.
struct Resized {
    figures: KeyFigures,
    /// The sum of length times nominal size.
    pipe: Feet,
    sizes: Vec<(String, Size)>,
}

/// The results at one supply pressure.
struct SweepPoint {
    supply: Psi,
    /// With the sizes kept; `None` if the project could not be checked.
    kept: Option<KeyFigures>,
    resized: Result<Resized, String>,
}

impl SweepPoint {
    /// The resized design, if it passes.
    fn passing(&self) -> Option<&Resized> {
        self.resized.as_ref().ok().filter(|at| at.figures.passes)
    }
}

/// A change of sizes between two adjacent pressures of the sweep.
struct SizeChange {
    /// The lowest supply that still gives the sizes of the higher pressure.
    threshold: Psi,
    /// The lower pressure, at which the new sizes were found.
    tested_at: Psi,
    description: String,
}

pub struct SweepResult {
    /// One row for each pressure.
    pub pressures: Table,
    /// One row for each change of sizes.
    pub steps: Table,
    /// Says which sizes were kept, and the lowest supply at which they pass.
    pub remark: String,
    /// The findings of the project at its own pressure.
    pub findings: Vec<Finding>,
}

struct Sweeper<'a> {
    source: &'a Source,
    overrides: &'a [Override],
    /// The sizes to keep.
    issued: Record,
}

impl Sweeper<'_> {
    fn design(&self, supply: Option<Psi>, mode: Mode) -> Result<Design, Vec<Finding>> {
        let at = supply.map(|supply| Override::new(Setting::Supply, &format!("{} psi", trimmed(supply.0, 9))));
        let (mut project, _) = self.source.interpret(&[self.overrides, at.as_slice()].concat())?;
        project.earlier = (mode == Mode::KeepSizes).then(|| self.issued.clone());
        Design::new(project, mode).map_err(|refusal| vec![refusal])
    }

    fn resize(&self, supply: Psi) -> Result<Resized, String> {
        let design = self.design(Some(supply), Mode::Resize).map_err(|problems| problems[0].message.clone())?;
        let sizes = design.installation().sized_rows().map(|(row, size)| (row.title(), size)).collect();
        Ok(Resized { figures: KeyFigures::of(&design), pipe: design.pipe_used(), sizes })
    }

    fn point(&self, supply: Psi) -> SweepPoint {
        let kept = self.design(Some(supply), Mode::KeepSizes).ok().map(|design| KeyFigures::of(&design));
        SweepPoint { supply, kept, resized: self.resize(supply) }
    }

    /// How the sizes change from one point to the next lower; `None` if they are the same, or either design fails.
    fn size_change(&self, high: &SweepPoint, low: &SweepPoint, units: Units) -> Option<SizeChange> {
        let (high_sizes, low_sizes) = (&high.passing()?.sizes, &low.passing()?.sizes);
        let mut changes = Vec::new();
        for (before, after) in high_sizes.iter().zip(low_sizes).filter(|(before, after)| before != after) {
            let ((name, before), (_, after)) = (before, after);
            changes.push(Change { name: name.clone(), before: Some(*before), after: Some(*after) });
        }
        if changes.is_empty() {
            return None;
        }
        Some(SizeChange {
            threshold: self.threshold(low.supply, high.supply, high_sizes).min(high.supply),
            tested_at: low.supply,
            description: describe_sizes(&changes, units),
        })
    }

    /// The lowest pressure between `low` and `high` that still gives `sizes`, found by bisection.
    fn threshold(&self, low: Psi, high: Psi, sizes: &[(String, Size)]) -> Psi {
        const TOLERANCE: Psi = Psi(0.0005);
        let halvings = ((high - low) / TOLERANCE).log2().ceil() as u32;
        Psi(bisect(high.0, low.0, halvings, |supply| self.resize(Psi(supply)).is_ok_and(|at| at.sizes == sizes)))
    }

    /// Says which sizes are kept, and the lowest supply at which they pass. `base` is the design at its own pressure.
    fn remark(&self, base: &Design) -> Result<String, Vec<Finding>> {
        let settings = &base.project.settings;
        let units = settings.units;
        let kept = match base.project.earlier {
            Some(_) => "The issued sizes".into(),
            None => format!("The sizes for {}", units.show(settings.supply)),
        };
        let lowest = match self.design(None, Mode::KeepSizes)?.required_supply {
            Some(supply) => units.show(units.round_up(supply)),
            None => "none".into(),
        };
        let mut remark = format!("{kept} are the ones kept. The lowest supply that serves them is {lowest}.");
        let overrides = settings.describe_overrides();
        if !overrides.is_empty() {
            remark += &format!(" Overridden: {overrides}.");
        }
        Ok(remark)
    }
}

/// At each pressure, checks one fixed set of sizes and also resizes the project. The fixed sizes are the workbook's
/// earlier results or, if it has none, its design at its own pressure.
pub fn run(source: &Source, overrides: &[Override], range: &PressureRange) -> Result<SweepResult, Vec<Finding>> {
    let (base, _) = job::design(source, overrides, Mode::Resize)?;
    let units = base.project.settings.units;
    let issued = base.project.earlier.clone().unwrap_or_else(|| base.record());
    let sweeper = Sweeper { source, overrides, issued };
    let pressures =
        range.pressures(units).map_err(|message| vec![Finding::error(FindingCode::BadValue, None, message)])?;
    let points = in_parallel(&pressures, None, |&supply| sweeper.point(supply));
    let pairs: Vec<&[SweepPoint]> = points.windows(2).collect();
    let changes = in_parallel(&pairs, None, |pair| sweeper.size_change(&pair[0], &pair[1], units));
    let steps = Table::of(units, changes.into_iter().flatten())
        .quantity("under", "Sizes change below", |change| units.round_up(change.threshold))
        .quantity("by", "Tested at", |change| change.tested_at)
        .text("changes", "Changes", |change| change.description.clone())
        .done();
    let remark = sweeper.remark(&base)?;
    Ok(SweepResult { findings: base.findings.clone(), pressures: table(units, &points), steps, remark })
}

fn table(units: Units, points: &[SweepPoint]) -> Table {
    Table::of(units, points)
        .quantity("supply", "Supply", |point| point.supply)
        .text("kept", "Sizes kept", |point| status(point.kept.as_ref()))
        .optional("kept_margin", "Margin, sizes kept", |point| point.kept.as_ref().map(|kept| kept.margin))
        .text("resized", "Resized", |point| status(point.resized.as_ref().ok().map(|at| &at.figures)))
        .size("service", "Service", |point| Some(point.passing()?.figures.service))
        .cells("pipe", "Pipe needed", units.pick("in·ft", "in·m"), |point| {
            point.passing().map_or(Cell::Blank, |at| Cell::Fixed(units.value(at.pipe), 1))
        })
        .text("problem", "Problem", |point| point.resized.as_ref().err().cloned().unwrap_or_default())
        .toned(|point| if point.kept.as_ref().is_some_and(|kept| kept.passes) { Tone::Plain } else { Tone::Fail })
}
