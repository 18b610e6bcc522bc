//! Positions in the model, in feet, and the length unit that the model gives them in.

use std::ops::{Add, Mul, Sub};

use rustc_hash::FxHashMap;

use super::step::{Entity, EntityId, StepFile};
use crate::model::{Feet, METERS_PER_FOOT, Units};

/// Placements and units are nested no deeper than this. A file that says otherwise has a circle in it.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector {
    pub x: f64,
    pub y: f64,
    pub z: f64,
}

impl Vector {
    const X: Self = Self { x: 1.0, y: 0.0, z: 0.0 };
    const Y: Self = Self { x: 0.0, y: 1.0, z: 0.0 };
    const Z: Self = Self { x: 0.0, y: 0.0, z: 1.0 };

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    fn cross(self, o: Self) -> Self {
        Self { x: self.y * o.z - self.z * o.y, y: self.z * o.x - self.x * o.z, z: self.x * o.y - self.y * o.x }
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// One long, in the same direction; `None` if it has no direction.
    pub fn unit(self) -> Option<Self> {
        (self.length() > 1e-9).then(|| self * (1.0 / self.length()))
    }
}

impl Add for Vector {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl Sub for Vector {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}

impl Mul<f64> for Vector {
    type Output = Self;
    fn mul(self, by: f64) -> Self {
        Self { x: self.x * by, y: self.y * by, z: self.z * by }
    }
}

/// An origin and its three axes.
#[derive(Clone, Copy)]
struct Frame {
    origin: Vector,
    axes: [Vector; 3],
}

impl Frame {
    const WORLD: Self = Self { origin: Vector { x: 0.0, y: 0.0, z: 0.0 }, axes: [Vector::X, Vector::Y, Vector::Z] };

    fn direction(&self, local: Vector) -> Vector {
        let [x, y, z] = self.axes;
        x * local.x + y * local.y + z * local.z
    }

    /// A frame that is given within this one.
    fn holding(&self, inner: Self) -> Self {
        Self { origin: self.origin + self.direction(inner.origin), axes: inner.axes.map(|axis| self.direction(axis)) }
    }
}

/// A pipe's body, when it is a circle swept along a line.
#[derive(Clone, Copy)]
pub struct Cylinder {
    pub ends: [Vector; 2],
    pub diameter: Option<Feet>,
}

pub struct Geometry<'a> {
    file: &'a StepFile<'a>,
    /// The feet in one of the model's length units.
    pub scale: f64,
    frames: FxHashMap<EntityId, Option<Frame>>,
}

impl<'a> Geometry<'a> {
    pub fn new(file: &'a StepFile<'a>) -> Result<Self, String> {
        let project = file.all(&["IFCPROJECT"])?.into_iter().next();
        let assignment = project.and_then(|project| file.follow(&project, 8));
        let units = assignment.map(|assignment| assignment.references(0)).unwrap_or_default();
        let scale = units.into_iter().find_map(|unit| feet_in(file, unit));
        let scale = scale.ok_or("It does not say what unit its lengths are in. Export it again.")?;
        Ok(Self { file, scale, frames: FxHashMap::default() })
    }

    /// US for a model in feet or inches.
    pub fn units(&self) -> Units {
        if [1.0, 1.0 / 12.0].iter().any(|feet| (self.scale / feet - 1.0).abs() < 1e-3) {
            Units::Us
        } else {
            Units::Metric
        }
    }

    /// Where a product's placement puts it.
    pub fn position(&mut self, product: &Entity) -> Option<Vector> {
        Some(self.frame(product.reference(5)?, 0)?.origin)
    }

    /// The one extrusion in a product's body.
    pub fn cylinder(&mut self, product: &Entity) -> Option<Cylinder> {
        let file = self.file;
        let shapes = file.follow(product, 6)?.references(2);
        let items = shapes.into_iter().filter_map(|shape| file.get(shape)).flat_map(|shape| shape.references(3));
        let mut solids = items.filter(|&item| file.class_of(item) == "IFCEXTRUDEDAREASOLID");
        let solid = file.get(solids.next().filter(|_| solids.next().is_none())?)?;
        let own = solid.reference(1).map_or(Some(Frame::WORLD), |axes| self.axes(axes))?;
        let frame = product.reference(5).map_or(Some(Frame::WORLD), |placement| self.frame(placement, 0))?.holding(own);
        let along = frame.direction(self.vector(solid.reference(2)?)?.unit()?) * (solid.number(3)? * self.scale);
        let circle = file.follow(&solid, 0).filter(|profile| profile.class.starts_with("IFCCIRCLE"));
        let diameter = circle.and_then(|circle| circle.number(3)).map(|radius| Feet(2.0 * radius * self.scale));
        Some(Cylinder { ends: [frame.origin, frame.origin + along], diameter })
    }

    fn frame(&mut self, placement: EntityId, depth: usize) -> Option<Frame> {
        if let Some(&known) = self.frames.get(&placement) {
            return known;
        }
        let entity =
            self.file.get(placement).filter(|entity| entity.class == "IFCLOCALPLACEMENT" && depth < MAX_DEPTH)?;
        let outer = entity.reference(0).map_or(Some(Frame::WORLD), |outer| self.frame(outer, depth + 1));
        let frame = outer.and_then(|outer| Some(outer.holding(self.axes(entity.reference(1)?)?)));
        self.frames.insert(placement, frame);
        frame
    }

    /// An `IfcAxis2Placement3D`, or a 2D one, whose only direction is x.
    fn axes(&self, id: EntityId) -> Option<Frame> {
        let entity = self.file.get(id)?;
        let direction = |attribute| self.vector(entity.reference(attribute)?)?.unit();
        let is_flat = entity.class == "IFCAXIS2PLACEMENT2D";
        let z = if is_flat { Vector::Z } else { direction(1).unwrap_or(Vector::Z) };
        let square_to_z = |toward: Vector| (toward - z * toward.dot(z)).unit();
        let x = direction(if is_flat { 1 } else { 2 })
            .and_then(square_to_z)
            .or(square_to_z(Vector::X))
            .unwrap_or(Vector::Y);
        Some(Frame { origin: self.vector(entity.reference(0)?)? * self.scale, axes: [x, z.cross(x), z] })
    }

    /// A point or a direction.
    fn vector(&self, id: EntityId) -> Option<Vector> {
        match self.file.get(id)?.numbers(0)[..] {
            [x, y] => Some(Vector { x, y, z: 0.0 }),
            [x, y, z] => Some(Vector { x, y, z }),
            _ => None,
        }
    }
}

/// The feet in one of a unit; `None` if it is not a unit of length.
pub fn feet_in(file: &StepFile, unit: EntityId) -> Option<f64> {
    let (mut unit, mut factor) = (file.get(unit)?, 1.0);
    for _ in 0..MAX_DEPTH {
        if unit.text(1) != "LENGTHUNIT" {
            return None;
        }
        if unit.class == "IFCSIUNIT" {
            let prefixes = [("", 1.0), ("MILLI", 1e-3), ("CENTI", 1e-2), ("DECI", 0.1), ("KILO", 1e3)];
            let (_, meters) = prefixes.into_iter().find(|(prefix, _)| *prefix == unit.text(2))?;
            return Some(factor * meters / METERS_PER_FOOT).filter(|&feet| feet > 0.0);
        }
        let measure = file.follow(&unit, 3)?;
        (unit, factor) = (file.follow(&measure, 1)?, factor * measure.number(0)?);
    }
    None
}
