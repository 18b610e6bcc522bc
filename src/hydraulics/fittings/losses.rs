//! Looks up the loss through a fitting, as an equivalent length or a Cv, by material and size.
//!
//! No fitting has zero loss. Where a table has a gap, [`FittingLoss::basis`] names the rule that filled it. The rules
//! are listed in `docs/methods.md`, "Fittings".

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::kinds::{Fitting, FittingKind};
use crate::hydraulics::material::{Family, Material, Tube};
use crate::model::{Choice, Feet, PexSystem, Size};
use crate::tables::{Citation, FigureRow, FigureTable, PEX_F1960_FITTINGS, PEX_INSERT_FITTINGS};

/// The two ways in which a table states a fitting's loss.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Resistance {
    /// The length of straight pipe that has the same loss.
    Length(Feet),
    /// The flow coefficient: the flow in gpm that loses 1 psi.
    Cv(f64),
}

/// One fitting's resistance, and where it came from.
#[derive(Clone, Debug)]
pub struct FittingLoss {
    pub resistance: Resistance,
    /// The rule that filled a gap in the table; empty when the table has the figure.
    pub basis: String,
    /// What the tabulated length was multiplied by: [`SOLDERED_FACTOR`], [`THREADED_FACTOR`] or 1.
    pub factor: f64,
    pub citation: Citation,
}

/// The heading of a fitting's column in each table of equivalent lengths that lists it.
struct LengthColumns {
    copper: Option<&'static str>,
    threaded: Option<&'static str>,
}

/// The fitting whose loss is used for `kind` in a table that lists only the common fittings.
fn substitute(kind: FittingKind) -> FittingKind {
    use FittingKind::*;
    match kind {
        ReducingRun | ReducingBranch | Multiport | MultiportRun | Reducer => TeeBranch,
        Adapter => Coupling,
        other => other,
    }
}

fn length_columns(kind: FittingKind) -> LengthColumns {
    let both = |column| (Some(column), Some(column));
    let (copper, threaded) = match substitute(kind) {
        FittingKind::Elbow => both("elbow_90_ft"),
        FittingKind::Elbow45 => both("elbow_45_ft"),
        FittingKind::TeeRun => both("tee_run_ft"),
        FittingKind::Coupling => (Some("coupling_ft"), None),
        FittingKind::Ball => (Some("ball_valve_ft"), None),
        FittingKind::Gate => both("gate_valve_ft"),
        FittingKind::Butterfly => (Some("butterfly_valve_ft"), None),
        FittingKind::Check => (Some("check_valve_ft"), Some("swing_check_ft")),
        FittingKind::Globe => (None, Some("globe_valve_ft")),
        FittingKind::Angle => (None, Some("angle_valve_ft")),
        FittingKind::Balancing => (None, Some("balancing_valve_ft")),
        FittingKind::Plug => (None, Some("plug_cock_ft")),
        _ => both("tee_branch_ft"),
    };
    LengthColumns { copper, threaded }
}

/// Whether the F1960 table lists a reducing tee with these ends.
pub fn is_listed_tee(kind: FittingKind, ends: &str) -> bool {
    PEX_F1960_FITTINGS.named(kind.name()).any(|row| row.text("description") == ends)
}

/// A code's tables of equivalent lengths for rigid pipe.
#[derive(Clone, Copy)]
pub struct FittingTables {
    pub copper: &'static FigureTable,
    pub threaded: &'static FigureTable,
    /// The code's own table of threaded fittings, which serves for copper too. The other two fill its gaps.
    pub own_threaded: Option<&'static FigureTable>,
}

/// Looks up fitting losses for one project. It caches them, because the sizer asks for each many times.
pub struct FittingLosses {
    tables: FittingTables,
    pex_system: PexSystem,
    /// Keyed by the material's name followed by any reducing tee's ends, then the size and the kind.
    cache: RefCell<FxHashMap<(String, Size, FittingKind), Resistance>>,
}

impl FittingLosses {
    pub fn new(tables: FittingTables, pex_system: PexSystem) -> Self {
        Self { tables, pex_system, cache: RefCell::default() }
    }

    /// The resistance that [`Self::value`] gives, cached.
    pub fn resistance(&self, fitting: &Fitting, material: &Material, tube: &Tube) -> Resistance {
        let key = (material.name.clone() + fitting.ends.as_deref().unwrap_or(""), tube.size, fitting.kind);
        *self.cache.borrow_mut().entry(key).or_insert_with(|| self.value(fitting, material, tube).resistance)
    }

    /// The loss through one such fitting in a pipe of that material and size, from the first table that lists it.
    pub fn value(&self, fitting: &Fitting, material: &Material, tube: &Tube) -> FittingLoss {
        if material.family == Family::Pex {
            if let Some(loss) = pex_insert_loss(fitting.kind, tube.size, self.pex_system) {
                return loss;
            }
            if let Some(loss) = pex_f1960_loss(fitting, material, tube) {
                return loss;
            }
        }
        if let Some(table) = self.tables.own_threaded
            && let Some(loss) = own_threaded_loss(table, fitting.kind, material.family, tube.size)
        {
            return loss;
        }
        rigid_pipe_loss(self.tables, fitting.kind, material.family, tube.size)
    }
}

/// The share of a threaded length that a soldered fitting takes (the rule `Soldered fitting factor`).
pub const SOLDERED_FACTOR: f64 = 0.5;
/// How many times copper's length a threaded fitting takes (the rule `Threaded fitting factor`).
pub const THREADED_FACTOR: f64 = 2.0;

/// The loss from [`FittingTables::own_threaded`], in which a coupling counts as a tee run. `None` for a fitting that
/// the table lacks.
fn own_threaded_loss(
    table: &'static FigureTable,
    kind: FittingKind,
    family: Family,
    size: Size,
) -> Option<FittingLoss> {
    let listed = if substitute(kind) == FittingKind::Coupling { FittingKind::TeeRun } else { substitute(kind) };
    let column = length_columns(listed).threaded.filter(|column| table.has_column(column))?;
    let factor = if family == Family::Copper { SOLDERED_FACTOR } else { 1.0 };
    Some(equivalent_length(table.rows(), "size_in", column, size, factor).noting_substitute(kind, listed))
}

/// Copper uses the copper table. Other materials use the threaded table or, where that lacks the fitting, twice
/// copper's length, as the note to the copper table directs for threaded fittings.
fn rigid_pipe_loss(tables: FittingTables, kind: FittingKind, family: Family, size: Size) -> FittingLoss {
    let (table, column, factor) = match length_columns(kind) {
        LengthColumns { copper: Some(column), .. } if family == Family::Copper => (tables.copper, column, 1.0),
        LengthColumns { threaded: Some(column), .. } => (tables.threaded, column, 1.0),
        LengthColumns { copper, .. } => (tables.copper, copper.unwrap_or("tee_branch_ft"), THREADED_FACTOR),
    };
    equivalent_length(table.rows(), "size_in", column, size, factor).noting_substitute(kind, substitute(kind))
}

/// The loss through a brass (F1807) or plastic (F2159) PEX insert fitting. `None` for the F1960 system, and for a
/// fitting that the table lacks.
fn pex_insert_loss(kind: FittingKind, size: Size, system: PexSystem) -> Option<FittingLoss> {
    let column = match system {
        PexSystem::F1960 => return None,
        PexSystem::F1807 => "f1807_brass_equivalent_ft",
        PexSystem::F2159 => "f2159_plastic_equivalent_ft",
    };
    let listed = if kind == FittingKind::Elbow45 { FittingKind::Elbow } else { substitute(kind) };
    let rows = PEX_INSERT_FITTINGS.rows().filter(|row| row.cells[0].eq_ignore_ascii_case(listed.name()));
    if rows.clone().count() == 0 {
        return None;
    }
    Some(equivalent_length(rows, "nominal_in", column, size, 1.0).noting_substitute(kind, listed))
}

/// The length in `length_column` for `size`, times `factor`. A size with no tabulated length takes the next larger
/// size's. Past the largest size, the length grows in proportion to the nominal size.
fn equivalent_length(
    rows: impl Iterator<Item = FigureRow> + Clone,
    size_column: &str,
    length_column: &str,
    size: Size,
    factor: f64,
) -> FittingLoss {
    let filled = rows.filter(|row| row.optional(length_column).is_some());
    let row = filled.clone().find(|row| row.size(size_column) >= size).or_else(|| filled.last());
    let row = row.expect("every column of a fittings table has a figure");
    let listed = row.size(size_column);
    let mut rules = Vec::new();
    if listed > size {
        rules.push(format!("figure for {listed} in"));
    } else if listed < size {
        rules.push(format!("figure for {listed} in × {size} ÷ {listed}"));
    }
    if factor != 1.0 {
        rules.push(format!("{factor} × {}", if factor < 1.0 { "threaded, as soldered" } else { "copper" }));
    }
    let length = Feet(row.number(length_column) * factor * (size.inches() / listed.inches()).max(1.0));
    FittingLoss {
        resistance: Resistance::Length(length),
        basis: rules.join(", "),
        factor,
        citation: row.cite("fittings"),
    }
}

/// The loss through a PEX cold-expansion (F1960) fitting: the lowest Cv that the table lists for it at this size.
///
/// A size that is not listed keeps the loss coefficient of the nearest one, so its Cv scales with the square of the
/// inside diameter. `None` for a fitting that the table lacks.
fn pex_f1960_loss(fitting: &Fitting, material: &Material, tube: &Tube) -> Option<FittingLoss> {
    use FittingKind::*;
    let is_small_45 = fitting.kind == Elbow45 && tube.size.inches() < 1.5;
    let kind = if is_small_45 { Elbow } else { fitting.kind };
    let has_same_ends = |row: &FigureRow| fitting.ends.as_ref().is_none_or(|ends| row.text("description") == ends);
    let rows = PEX_F1960_FITTINGS.named(kind.name()).filter(has_same_ends);
    // The nearest size first, then the lowest Cv.
    let rank = |row: &FigureRow| ((row.number("size_in") - tube.size.inches()).abs(), row.number("cv"));
    let row = rows.reduce(|best, row| if rank(&row) < rank(&best) { row } else { best })?;

    let listed = row.size("size_in");
    let mut cv = row.number("cv");
    let basis = if fitting.ends.is_some() {
        String::new()
    } else if listed != tube.size {
        let ratio = match material.tube(listed) {
            Some(listed_tube) => tube.inside_diameter / listed_tube.inside_diameter,
            None => tube.size.inches() / listed.inches(),
        };
        cv *= ratio * ratio;
        format!("Cv for {listed} in × ratio of inside diameters²")
    } else if matches!(kind, Elbow | Elbow45 | Coupling | Ball | TeeRun | TeeBranch) {
        String::new()
    } else {
        "least Cv listed for the size".into()
    };
    let loss = FittingLoss { resistance: Resistance::Cv(cv), basis, factor: 1.0, citation: row.cite("fittings") };
    Some(loss.noting_substitute(fitting.kind, kind))
}

impl FittingLoss {
    /// Adds to the basis that the loss is that of `listed`, if that is not the fitting `wanted`.
    fn noting_substitute(mut self, wanted: FittingKind, listed: FittingKind) -> Self {
        if wanted != listed {
            self.basis = format!("as {listed}, {}", self.basis).trim_end_matches(", ").to_string();
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_support::code;

    fn resistance(material: &str, inches: f64, kind: FittingKind, system: PexSystem) -> Resistance {
        let material = Material::named(material);
        let tube = material.tube(Size::from_inches(inches).unwrap()).unwrap();
        FittingLosses::new(code("IPC").fittings, system)
            .value(&Fitting { kind, count: 1, ends: None }, material, tube)
            .resistance
    }

    #[test]
    fn each_material_takes_its_own_table() {
        let elbow = |material, system| resistance(material, 0.75, FittingKind::Elbow, system);
        assert_eq!(elbow("Copper L", PexSystem::F1960), Resistance::Length(Feet(2.0)));
        assert_eq!(elbow("Galvanized", PexSystem::F1960), Resistance::Length(Feet(2.5)));
        assert_eq!(elbow("PEX", PexSystem::F1960), Resistance::Cv(6.7));
        assert_eq!(elbow("PEX", PexSystem::F1807), Resistance::Length(Feet(10.47)));
        assert_eq!(elbow("PEX", PexSystem::F2159), Resistance::Length(Feet(16.21)));
        assert_eq!(resistance("PEX", 0.5, FittingKind::Multiport, PexSystem::F1960), Resistance::Cv(2.6));
    }

    #[test]
    fn the_upc_has_its_own_table_and_halves_it_for_soldered_fittings() {
        let at_two_inches = |material, kind| {
            let material = Material::named(material);
            let tube = material.tube(Size::from_inches(2.0).unwrap()).unwrap();
            FittingLosses::new(code("UPC").fittings, PexSystem::F1960)
                .value(&Fitting { kind, count: 1, ends: None }, material, tube)
                .resistance
        };
        assert_eq!(at_two_inches("Galvanized", FittingKind::Elbow), Resistance::Length(Feet(7.0)));
        assert_eq!(at_two_inches("Copper L", FittingKind::Elbow), Resistance::Length(Feet(3.5)));
        assert_eq!(at_two_inches("Copper L", FittingKind::Coupling), Resistance::Length(Feet(1.0)));
        // It lists no check valve, which takes IPC Table E103.3(6).
        assert_eq!(at_two_inches("Copper L", FittingKind::Check), Resistance::Length(Feet(9.0)));
    }

    #[test]
    fn a_gap_in_a_table_is_filled_on_the_safe_side() {
        let ball = |inches| resistance("Copper L", inches, FittingKind::Ball, PexSystem::F1960);
        assert_eq!(ball(0.5), Resistance::Length(Feet(0.5)));
        assert_eq!(ball(4.0), Resistance::Length(Feet(1.0)));
    }

    #[test]
    fn no_fitting_is_free_in_any_material_size_or_system() {
        for material in Material::built_in() {
            for (tube, kind) in material.tubes.iter().flat_map(|tube| FittingKind::all().map(move |kind| (tube, kind)))
            {
                for (code, system) in crate::codes::all()
                    .map(|code| code.fittings)
                    .flat_map(|code| PexSystem::all().map(move |system| (code, system)))
                {
                    let (Resistance::Length(Feet(figure)) | Resistance::Cv(figure)) = FittingLosses::new(code, system)
                        .value(&Fitting { kind, count: 1, ends: None }, material, tube)
                        .resistance;
                    assert!(figure > 0.0 && figure.is_finite(), "{kind} in {} {}", tube.size, material.name);
                }
            }
        }
    }
}
