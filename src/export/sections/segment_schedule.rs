//! The segment schedules: the size, flow and losses of each pipe.

use std::cmp::Ordering;

use serde::Serialize;

use super::findings::FindingsByRow;
use super::report_section::{Part, ReportSection, Variables};
use crate::design::Design;
use crate::design::demand::Basis;
use crate::design::sizing::GovernedBy;
use crate::export::json_object::{JsonObject, pipe_system_name, system_name};
use crate::export::table::{Cell, Table, Titled, Tone};
use crate::hydraulics::run::PipeFlow;
use crate::model::text::list;
use crate::model::{Choice, Feet, Fps, Gpm, Inches, Psi, Rate, System, Wsfu};
use crate::project::{InstanceId, PipeId, Return, ReturnId, SegmentRow};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[Part::variables(set_schedules_and_returns)],
    json: Some(add_json),
};

fn set_schedules_and_returns(design: &Design, variables: &mut Variables) {
    let by_row = FindingsByRow::new(design);
    variables.insert_tables("schedules", schedules(design, &by_row));
    variables.insert_table("returns", segments(design, &by_row, Scheduled::returns(design)));
}

/// One segment row with its results.
pub struct Scheduled<'a> {
    pub row: &'a SegmentRow,
    /// `None` for a return.
    pub pipe: Option<PipeId>,
    /// `None` for a cold or hot pipe.
    pub return_pipe: Option<&'a Return>,
    pub system: System,
    pub run: PipeFlow,
    pub governed_by: GovernedBy,
    pub flow: Gpm,
}

impl<'a> Scheduled<'a> {
    pub fn supply(design: &'a Design, pipe: PipeId) -> Self {
        let row = design.project.segment(pipe);
        let system = design.project.network.pipes[pipe].system;
        Self {
            row,
            pipe: Some(pipe),
            return_pipe: None,
            system,
            run: design.runs[pipe],
            governed_by: design.governed_by[pipe],
            flow: design.flow(pipe),
        }
    }

    pub fn of_return(design: &'a Design, id: ReturnId) -> Self {
        let return_pipe = &design.project.network.returns[id];
        let leg = &design.advice.recirculation.returns[id];
        Self {
            row: &design.project.rows.segments[return_pipe.row],
            pipe: None,
            return_pipe: Some(return_pipe),
            system: System::Return,
            run: leg.run,
            governed_by: leg.rule,
            flow: leg.flow,
        }
    }

    /// Each return row, in its worst copy.
    pub fn returns(design: &'a Design) -> impl Iterator<Item = Self> {
        design.advice.recirculation.worst_returns.iter().map(|&id| Self::of_return(design, id))
    }

    /// The names of what feeds a return. Empty for a cold or hot pipe.
    fn return_feeders(&self, design: &'a Design) -> Vec<&'a str> {
        let (rows, network) = (&design.project.rows, &design.project.network);
        self.return_pipe
            .map(|return_pipe| return_pipe.feeder_names(rows, &network.pipes, &network.returns))
            .unwrap_or_default()
    }

    /// Every row that the reports show.
    pub fn shown(design: &'a Design) -> impl Iterator<Item = Self> {
        design.worst_case.pipes.iter().map(|&pipe| Self::supply(design, pipe)).chain(Self::returns(design))
    }
}

pub fn segments<'a>(
    design: &'a Design,
    by_row: &FindingsByRow<'a>,
    lines: impl IntoIterator<Item = Scheduled<'a>>,
) -> Table {
    let project = &design.project;
    let pipes = &project.network.pipes;
    let earlier_size = |line: &Scheduled| design.revision.as_ref()?.earlier_size(line.row);
    let pressures = |line: &Scheduled| line.pipe.map(|pipe| design.pressures[pipe]);
    let feeder = |pipe: PipeId| match pipes[pipe].parent {
        Some(parent) if pipes[parent].copy == pipes[pipe].copy => project.segment(parent).name.value.as_str(),
        parent => parent.map_or("Source", |parent| &pipes[parent].id),
    };
    let stack_cells = project.rows.stack_cells();
    // The text and the tone of a line's findings. The risers of a stack share one row of the input.
    let findings = |line: &Scheduled<'a>| {
        let name = &line.row.name;
        let own = if stack_cells.contains(&name.place) { &by_row.naming(name) } else { by_row };
        (own.text(&name.place), own.tone(&name.place))
    };
    Table::of(project.settings.units, lines)
        .text("id", "Segment", |line| {
            if line.pipe.is_some() { Cell::from(&line.row.name.value) } else { line.row.title().into() }
        })
        .text("from", "From", |line| {
            line.pipe.map_or_else(|| Cell::from(list(line.return_feeders(design))), |pipe| feeder(pipe).into())
        })
        .text("status", "Status", |line| if line.row.existing { "Existing" } else { "New" })
        .size("size", "Size", |line| Some(line.run.size))
        .size("drawn", "Drawn size", |line| line.row.drawn_size)
        .text("drawn_is", "Drawn pipe is", |line| match line.row.drawn_against(line.run.size) {
            Some(Ordering::Less) => "Smaller",
            Some(Ordering::Equal) => "Same",
            Some(Ordering::Greater) => "Larger",
            None => "",
        })
        .size("was", "Was", earlier_size)
        .text("governed_by", "Governed by", |line| line.governed_by.name())
        .text("system", "System", |line| line.pipe.map_or(line.system.name(), |pipe| pipes[pipe].system_label()))
        .text("material", "Material", |line| &line.row.material.name)
        .optional("load", "Load", |line| Some(design.demands.pipes[line.pipe?].load))
        .text("curve", "Curve", |line| match line.pipe.map(|pipe| &design.demands.pipes[pipe]) {
            Some(demand) if demand.basis == Basis::OwnFlow => "fixture",
            Some(demand) if demand.estimate.is_some() => "WDC",
            Some(demand) if demand.load.0 > 0.0 && demand.flush_valve => "valve",
            Some(demand) if demand.load.0 > 0.0 => "tank",
            _ => "",
        })
        .optional("continuous", "Continuous", |line| {
            Some(design.demands.pipes[line.pipe?].added()).filter(|flow| flow.0 > 0.0)
        })
        .quantity("flow", "Flow", |line| line.flow)
        .quantity("bore", "Bore", |line| line.run.inside_diameter)
        .quantity("velocity", "Velocity", |line| line.run.velocity)
        .quantity("length", "Length", |line| line.row.length)
        .quantity("equivalent", "With fittings", |line| line.run.equivalent_length)
        .quantity("rate", "Rate", |line| line.run.rate)
        .quantity("friction", "Friction", |line| line.run.friction)
        .optional("devices", "Devices", |line| {
            pressures(line).map(|at| at.inlet - at.start).filter(|loss| loss.0 != 0.0)
        })
        .optional("static", "Static head", |line| {
            Some(design.circuit.links[line.pipe?].elevation_loss).filter(|elevation_loss| elevation_loss.0 != 0.0)
        })
        .optional("end", "End pressure", |line| pressures(line).map(|at| at.end))
        .text("copy", "Worst copy", |line| {
            let copy =
                line.pipe.map_or(line.return_pipe.and_then(|return_pipe| return_pipe.copy), |pipe| pipes[pipe].copy);
            copy.map_or("", |copy| &project.network.copies[copy].label)
        })
        .text("case", "Worst case", |line| line.pipe.map(|pipe| describe_case(design, pipe)).unwrap_or_default())
        .text("tie", "Tie to", |line| line.row.tie_to.as_ref().map_or("", |other| &other.value))
        .text("findings", "Findings", |line| {
            let (text, _) = findings(line);
            text
        })
        .toned(|line| {
            let resized = if earlier_size(line).is_some() { Tone::Changed } else { Tone::Plain };
            let (_, tone) = findings(line);
            let is_drawn_small = line.row.drawn_against(line.run.size) == Some(Ordering::Less);
            tone.max(if is_drawn_small { Tone::Warning } else { resized })
        })
}

/// Every shown row in one table, each under its full title. `columns` must have `id`.
pub fn in_one_table<'a>(design: &'a Design, by_row: &FindingsByRow<'a>, columns: &[&str]) -> Table {
    let mut table = segments(design, by_row, Scheduled::shown(design)).only(columns);
    table.columns[0].cells = Scheduled::shown(design).map(|line| line.row.title().into()).collect();
    table
}

/// Such as `CW-2 shut, reversed`; empty where no feed is shut.
fn describe_case(design: &Design, pipe: PipeId) -> String {
    let direction = if design.is_reversed(pipe) { ", reversed" } else { "" };
    design.outage_of_pipe(pipe).map(|case| format!("{case}{direction}")).unwrap_or_default()
}

/// What one segment schedule lists.
#[derive(PartialEq)]
enum ScheduleOf {
    /// The building's cold, hot or tempered water.
    Building(&'static str),
    Typical(InstanceId),
}

/// The building's cold and hot segments, then each typical's.
fn schedules<'a>(design: &'a Design, by_row: &FindingsByRow<'a>) -> Vec<Titled> {
    let network = &design.project.network;
    let group = |pipe: PipeId| {
        network.pipes[pipe].copy.map_or(ScheduleOf::Building(network.pipes[pipe].system_label()), ScheduleOf::Typical)
    };
    let schedule = |pipes: &[PipeId]| {
        let title = match group(pipes[0]) {
            ScheduleOf::Building(system) => format!("{system} water"),
            ScheduleOf::Typical(copy) => typical_title(design, copy),
        };
        segments(design, by_row, pipes.iter().map(|&pipe| Scheduled::supply(design, pipe))).titled(title)
    };
    design.worst_case.pipes.chunk_by(|&a, &b| group(a) == group(b)).map(schedule).collect()
}

pub fn typical_title(design: &Design, shown: InstanceId) -> String {
    let copy = &design.project.network.copies[shown];
    let count = design.worst_case.copies.iter().find(|worst| worst.copy == shown).map_or(1, |worst| worst.count);
    let name = &design.project.rows.placements[copy.placement].typical.value;
    if count == 1 {
        format!("Typical {name}: {}", copy.label)
    } else {
        format!("Typical {name}: the worst of {count} copies, {}", copy.label)
    }
}

#[derive(Serialize)]
struct SegmentJson<'a> {
    id: &'a str,
    from: Option<String>,
    typical: Option<&'a str>,
    system: &'static str,
    material: &'a str,
    existing: bool,
    wsfu: Wsfu,
    flow_gpm: Gpm,
    size: String,
    nominal_in: f64,
    /// `null` when the row gives none.
    drawn_size: Option<String>,
    inside_diameter_in: Inches,
    velocity_fps: Fps,
    length_ft: Feet,
    equivalent_length_ft: Feet,
    friction_psi_per_100ft: Rate,
    friction_psi: Psi,
    device_psi: Psi,
    elevation_psi: Psi,
    /// `null` for a return.
    end_pressure_psi: Option<Psi>,
    governed_by: &'static str,
    /// Hose bibbs and continuous flows, which are part of `flow_gpm`.
    added_gpm: Gpm,
    #[serde(skip_serializing_if = "Option::is_none")]
    demand_formula: Option<&'static str>,
    /// The case that its figures are from, in a network with a tie.
    #[serde(skip_serializing_if = "Option::is_none")]
    case: Option<&'a str>,
    /// Whether the water runs from its far end to its start in that case.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    reversed: bool,
}

fn segment_json<'a>(design: &'a Design, line: Scheduled<'a>) -> SegmentJson<'a> {
    let pipes = &design.project.network.pipes;
    let demand = line.pipe.map(|pipe| &design.demands.pipes[pipe]);
    let pressures = line.pipe.map(|pipe| design.pressures[pipe]);
    SegmentJson {
        id: line.pipe.map_or(line.return_pipe.map_or("", |return_pipe| &return_pipe.id), |pipe| &pipes[pipe].id),
        from: match line.pipe {
            Some(pipe) => pipes[pipe].parent.map(|parent| pipes[parent].id.clone()),
            None => Some(line.return_feeders(design).join(", ")),
        },
        typical: line.row.typical.as_ref().map(|typical| &*typical.value),
        system: line
            .pipe
            .map_or(system_name(line.system), |pipe| pipe_system_name(&design.project.network.pipes[pipe])),
        material: &line.row.material.name,
        existing: line.row.existing,
        wsfu: demand.map(|demand| demand.load).unwrap_or_default(),
        flow_gpm: line.flow,
        size: line.run.size.to_string(),
        nominal_in: line.run.size.inches(),
        drawn_size: line.row.drawn_size.map(|size| size.to_string()),
        inside_diameter_in: line.run.inside_diameter,
        velocity_fps: line.run.velocity,
        length_ft: line.row.length,
        equivalent_length_ft: line.run.equivalent_length,
        friction_psi_per_100ft: line.run.rate,
        friction_psi: line.run.friction,
        device_psi: pressures.map(|at| at.inlet - at.start).unwrap_or_default(),
        elevation_psi: line.pipe.map(|pipe| design.circuit.links[pipe].elevation_loss).unwrap_or_default(),
        end_pressure_psi: pressures.map(|at| at.end),
        governed_by: line.governed_by.name(),
        added_gpm: demand.map(|demand| demand.added()).unwrap_or_default(),
        demand_formula: demand.and_then(|demand| Some(demand.estimate.as_ref()?.formula.name())),
        case: line.pipe.and_then(|pipe| design.outage_of_pipe(pipe)),
        reversed: line.pipe.is_some_and(|pipe| design.is_reversed(pipe)),
    }
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let supplies = design.runs.keys().map(|pipe| Scheduled::supply(design, pipe));
    let returns = design.project.network.returns.keys().map(|id| Scheduled::of_return(design, id));
    let segments = supplies.chain(returns).map(|line| segment_json(design, line));
    object.add("segments", segments.collect::<Vec<_>>());
}
