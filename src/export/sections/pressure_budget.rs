//! The pressure budget of each zone, drawn for the point that governs it.

use super::cases::in_each_case;
use super::mixing_valves::governing_inlet;
use super::report_section::{Part, ReportSection};
use crate::design::Design;
use crate::design::governing::{self, Point};
use crate::design::zones::{Budget, RunLength, Target, Zone};
use crate::export::table::{Cell, Table, Titled, Tone};
use crate::model::text::rounded;
use crate::model::{DeviceKind, Feet, Ordered, Psi, Quantity, Rate, Units, column_letters};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::tables(|design| in_each_case(design, budgets)).variable("budgets"),
        Part::tables(|design| in_each_case(design, sheet_budgets)).sheet("Pressure budget"),
    ],
    json: None,
};

pub fn zone_title(design: &Design, zone: &Zone) -> String {
    let (Some(at), Some(device)) = (zone.device, zone.head_device(&design.circuit)) else {
        return "Supply zone".into();
    };
    let project = &design.project;
    format!("Zone of {}, from {}", project.rows.devices[device.row].tag, project.network.pipes[at.pipe].id)
}

/// Lettered lines. A sum is made of the figures as printed, so that the budget adds up by hand.
struct BudgetLines {
    units: Units,
    lines: Vec<BudgetLine>,
    /// What the lines now being added work out: `margin`, then `rate`.
    part: &'static str,
}

struct BudgetLine {
    letter: String,
    wording: String,
    value: Cell,
    unit: &'static str,
    tone: Tone,
    part: &'static str,
}

/// A figure that a later line refers to.
#[derive(Clone)]
struct Term {
    /// Its line's letter, or an expression in letters.
    label: String,
    /// As printed, in the project's units.
    value: f64,
}

impl Term {
    fn minus(&self, other: &Self) -> Self {
        Self { label: format!("({} − {})", self.label, other.label), value: self.value - other.value }
    }
}

impl BudgetLines {
    /// Adds a line whose value is a `Q`, already in the project's units.
    fn add<Q: Quantity>(&mut self, wording: impl Into<String>, value: f64, tone: Tone) -> Term {
        let decimals = self.units.decimals::<Q>();
        let printed = rounded(value, decimals);
        let letter = column_letters(self.lines.len() as u32);
        self.lines.push(BudgetLine {
            letter: letter.clone(),
            wording: wording.into(),
            value: Cell::Fixed(printed, decimals),
            unit: self.units.symbol::<Q>(),
            tone,
            part: self.part,
        });
        Term { label: letter, value: printed }
    }

    fn pressure(&mut self, wording: impl Into<String>, pressure: Psi) -> Term {
        self.add::<Psi>(wording, self.units.value(pressure), Tone::Plain)
    }

    fn length(&mut self, wording: impl Into<String>, length: Feet) -> Term {
        self.add::<Feet>(wording, self.units.value(length), Tone::Plain)
    }

    /// Adds the sum of some consecutive pressures.
    fn total(&mut self, terms: &[Term]) -> Term {
        let wording = format!("Total of {} to {}", terms[0].label, terms[terms.len() - 1].label);
        self.add::<Psi>(wording, terms.iter().map(|term| term.value).sum(), Tone::Total)
    }

    /// Adds one pressure less another. It fails if it is negative by more than rounding can explain.
    fn difference(&mut self, name: &str, from: &Term, less: &Term) -> Term {
        let value = from.value - less.value;
        let tone = if value < -0.015 { Tone::Fail } else { Tone::Total };
        self.add::<Psi>(format!("{name}: {} − {}", from.label, less.label), value, tone)
    }

    fn into_table(self) -> Table {
        Table::of(self.units, self.lines)
            .text("letter", "Line", |line| line.letter.clone())
            .text("name", "Item", |line| line.wording.clone())
            .cells("value", "Value", "", |line| line.value.clone())
            .text("unit", "Unit", |line| line.unit)
            .text("part", "Part", |line| line.part)
            .toned(|line| line.tone)
    }
}

/// Adds the lines that give the pressure a zone starts with, and returns that pressure. A loss in the main or in the
/// zone's PRV goes into `losses`.
fn add_start_lines(design: &Design, zone: &Zone, lines: &mut BudgetLines, losses: &mut Vec<Term>) -> Term {
    let settings = &design.project.settings;
    let Some(device) = zone.head_device(&design.circuit) else {
        let start = lines.pressure("Lowest supply pressure", settings.supply);
        if settings.flow_test.is_some() {
            let demand = settings.units.show(design.demands.main_flow);
            let wording = format!("Fall in the main at {demand}, from the flow test");
            losses.push(lines.pressure(wording, settings.supply - zone.start));
        }
        return start;
    };
    let tag = &design.project.rows.devices[device.row].tag;
    let side = if device.kind == DeviceKind::Booster { "Suction" } else { "Flowing" };
    lines.pressure(format!("{side} pressure at the inlet of {tag}"), zone.inlet);
    let setting = lines.pressure(format!("Setting of {tag}"), device.setting);
    match device.kind {
        DeviceKind::Tank => setting,
        DeviceKind::Booster => {
            lines.pressure("Loss in the package", device.loss);
            lines.pressure("Boost: B − A + C, and no less than 0", zone.boost(&design.circuit).unwrap_or_default());
            lines.pressure("Discharge pressure: A − C + D", zone.start)
        }
        _ => {
            let start =
                lines.pressure("Pressure that it holds: the lower of A and B", device.static_outlet(zone.inlet));
            losses.push(lines.pressure(format!("Loss through {tag}"), device.loss));
            start
        }
    }
}

/// Adds the lines from the pressure available to the uniform friction rate, and returns that rate as printed.
fn add_rate_lines(design: &Design, zone: &Zone, budget: Budget, mut available: Term, lines: &mut BudgetLines) -> f64 {
    let units = lines.units;
    let RunLength { measured, developed, omits_fixed_pipe } = zone.longest;
    let wording = format!(
        "{}: {} of pipe and {} for fittings{}",
        if zone.is_run_to_target { "Developed length to that PRV" } else { "Longest developed length" },
        units.show(measured),
        units.show(developed - measured),
        if omits_fixed_pipe { ", without the fixed-size pipe that feeds a later zone" } else { "" }
    );
    let mut length = lines.length(wording, developed);
    let fixed = budget.path.fixed;
    if fixed.developed.0 > 0.0 {
        let fixed_friction =
            lines.pressure("Friction in the fixed-size pipe that feeds the whole zone", fixed.friction);
        let fixed_length = lines.length("Its developed length", fixed.developed);
        available = available.minus(&fixed_friction);
        length = length.minus(&fixed_length);
    }
    let scope = if runs_into_zone_with_own_rate(design, zone) { " in this zone only" } else { "" };
    let wording = format!(
        "Allowable uniform friction{scope}: {} ÷ {}{}",
        available.label,
        length.label,
        units.pick(" × 100", "")
    );
    // A length that prints as zero is used unrounded.
    let divisor = if length.value > 1e-9 { length.value } else { units.value(developed - fixed.developed) };
    lines.add::<Rate>(wording, available.value / divisor * units.pick(100.0, 1.0), Tone::Total).value
}

/// Whether a zone's rate is worked out for a run through a later zone, whose pipe is sized at another rate.
fn runs_into_zone_with_own_rate(design: &Design, zone: &Zone) -> bool {
    let is_fed = |later: &&Zone| later.budgeted_from.is_some_and(|feeder| design.zones[feeder].device == zone.device);
    design.zones.iter().filter(is_fed).any(|later| later.shared_rate.is_none() && later.rate().is_some())
}

/// For a zone that shares the rate of the one that feeds it, adds that rate as it is printed there, and returns it.
fn add_shared_rate_line(design: &Design, zone: &Zone, lines: &mut BudgetLines) -> Option<f64> {
    zone.shared_rate?;
    let feeder = &design.zones[zone.budgeted_from?];
    let rate = printed_rate(design, Point { zone: feeder, budget: feeder.governing()?, governs_zone: true })?;
    let device = zone.head_device(&design.circuit)?;
    let tag = &design.project.rows.devices[device.row].tag;
    let state = if device.is_wide_open(zone.inlet) { "stands wide open" } else { "would stand wide open at that rate" };
    let wording = format!("Allowable uniform friction: the same as ahead of {tag}, which {state}");
    Some(lines.add::<Rate>(wording, rate, Tone::Total).value)
}

/// For a budget that ends at a mixing valve's inlet, adds what is lost from there to the outlets, and returns the total
/// with `friction`.
fn add_mixing_lines(design: &Design, target: Target, friction: Term, lines: &mut BudgetLines) -> Term {
    let Target::MixingInlet { at, excess, friction_beyond } = target else { return friction };
    let side = if design.pressures[at.pipe].cold_governs() { "cold" } else { "hot" };
    let mut terms =
        vec![friction, lines.pressure(format!("The valve's {side} inlet governs, and is lower by"), excess)];
    terms.extend(friction_beyond.map(|friction| lines.pressure("Friction beyond the valve", friction)));
    lines.total(&terms)
}

/// Names a target, and says where its required pressure comes from.
fn describe_target(design: &Design, target: Target) -> String {
    let project = &design.project;
    let units = project.settings.units;
    let name = governing::name(design, target);
    match target {
        Target::Outlet(row, pipe) => {
            let source = project.rows.fixtures[row].need_on(project.network.pipes[pipe].system).source;
            format!("{name} ({})", source.describe(&project.settings.code))
        }
        Target::Device(at) => {
            let device = design.circuit.device(at);
            if device.kind == DeviceKind::Prv {
                format!("{name} (its setting)")
            } else if device.loss.0 > 0.0 {
                let within = if device.kind == DeviceKind::Booster { "package" } else { "inlet" };
                format!("{name} ({} minimum + {} {within} loss)", units.show(device.min_inlet), units.show(device.loss))
            } else {
                name
            }
        }
        Target::OpenDevice(_) => {
            format!("{name}, taken as wide open, for the outlets beyond it before friction in sized pipe")
        }
        Target::OpenPrv(_) => format!("{name}, wide open, for the outlets beyond it at the scheduled sizes"),
        Target::MixingInlet { .. } => format!("{name}, for the valve and the outlets beyond it before friction"),
        Target::PastDevice(_) => format!("{name}, against a vacuum"),
        Target::HighPoint(_) => name,
    }
}

/// Adds what is lost on the way to a budget's target apart from friction, and what the target requires.
fn add_loss_lines(design: &Design, budget: Budget, lines: &mut BudgetLines) -> Vec<Term> {
    let project = &design.project;
    let settings = &project.settings;
    let units = settings.units;
    let mut losses = Vec::new();
    for at in Zone::devices_to_target(budget.target, project, &design.circuit, &design.pressures) {
        let device = design.circuit.device(at);
        let row = &project.rows.devices[device.row];
        let size = device.size.map(|size| units.show_size(size) + " ");
        let tag = if row.tag == row.kind.to_string() { String::new() } else { format!(" {}", row.tag) };
        let kind = if row.kind == DeviceKind::Other { "device".into() } else { row.kind.to_string().to_lowercase() };
        let inlet = governing_inlet(design, at.pipe, device).unwrap_or_default();
        losses
            .push(lines.pressure(format!("Loss through {}{kind}{tag}{inlet}", size.unwrap_or_default()), device.loss));
    }
    let target = describe_target(design, budget.target);
    let rise = budget.path.rise;
    losses.push(lines.pressure(
        format!("Static head: {} × {}", units.show(rise), units.show(settings.static_head)),
        settings.static_head * rise,
    ));
    let height = budget.path.height;
    if height.0 != 0.0 {
        let wording = format!("Height above segment: {} × {}", units.show(height), units.show(settings.static_head));
        losses.push(lines.pressure(wording, settings.static_head * height));
    }
    losses.push(lines.pressure(format!("Required pressure at {target}"), budget.required));
    if budget.margin.0 > 0.0 {
        losses.push(lines.pressure("Pressure margin", budget.margin));
    }
    losses
}

/// Adds the lines from the pressure available to the margin, which ends as the figure that the other sections print.
fn add_margin_lines(design: &Design, budget: Budget, available: &Term, lines: &mut BudgetLines) {
    let friction = lines.pressure("Friction on the way there, at the sizes in the schedule", budget.path.friction);
    let spent = add_mixing_lines(design, budget.target, friction, lines);
    let by_hand = lines.difference("Left over", available, &spent);
    if let Some(line) = lines.lines.last_mut() {
        line.wording += " = margin";
    }
    let margin = lines.units.value(budget.remainder());
    if (rounded(margin, lines.units.decimals::<Psi>()) - by_hand.value).abs() > 1e-9 {
        let tone = if Psi(0.0).exceeds(budget.remainder()) { Tone::Fail } else { Tone::Total };
        lines.add::<Psi>("Margin, from the same figures unrounded", margin, tone);
    }
}

/// A point's budget, and its zone's rate as printed.
fn budget_lines(design: &Design, Point { zone, budget, governs_zone }: Point) -> (BudgetLines, Option<f64>) {
    let mut lines = BudgetLines { units: design.project.settings.units, lines: Vec::new(), part: "margin" };
    let mut losses = Vec::new();
    let start = add_start_lines(design, zone, &mut lines, &mut losses);
    let at_start = losses.iter().fold(start.clone(), |left, loss| left.minus(loss));
    losses.extend(add_loss_lines(design, budget, &mut lines));
    let total = lines.total(&losses);
    let mut available = lines.difference("Available for friction", &start, &total);
    add_margin_lines(design, budget, &available, &mut lines);
    let Some(for_rate) = zone.budget.filter(|_| governs_zone && zone.rate().is_some()) else { return (lines, None) };
    lines.part = "rate";
    if let Some(rate) = add_shared_rate_line(design, zone, &mut lines) {
        return (lines, Some(rate));
    }
    if for_rate.target != budget.target {
        let first = lines.lines.len();
        let losses = add_loss_lines(design, for_rate, &mut lines);
        let total = lines.total(&losses);
        lines.lines[first..].iter_mut().for_each(|line| line.wording.insert_str(0, "For the uniform rate. "));
        let name = if is_prv_setting(design, for_rate.target) {
            "Available for friction on the way to that PRV"
        } else {
            "Least available for friction at any point"
        };
        available = lines.difference(name, &at_start, &total);
    }
    let rate = add_rate_lines(design, zone, for_rate, available, &mut lines);
    (lines, Some(rate))
}

fn is_prv_setting(design: &Design, target: Target) -> bool {
    matches!(target, Target::Device(at) if design.circuit.device(at).kind == DeviceKind::Prv)
}

/// The rate that ends a zone's budget, in the project's units.
pub fn printed_rate(design: &Design, point: Point) -> Option<f64> {
    let (_, rate) = budget_lines(design, point);
    rate
}

/// Such as `Supply zone, to the inlet of PRV-1`.
pub fn point_title(design: &Design, point: Point) -> String {
    format!("{}, to {}", zone_title(design, point.zone), governing::name(design, point.budget.target))
}

fn budgets(design: &Design) -> Vec<Titled> {
    let budget = |point| {
        let (lines, _) = budget_lines(design, point);
        lines.into_table().titled(point_title(design, point))
    };
    governing::points(design).into_iter().map(budget).collect()
}

fn sheet_budgets(design: &Design) -> Vec<Titled> {
    let columns = ["letter", "name", "value", "unit"];
    budgets(design).into_iter().map(|Titled { title, rows }| rows.only(&columns).titled(title)).collect()
}
