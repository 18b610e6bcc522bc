//! The critical paths in live formulas, each saved with the engine's own result, and the pressure chart.

use rust_xlsxwriter::{Chart, ChartLegendPosition, ChartLine, ChartLineDashType, ChartType};

use super::cell_style::NAVY;
use super::error::Result;
use super::print_setup::enlarge_text;
use super::sheet_cells::WrittenSheet;
use super::sheet_frame::PlacedChart;
use super::sheet_writer::SheetWriter;
use crate::design::Design;
use crate::design::circuit::DeviceAtFlow;
use crate::design::governing;
use crate::design::paths::{self, Passage, Step};
use crate::export::sections::critical_paths::{Route, step_flow, step_name};
use crate::export::table::{Cell, Tone};
use crate::hydraulics::fittings::Fittings;
use crate::hydraulics::friction::{GRAVITY, VELOCITY_CONSTANT};
use crate::hydraulics::material::FrictionFormula;
use crate::model::text::trimmed;
use crate::model::{DeviceKind, Feet, Fps, Gpm, Inches, Psi, Quantity, Rate, System, Units, column_letters};
use crate::project::cases::in_case;
use crate::project::{DeviceLoss, PipeId};

/// The cells at the top that every path refers to.
const SUPPLY_CELL: &str = "$B$4";
const STATIC_HEAD_CELL: &str = "$B$5";
const FLOWING_SUPPLY_CELL: &str = "$B$6";
/// Under the inputs and the chart.
const FIRST_PATH_ROW: u32 = 19;

/// The columns of a path's table, from A.
#[derive(Clone, Copy)]
enum PathColumn {
    Step,
    Flow,
    InsideDiameter,
    Velocity,
    Length,
    Fittings,
    /// The Hazen-Williams C or the Darcy friction factor.
    Factor,
    Rate,
    Friction,
    Rise,
    Static,
    Loss,
    Setting,
    Pressure,
    Distance,
    Required,
    Reynolds,
}

/// The absolute address of the pressure in a row, such as `$N$21`.
fn pressure_address(row: u32) -> String {
    format!("${}${}", column_letters(PathColumn::Pressure as u32), row + 1)
}

/// The first and last row of a path that the chart plots.
struct PlottedRows {
    first: u32,
    last: u32,
}

struct PathSheet<'a> {
    design: &'a Design,
    units: Units,
    writer: SheetWriter,
}

pub fn sheet(design: &Design, name: &str, title: &str) -> Result<WrittenSheet> {
    let units = design.project.settings.units;
    let mut sheet = PathSheet { design, units, writer: SheetWriter::new(name, title) };
    sheet.write_inputs();
    let mut chart = Chart::new(ChartType::ScatterStraight);
    let plotted = design.controlling_case().map_or(design, |case| &case.design);
    for (case, tree) in design.trees() {
        sheet.design = tree;
        for path in paths::critical(tree) {
            let system = path.outlet.system;
            let route = Route::to_outlet(tree, path);
            sheet.writer.caption(&in_case(case, route.title.clone()));
            let rows = sheet.write_path(&route);
            if std::ptr::eq(tree, plotted) {
                plot_path(&mut chart, name, system, rows);
            }
        }
    }
    // A zone's path is written from the source, so that it follows a change to the supply.
    for (case, tree) in design.trees() {
        sheet.design = tree;
        let written: Vec<_> =
            paths::critical(tree).into_iter().map(|path| Route::to_outlet(tree, path).target).collect();
        for point in governing::points(tree).into_iter().filter(|point| !written.contains(&point.budget.target)) {
            let route = Route::to_point(tree, point);
            sheet.writer.caption(&in_case(case, route.title.clone()));
            sheet.write_path(&route);
        }
    }
    chart.title().set_hidden();
    chart.legend().set_position(ChartLegendPosition::Right);
    chart.x_axis().set_name(&*format!("Length from the source ({})", units.symbol::<Feet>())).set_num_format("0");
    chart.y_axis().set_name(&*format!("Flowing pressure ({})", units.symbol::<Psi>())).set_num_format("0");
    enlarge_text(&mut chart);
    chart.set_width(720).set_height(310);
    sheet.writer.frame.chart = Some(PlacedChart { row: 2, column: PathColumn::Length as u16, chart });
    sheet.writer.finish()
}

/// Plots the pressure along a path as a solid line, and its outlet's required pressure as a dashed one.
fn plot_path(chart: &mut Chart, sheet_name: &str, system: System, rows: PlottedRows) {
    let range = |column: PathColumn| (sheet_name, rows.first, column as u16, rows.last, column as u16);
    let mut line = ChartLine::new();
    line.set_color(if system == System::Cold { NAVY } else { 0xC0392B }).set_width(2.0);
    chart
        .add_series()
        .set_name(&*format!("{system} water"))
        .set_categories(range(PathColumn::Distance))
        .set_values(range(PathColumn::Pressure))
        .set_format(&mut line);
    line.set_width(1.0).set_dash_type(ChartLineDashType::Dash);
    chart
        .add_series()
        .set_name(&*format!("{system} outlet needs"))
        .set_categories(range(PathColumn::Distance))
        .set_values(range(PathColumn::Required))
        .set_format(&mut line);
}

impl PathSheet<'_> {
    /// The address of this column's cell in the current row, such as `B21`.
    fn address(&self, column: PathColumn) -> String {
        format!("{}{}", column_letters(column as u32), self.writer.row + 1)
    }

    /// An expression for the cell's value in US units, which the formulas' constants assume.
    fn in_us_units<Q: Quantity>(&self, column: PathColumn) -> String {
        self.units
            .pick(self.address(column), format!("({}/{})", self.address(column), trimmed(Q::from_us(1.0).metric(), 12)))
    }

    /// The factor to append to a formula in US units, to convert its result to the project's.
    fn to_project_units<Q: Quantity>(&self) -> String {
        self.units.pick(String::new(), format!("*{}", trimmed(Q::from_us(1.0).metric(), 12)))
    }

    fn write_cell(&mut self, column: PathColumn, cell: Cell) {
        self.writer.cell(self.writer.row, column as u16, &cell, Tone::Plain)
    }

    fn write_quantity<Q: Quantity>(&mut self, column: PathColumn, value: Q) {
        self.write_cell(column, Cell::of(self.units, value))
    }

    /// Writes a formula with `result` as its saved value, for programs that do not recalculate.
    fn write_toned_formula(&mut self, column: PathColumn, formula: &str, result: Cell, tone: Tone) {
        self.writer.formula(self.writer.row, column as u16, formula, &result, tone);
    }

    fn write_formula<Q: Quantity>(&mut self, column: PathColumn, formula: &str, result: Q) {
        self.write_toned_formula(column, formula, Cell::of(self.units, result), Tone::Plain)
    }

    /// Writes a name in column A and its value in column B: a formula if there is one, or else a cell to edit.
    fn write_input<Q: Quantity>(&mut self, row: u32, name: &str, value: Q, formula: Option<&str>) {
        self.writer.row = row;
        self.write_cell(PathColumn::Step, format!("{name} ({})", self.units.symbol::<Q>()).into());
        match formula {
            Some(formula) => self.write_formula(PathColumn::Flow, formula, value),
            None => self.writer.cell(row, PathColumn::Flow as u16, &Cell::of(self.units, value), Tone::Changed),
        }
    }

    fn write_inputs(&mut self) {
        let design = self.design;
        let settings = &self.design.project.settings;
        self.writer.row = 1;
        self.writer.remark(
            "Live formulas at the sizes chosen. Try another figure in a blue cell; it changes only this sheet.",
        );
        self.write_input(3, "Supply pressure", settings.supply, None);
        self.write_input(4, "Static head", settings.static_head, None);
        let mut flowing = SUPPLY_CELL.to_string();
        if let Some(test) = settings.flow_test {
            self.write_input(6, "Flow test static", test.at_rest, None);
            self.write_input(7, "Flow test residual", test.residual, None);
            self.write_input(8, "Flow test flow", test.flow, None);
            self.write_input(9, "Demand", design.demands.source.flow, None);
            flowing = format!("{SUPPLY_CELL}-(B7-B8)*(B10/B9)^1.85");
        }
        self.write_input(5, "Supply at the demand", design.circuit.supply, Some(&flowing));
        self.writer.row = FIRST_PATH_ROW;
    }

    /// Writes one path's table: the supply, a row for each device and pipe, and the margin.
    fn write_path(&mut self, path: &Route) -> PlottedRows {
        let design = self.design;
        self.writer.frame.shared_headings.get_or_insert(self.writer.row);
        self.write_headings();
        let first = self.writer.row;
        let last = self.writer.row + path.steps.len() as u32;
        let required = path.required;
        let required_address = pressure_address(last + 1);
        self.write_cell(PathColumn::Step, "Supply".into());
        self.write_formula(PathColumn::Pressure, FLOWING_SUPPLY_CELL, design.circuit.supply);
        self.write_quantity(PathColumn::Distance, Feet(0.0));
        self.write_formula(PathColumn::Required, &required_address, required);
        for step in &path.steps {
            let before = self.address(PathColumn::Pressure);
            let distance = self.address(PathColumn::Distance);
            self.writer.row += 1;
            self.write_cell(PathColumn::Step, step_name(design, step).into());
            if let Some(flow) = step_flow(design, step) {
                self.write_quantity(PathColumn::Flow, flow);
            }
            match step.passage {
                Passage::Device(device) => self.write_device(device, step, &before),
                Passage::Pipe => self.write_pipe(step, &before),
                Passage::Height(height) | Passage::RiseToValve(height) => self.write_rise(height, step, &before),
            }
            self.write_formula(
                PathColumn::Distance,
                &format!("{distance}+{}", self.address(PathColumn::Length)),
                step.distance,
            );
            self.write_formula(PathColumn::Required, &required_address, required);
        }
        self.write_margin(path, last);
        PlottedRows { first, last }
    }

    /// The same for every path, since the first are repeated on each page.
    fn write_headings(&mut self) {
        let design = self.design;
        let units = self.units;
        let friction = design.project.settings.friction;
        let mut materials = design.project.rows.segments.iter().map(|row| &row.material);
        let uses_darcy = materials.any(|material| material.formula(friction) == FrictionFormula::DarcyWeisbach);
        let psi = units.symbol::<Psi>();
        let feet = units.symbol::<Feet>();
        let mut headings = vec![
            ("Step", ""),
            ("Flow", units.symbol::<Gpm>()),
            ("Bore", units.symbol::<Inches>()),
            ("Velocity", units.symbol::<Fps>()),
            ("Length", feet),
            ("Fittings", feet),
            ("C or f", ""),
            ("Rate", units.symbol::<Rate>()),
            ("Friction", psi),
            ("Rise", feet),
            ("Static head", psi),
            ("Device loss", psi),
            ("Setting", psi),
            ("Pressure", psi),
            ("From source", feet),
            ("Needed", psi),
        ];
        if uses_darcy {
            headings.push(("Reynolds number", ""));
        }
        for (column, (title, unit)) in (0..).zip(headings) {
            let heading = if unit.is_empty() { title.to_string() } else { format!("{title} ({unit})") };
            let is_numeric = column > 0;
            self.writer.heading(self.writer.row, column, &heading, is_numeric);
        }
        self.writer.row += 1;
    }

    /// Writes the point's required pressure and its margin, under the path's last step.
    fn write_margin(&mut self, path: &Route, last_step_row: u32) {
        let units = self.units;
        self.writer.row += 1;
        self.write_cell(PathColumn::Step, "Needed".into());
        self.writer.cell(self.writer.row, PathColumn::Pressure as u16, &Cell::of(units, path.required), Tone::Changed);
        self.writer.row += 1;
        self.writer.cell(self.writer.row, PathColumn::Step as u16, &"Margin".into(), Tone::Total);
        self.write_toned_formula(
            PathColumn::Pressure,
            &format!("{}-{}", pressure_address(last_step_row), pressure_address(last_step_row + 1)),
            Cell::of(units, path.margin),
            Tone::Total,
        );
        let verdict = format!("IF({}<-0.000001,\"SHORT\",\"enough\")", self.address(PathColumn::Pressure));
        self.write_toned_formula(
            PathColumn::Distance,
            &verdict,
            if path.is_short() { "SHORT" } else { "enough" }.into(),
            Tone::Total,
        );
        self.writer.row += 2;
    }

    /// `before` is the address of the pressure in the row above.
    fn write_device(&mut self, device: &DeviceAtFlow, step: &Step, before: &str) {
        let row = &self.design.project.rows.devices[device.row];
        match row.loss {
            DeviceLoss::Rated(loss, flow) => {
                let [loss, flow] = [self.units.value(loss), self.units.value(flow)].map(|figure| trimmed(figure, 9));
                let share = if row.duty_count() > 1 { format!("/{}", row.duty_count()) } else { String::new() };
                let ratio = format!("({}{share}/{flow})^2", self.address(PathColumn::Flow));
                let ratio = if device.kind == DeviceKind::Backflow { format!("MAX(1,{ratio})") } else { ratio };
                self.write_formula(PathColumn::Loss, &format!("{loss}*{ratio}"), device.loss);
            }
            _ => self.write_quantity(PathColumn::Loss, device.loss),
        }
        if device.kind.regulates() {
            self.writer.cell(
                self.writer.row,
                PathColumn::Setting as u16,
                &Cell::of(self.units, device.setting),
                Tone::Changed,
            );
        }
        let loss = self.address(PathColumn::Loss);
        let setting = self.address(PathColumn::Setting);
        let after = match device.kind {
            DeviceKind::Prv => format!("MIN({before},{setting})-{loss}"),
            DeviceKind::Booster => format!("MAX({before}-{loss},{setting})"),
            DeviceKind::Tank => setting,
            _ => format!("{before}-{loss}"),
        };
        self.write_formula(PathColumn::Pressure, &after, step.after)
    }

    fn write_pipe(&mut self, step: &Step, before: &str) {
        let design = self.design;
        let pipe = step.pipe;
        let row = design.project.segment(pipe);
        let run = design.runs[pipe];
        let friction_model = design.project.friction_model(pipe);
        let flow = self.in_us_units::<Gpm>(PathColumn::Flow);
        let inside_diameter = self.in_us_units::<Inches>(PathColumn::InsideDiameter);
        let factor = self.address(PathColumn::Factor);
        self.write_quantity(PathColumn::InsideDiameter, run.inside_diameter);
        self.write_formula(
            PathColumn::Velocity,
            &format!("{VELOCITY_CONSTANT}*{flow}/{inside_diameter}^2{}", self.to_project_units::<Fps>()),
            run.velocity,
        );
        self.write_quantity(PathColumn::Length, row.length);
        match row.fittings {
            Fittings::Allowance(share) => self.write_formula(
                PathColumn::Fittings,
                &format!("{}*{share}", self.address(PathColumn::Length)),
                run.equivalent_length - row.length,
            ),
            _ => self.write_quantity(PathColumn::Fittings, run.equivalent_length - row.length),
        }
        let rate = if friction_model.formula == FrictionFormula::HazenWilliams {
            self.write_cell(PathColumn::Factor, Cell::Plain(friction_model.material.hazen_williams_c));
            format!("100*4.52*{flow}^1.85/({factor}^1.85*{inside_diameter}^4.87)")
        } else {
            self.write_darcy_factor(pipe)
        };
        self.write_formula(PathColumn::Rate, &format!("{rate}{}", self.to_project_units::<Rate>()), run.rate);
        let friction = format!(
            "{}*({}+{}){}",
            self.address(PathColumn::Rate),
            self.address(PathColumn::Length),
            self.address(PathColumn::Fittings),
            self.units.pick("/100", "")
        );
        self.write_formula(PathColumn::Friction, &friction, run.friction);
        self.write_rise(design.project.network.pipes[pipe].rise, step, before)
    }

    /// Writes a rise, its static head, and the pressure left after that and any friction in the row.
    fn write_rise(&mut self, rise: Feet, step: &Step, before: &str) {
        self.write_quantity(PathColumn::Rise, rise);
        self.write_formula(
            PathColumn::Static,
            &format!("{}*{STATIC_HEAD_CELL}", self.address(PathColumn::Rise)),
            self.design.project.settings.static_head * rise,
        );
        self.write_formula(
            PathColumn::Pressure,
            &format!("{before}-{}-{}", self.address(PathColumn::Friction), self.address(PathColumn::Static)),
            step.after,
        )
    }

    /// Writes the Reynolds number and the friction factor, and returns the formula for the rate in psi per 100 ft.
    fn write_darcy_factor(&mut self, pipe: PipeId) -> String {
        let design = self.design;
        let run = design.runs[pipe];
        let friction_model = design.project.friction_model(pipe);
        let inside_diameter = self.in_us_units::<Inches>(PathColumn::InsideDiameter);
        let velocity = self.in_us_units::<Fps>(PathColumn::Velocity);
        let factor = self.address(PathColumn::Factor);
        let (reynolds, friction_factor) = friction_model.regime(design.flow(pipe), run.inside_diameter);
        let re = self.address(PathColumn::Reynolds);
        let density = trimmed(friction_model.water.density, 9);
        let viscosity = trimmed(friction_model.water.viscosity, 14);
        self.write_toned_formula(
            PathColumn::Reynolds,
            &format!("{density}*{velocity}*({inside_diameter}/12)/{viscosity}"),
            Cell::Fixed(reynolds, 0),
            Tone::Plain,
        );
        // Colebrook's equation, iterated ten times from 1/√f = 7.
        let roughness_term = format!("{}/(3.7*{inside_diameter}/12)", trimmed(friction_model.material.roughness.0, 12));
        let mut inverse_root = "7".to_string();
        for _ in 0..10 {
            inverse_root = format!("(-2*LOG10({roughness_term}+2.51*{inverse_root}/{re}))");
        }
        self.write_toned_formula(
            PathColumn::Factor,
            &format!("IF({re}=0,0,IF({re}<2000,64/{re},1/{inverse_root}^2))"),
            Cell::Fixed(friction_factor, 5),
            Tone::Plain,
        );
        format!("{factor}*100/({inside_diameter}/12)*{density}*{velocity}^2/(2*{GRAVITY}*144)")
    }
}
