//! The critical paths: the pressure at each step from the source to the worst cold and hot outlets, and from the
//! start of each zone to the point that governs it.

use rustc_hash::FxHashSet;
use serde_json::json;

use super::cases::in_each_case;
use super::mixing_valves::governing_inlet;
use super::pressure_budget::{point_title, zone_title};
use super::report_section::{CustomSheet, Part, ReportSection};
use crate::design::Design;
use crate::design::governing::{self, Point};
use crate::design::paths::{self, Passage, Path, Step};
use crate::design::zones::Target;
use crate::export::json_object::{JsonObject, array, system_name};
use crate::export::table::{Table, Titled, Tone};
use crate::model::{DeviceKind, Feet, Gpm, Ordered, Psi};
use crate::project::{DeviceId, PipeId};

pub const SECTION: ReportSection = ReportSection {
    default_layout_title: None,
    parts: &[
        Part::tables(|design| in_each_case(design, path_tables)).variable("paths"),
        Part::tables(|design| in_each_case(design, zone_path_tables)).variable("zone_paths"),
        Part::custom_sheet("Critical path", CustomSheet::CriticalPath),
    ],
    json: Some(add_json),
};

/// The steps from the source to a point, with the pressure that it requires and its margin.
pub struct Route<'a> {
    pub title: String,
    pub target: Target,
    pub steps: Vec<Step<'a>>,
    /// With the project's `Pressure margin`, at an outlet.
    pub required: Psi,
    pub margin: Psi,
}

impl<'a> Route<'a> {
    pub fn to_outlet(design: &Design, Path { outlet, steps }: Path<'a>) -> Self {
        let tag = &outlet.fixture(&design.project).tag;
        let id = design.project.network.segment_of(outlet.row, outlet.pipe);
        Self {
            title: format!("{} water, to {tag} on {id}", outlet.system),
            target: Target::Outlet(outlet.row, outlet.pipe),
            steps,
            required: outlet.required_with_margin(),
            margin: outlet.margin,
        }
    }

    pub fn to_point(design: &'a Design, point: Point) -> Self {
        let (target, margin) = (point.budget.target, point.budget.remainder());
        let steps = paths::steps_to(design, target);
        let reached = steps.last().map_or(design.circuit.supply, |step| step.after);
        Self { title: point_title(design, point), target, steps, required: reached - margin, margin }
    }

    pub fn is_short(&self) -> bool {
        Psi(0.0).exceeds(self.margin)
    }
}

pub fn step_name(design: &Design, step: &Step) -> String {
    let device = match step.passage {
        Passage::Device(device) => device,
        Passage::Pipe => return design.project.network.pipes[step.pipe].id.clone(),
        Passage::Height(_) => return "Height above segment".into(),
        Passage::RiseToValve(_) => return "Rise to the mixing valve".into(),
    };
    let row = &design.project.rows.devices[device.row];
    let units = design.project.settings.units;
    let name =
        if row.tag.starts_with(&row.kind.to_string()) { row.tag.clone() } else { format!("{} {}", row.kind, row.tag) };
    if row.kind == DeviceKind::Booster && device.loss.0 > 0.0 {
        let [boost, loss] = [step.after - step.before + device.loss, device.loss].map(|pressure| units.show(pressure));
        format!("{name}, set at {}: {boost} boost − {loss} package loss", units.show(row.setting))
    } else if row.kind.regulates() {
        format!("{name}, set at {}", units.show(row.setting))
    } else {
        name + &governing_inlet(design, step.pipe, device).unwrap_or_default()
    }
}

/// `None` for an outlet's height, which has no friction.
pub fn step_flow(design: &Design, step: &Step) -> Option<Gpm> {
    match step.passage {
        Passage::Device(device) => Some(design.demands.device_flow(step.pipe, device.kind)),
        Passage::Pipe => Some(design.flow(step.pipe)),
        Passage::Height(_) | Passage::RiseToValve(_) => None,
    }
}

enum PathLine<'a> {
    Step(&'a Step<'a>),
    /// A line before or after the steps, which has only a pressure.
    Pressure {
        name: String,
        pressure: Psi,
        tone: Tone,
    },
}

impl PathLine<'_> {
    fn step(&self) -> Option<&Step<'_>> {
        match self {
            Self::Step(step) => Some(step),
            Self::Pressure { .. } => None,
        }
    }

    /// The pipe, if this line is a length of pipe and not a device on it.
    fn pipe(&self) -> Option<PipeId> {
        let step = self.step()?;
        matches!(step.passage, Passage::Pipe).then_some(step.pipe)
    }

    fn device_loss(&self) -> Option<Psi> {
        let step = self.step()?;
        matches!(step.passage, Passage::Device(_)).then_some(step.before - step.after)
    }

    /// The height that it gains, if any.
    fn rise(&self, design: &Design) -> Option<Feet> {
        let step = self.step()?;
        let rise = match step.passage {
            Passage::Device(_) => return None,
            Passage::Pipe => design.project.network.pipes[step.pipe].rise,
            Passage::Height(height) | Passage::RiseToValve(height) => height,
        };
        (rise.0 != 0.0).then_some(rise)
    }
}

fn outlet_routes(design: &Design) -> impl Iterator<Item = Route<'_>> {
    paths::critical(design).into_iter().map(|path| Route::to_outlet(design, path))
}

fn path_tables(design: &Design) -> Vec<Titled> {
    outlet_routes(design).map(|route| path_table(design, &route, 0, "Supply".into())).collect()
}

/// Tells one step of a path from every other in the network.
fn step_key(step: &Step) -> Option<(PipeId, Option<DeviceId>)> {
    match step.passage {
        Passage::Device(device) => Some((step.pipe, Some(device.row))),
        Passage::Pipe => Some((step.pipe, None)),
        Passage::Height(_) | Passage::RiseToValve(_) => None,
    }
}

/// Each zone's path from its start, then the worst cold and hot outlets' from where they leave those above.
fn zone_path_tables(design: &Design) -> Vec<Titled> {
    let points = governing::points(design);
    let others = outlet_routes(design).filter(|route| points.iter().all(|point| point.budget.target != route.target));
    let of_points = points.iter().map(|&point| (Route::to_point(design, point), point.governs_zone));
    let outlet_targets: Vec<Target> = outlet_routes(design).map(|route| route.target).collect();
    let mut printed = FxHashSet::default();
    let mut tables = Vec::new();
    for (route, is_whole) in of_points.chain(others.map(|route| (route, false))) {
        let zone_start = paths::zone_start(&route.steps);
        let shared = route.steps.iter().rposition(|step| step_key(step).is_some_and(|key| printed.contains(&key)));
        // A worst outlet must be traceable from the source, even where the zone ahead is shown to another point.
        let has_gap = outlet_targets.contains(&route.target) && shared.map_or(0, |last| last + 1) < zone_start;
        let shared = shared.filter(|&last| has_gap || (!is_whole && last >= zone_start));
        let (first, start) = match (shared, route.steps.get(zone_start).filter(|_| !has_gap)) {
            (Some(last), _) => (last + 1, format!("As above, through {}", step_name(design, &route.steps[last]))),
            (None, Some(&Step { passage: Passage::Device(device), .. })) if device.kind.regulates() => {
                let side = if device.kind == DeviceKind::Booster { "Suction" } else { "Inlet" };
                (zone_start, format!("{side} of {}", design.project.rows.devices[device.row].tag))
            }
            _ => (0, "Supply".into()),
        };
        printed.extend(route.steps[first..].iter().filter_map(step_key));
        tables.push(path_table(design, &route, first, start));
    }
    tables
}

/// The steps from the one at index `first`, under a line named `start` with the pressure ahead of it.
fn path_table(design: &Design, route: &Route, first: usize, start: String) -> Titled {
    let settings = &design.project.settings;
    let has_reserve = settings.margin.0 > 0.0 && matches!(route.target, Target::Outlet(..));
    let required_name = if has_reserve { "Required, with the pressure margin" } else { "Required" };
    let margin_tone = match route.is_short() {
        false => Tone::Total,
        true if settings.method.is_deemed_to_comply() => Tone::Warning,
        true => Tone::Fail,
    };
    let at_start = route.steps[..first].last().map_or(design.circuit.supply, |step| step.after);
    let mut lines = vec![PathLine::Pressure { name: start, pressure: at_start, tone: Tone::Plain }];
    lines.extend(route.steps[first..].iter().map(PathLine::Step));
    lines.push(PathLine::Pressure { name: required_name.into(), pressure: route.required, tone: Tone::Plain });
    lines.push(PathLine::Pressure { name: "Margin".into(), pressure: route.margin, tone: margin_tone });
    let run = |line: &PathLine| line.pipe().map(|pipe| design.runs[pipe]);
    Table::of(settings.units, lines)
        .text("name", "Step", |line| match line {
            PathLine::Step(step) => step_name(design, step),
            PathLine::Pressure { name, .. } => name.to_string(),
        })
        .optional("flow", "Flow", |line| step_flow(design, line.step()?))
        .size("size", "Size", |line| Some(run(line)?.size))
        .optional("equivalent", "With fittings", |line| Some(run(line)?.equivalent_length))
        .optional("rate", "Rate", |line| Some(run(line)?.rate))
        .optional("friction", "Friction", |line| Some(run(line)?.friction))
        .optional("rise", "Rise", |line| line.rise(design))
        .optional("static", "Static head", |line| Some(settings.static_head * line.rise(design)?))
        .optional("devices", "Device", PathLine::device_loss)
        .quantity("pressure", "Pressure", |line| match line {
            PathLine::Step(step) => step.after,
            PathLine::Pressure { pressure, .. } => *pressure,
        })
        .toned(|line| if let PathLine::Pressure { tone, .. } = line { *tone } else { Tone::Plain })
        .titled(&route.title)
}

fn add_json(design: &Design, object: &mut JsonObject) {
    let of_each_case =
        design.trees().flat_map(|(case, tree)| paths::critical(tree).into_iter().map(move |path| (case, tree, path)));
    let mut paths = array(of_each_case, |(case, tree, path)| {
        let project = &tree.project;
        let pipe_steps = path.steps.iter().filter(|step| matches!(step.passage, Passage::Pipe));
        let mut entry = json!({
                    "system": system_name(path.outlet.system),
                    "outlet": path.outlet.fixture(project).tag,
                    "segments": array(pipe_steps, |step| json!(project.network.pipes[step.pipe].id)),
        });
        if let Some(case) = case {
            entry["case"] = json!(case.text);
        }
        entry
    });
    for (case, tree) in design.trees() {
        for point in governing::points(tree) {
            let mut entry = point_json(tree, point);
            if let Some(case) = case {
                entry["case"] = json!(case.text);
            }
            paths.push(entry);
        }
    }
    object.add("critical_paths", paths);
}

/// `outlet` is the tag of the fixture or device at the point, and empty at a high point.
fn point_json(design: &Design, point: Point) -> serde_json::Value {
    let project = &design.project;
    let route = Route::to_point(design, point);
    let (tag, pipe) = match route.target {
        Target::Outlet(row, pipe) => (project.rows.fixtures[row].tag.as_str(), pipe),
        Target::HighPoint(pipe) => ("", pipe),
        Target::Device(at)
        | Target::OpenDevice(at)
        | Target::OpenPrv(at)
        | Target::PastDevice(at)
        | Target::MixingInlet { at, .. } => (project.rows.devices[design.circuit.device(at).row].tag.as_str(), at.pipe),
    };
    let in_zone = &route.steps[paths::zone_start(&route.steps)..];
    let pipes = in_zone.iter().filter(|step| matches!(step.passage, Passage::Pipe));
    json!({
        "system": system_name(project.network.pipes[pipes.clone().next_back().map_or(pipe, |step| step.pipe)].system),
        "outlet": tag,
        "segments": array(pipes, |step| json!(project.network.pipes[step.pipe].id)),
        "zone": zone_title(design, point.zone),
        "point": governing::name(design, route.target),
        "margin_psi": route.margin,
    })
}
