//! The few properties and quantities that the import uses, from any property set.

use rustc_hash::FxHashMap;

use super::geometry::feet_in;
use super::step::{Entity, EntityId, StepFile};
use crate::model::{Choice, Feet, choice};

choice!(Property {
    Length = ["Length", "Länge", "Longueur"],
    NominalDiameter = ["Nominal diameter", "Nenndurchmesser", "Diamètre nominal"],
    Diameter = ["Diameter", "Durchmesser", "Diamètre"],
    OutsideDiameter = ["Outside diameter", "Outer diameter", "Außendurchmesser", "Diamètre extérieur"],
    Size = ["Size", "Größe", "Taille"],
    Material = ["Material", "Matériau"],
    PipeSegment = ["Pipe segment", "Segment description"],
    Schedule = ["Schedule/Type"],
    SystemClassification = ["System classification", "Systemklassifizierung", "Classification du système"],
    SystemType = ["System type", "Systemtyp", "Type de système"],
    SystemName = ["System name", "Systemname", "Nom du système"],
    SystemAbbreviation = ["System abbreviation"],
    FamilyAndType = ["Family and type"],
    TypeMark = ["Type mark"],
    Mark = ["Mark", "Kennzeichen"],
    ColdUnits = ["CWFU"],
    HotUnits = ["HWFU"],
    // Revit's own WFU are waste fixture units, so they are not here.
    TotalUnits = ["WSFU", "TWFU", "Total WSFU"],
    PhaseCreated = ["Phase created"],
    PhaseDemolished = ["Phase demolished"],
});

#[derive(Clone, Debug)]
enum Value {
    Text(String),
    Length(Feet),
    Number(f64),
}

/// Of one element. Where a property is given twice, the first is kept.
#[derive(Clone, Debug, Default)]
pub struct Properties(Vec<(Property, Value)>);

impl Properties {
    fn values(&self, wanted: Property) -> impl Iterator<Item = &Value> {
        self.0.iter().filter(move |(property, _)| *property == wanted).map(|(_, value)| value)
    }

    pub fn text(&self, property: Property) -> Option<&str> {
        self.values(property).find_map(|value| if let Value::Text(text) = value { Some(text.as_str()) } else { None })
    }

    /// Only a value that the model says is a length, and that is over 0.
    pub fn length(&self, property: Property) -> Option<Feet> {
        self.values(property).find_map(|value| match value {
            Value::Length(length) if length.0 > 0.0 => Some(*length),
            _ => None,
        })
    }

    pub fn number(&self, property: Property) -> Option<f64> {
        self.values(property).find_map(|value| match value {
            Value::Number(number) => Some(*number),
            Value::Text(text) => text.trim().parse().ok().filter(|number: &f64| number.is_finite()),
            Value::Length(_) => None,
        })
    }
}

/// Reads each property set once, however many elements share it.
pub struct PropertyReader<'a> {
    file: &'a StepFile<'a>,
    /// The feet in one of the model's length units.
    scale: f64,
    sets: FxHashMap<EntityId, Properties>,
    /// What each name in the file was found to mean.
    names: FxHashMap<String, Option<Property>>,
}

impl<'a> PropertyReader<'a> {
    pub fn new(file: &'a StepFile<'a>, scale: f64) -> Self {
        Self { file, scale, sets: FxHashMap::default(), names: FxHashMap::default() }
    }

    pub fn of_sets(&mut self, sets: impl IntoIterator<Item = EntityId>) -> Properties {
        let mut all = Vec::new();
        for id in sets {
            if !self.sets.contains_key(&id) {
                let set = self.read_set(id);
                self.sets.insert(id, set);
            }
            all.extend(self.sets[&id].0.iter().cloned());
        }
        Properties(all)
    }

    fn read_set(&mut self, id: EntityId) -> Properties {
        let file = self.file;
        let members = file.get(id).map(|set| set.references(if set.class == "IFCELEMENTQUANTITY" { 5 } else { 4 }));
        Properties(members.into_iter().flatten().filter_map(|member| self.read(&file.get(member)?)).collect())
    }

    fn read(&mut self, entity: &Entity) -> Option<(Property, Value)> {
        let property = (*self.names.entry(entity.text(0)).or_insert_with_key(|name| Property::from_name(name)))?;
        let (value, unit) = if entity.class == "IFCQUANTITYLENGTH" { (3, 2) } else { (2, 3) };
        let Some(number) = entity.number(value) else {
            let text = entity.text(value);
            return (!text.trim().is_empty()).then_some((property, Value::Text(text)));
        };
        if entity.class != "IFCQUANTITYLENGTH" && !entity.is_length(value) {
            return Some((property, Value::Number(number)));
        }
        let scale = entity.reference(unit).map_or(Some(self.scale), |unit| feet_in(self.file, unit))?;
        Some((property, Value::Length(Feet(number * scale))))
    }
}
