//! Reads a [`Model`] from a STEP file. The attributes used have the same positions in IFC2X3 and IFC4.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::geometry::{Geometry, Vector};
use super::model::{Element, ElementId, Flow, Model, PerElement, Port};
use super::properties::{Property, PropertyReader};
use super::step::{Entity, EntityId, StepFile};
use crate::model::Order;
use crate::model::text::tidy;

/// These are read even if they have no ports, so that they can be reported.
const PIPING_CLASSES: [&str; 7] = [
    "IFCPIPESEGMENT",
    "IFCFLOWSEGMENT",
    "IFCPIPEFITTING",
    "IFCFLOWFITTING",
    "IFCSANITARYTERMINAL",
    "IFCFLOWTERMINAL",
    "IFCBOILER",
];
/// Two ports this near, in feet, are at one point.
const TOUCHING: f64 = 0.005;

/// For each object, what one kind of relationship relates it to.
type Related = FxHashMap<EntityId, Vec<EntityId>>;

/// `objects` is the attribute that lists the related objects, and `relating` the one for what they are related to.
fn related(file: &StepFile, class: &str, objects: usize, relating: usize) -> Result<Related, String> {
    let mut related = Related::default();
    for relationship in file.all(&[class])? {
        let targets = relationship.references(relating);
        for object in relationship.references(objects) {
            related.entry(object).or_default().extend(&targets);
        }
    }
    Ok(related)
}

struct Reader<'a> {
    file: &'a StepFile<'a>,
    geometry: Geometry<'a>,
    properties: PropertyReader<'a>,
    types: Related,
    property_sets: Related,
    groups: Related,
    containers: Related,
    materials: Related,
    /// What each group is called. A group lists thousands of members, so it is parsed once.
    group_names: FxHashMap<EntityId, Vec<String>>,
}

/// `progress` is given the share of the elements that have been read.
pub fn model<'a>(file: &'a StepFile<'a>, progress: &dyn Fn(f64)) -> Result<Model, String> {
    let geometry = Geometry::new(file)?;
    let mut reader = Reader {
        file,
        properties: PropertyReader::new(file, geometry.scale),
        geometry,
        types: related(file, "IFCRELDEFINESBYTYPE", 4, 5)?,
        property_sets: related(file, "IFCRELDEFINESBYPROPERTIES", 4, 5)?,
        groups: related(file, "IFCRELASSIGNSTOGROUP", 4, 6)?,
        containers: related(file, "IFCRELCONTAINEDINSPATIALSTRUCTURE", 4, 5)?,
        materials: related(file, "IFCRELASSOCIATESMATERIAL", 4, 5)?,
        group_names: FxHashMap::default(),
    };
    let ports_by_owner = ports_by_owner(file)?;
    let mut elements = PerElement::new();
    let mut ports: FxHashMap<EntityId, (ElementId, usize)> = FxHashMap::default();
    for (count, (&owner, own_ports)) in ports_by_owner.iter().enumerate() {
        if count.is_multiple_of(1000) {
            progress(count as f64 / ports_by_owner.len() as f64);
        }
        let entity = file
            .get(owner)
            .ok_or_else(|| format!("Its entity #{owner} is missing or cannot be read. Export it again."))?;
        let id = elements.push_and_get_key(reader.element(&entity, own_ports));
        ports.extend(own_ports.iter().enumerate().map(|(index, &port)| (port, (id, index))));
    }
    for connection in file.all(&["IFCRELCONNECTSPORTS"])? {
        let end = |attribute| ports.get(&connection.reference(attribute)?).copied();
        if let Some((a, b)) = end(4).zip(end(5)) {
            join(&mut elements, a, b);
        }
    }
    let project = file.all(&["IFCPROJECT"])?.into_iter().next();
    let project_name = project.map(|project| first_of([project.text(5), project.text(2)])).unwrap_or_default();
    let joined_by_position = join_touching_ports(&mut elements);
    Ok(Model { project_name, units: reader.geometry.units(), levels: reader.levels()?, elements, joined_by_position })
}

/// Each element that has ports or is of a piping class, with its ports.
fn ports_by_owner(file: &StepFile) -> Result<BTreeMap<EntityId, BTreeSet<EntityId>>, String> {
    let mut owners: BTreeMap<EntityId, BTreeSet<EntityId>> =
        file.all(&PIPING_CLASSES)?.into_iter().map(|entity| (entity.id, BTreeSet::new())).collect();
    let attached =
        related(file, "IFCRELCONNECTSPORTTOELEMENT", 4, 5)?.into_iter().chain(related(file, "IFCRELNESTS", 5, 4)?);
    for (port, owner) in attached.filter(|(port, _)| file.class_of(*port) == "IFCDISTRIBUTIONPORT") {
        // A type may have ports too, but stands nowhere.
        for owner in owner.into_iter().filter(|&owner| !file.class_of(owner).ends_with("TYPE")).take(1) {
            owners.entry(owner).or_default().insert(port);
        }
    }
    Ok(owners)
}

/// A port takes one connection: the first.
fn join(elements: &mut PerElement<Element>, (a, a_port): (ElementId, usize), (b, b_port): (ElementId, usize)) -> bool {
    let is_free = a != b && elements[a].ports[a_port].joins.is_none() && elements[b].ports[b_port].joins.is_none();
    if is_free {
        elements[a].ports[a_port].joins = Some((b, b_port));
        elements[b].ports[b_port].joins = Some((a, a_port));
    }
    is_free
}

/// Joins free ports that are at one point, where there are just two.
fn join_touching_ports(elements: &mut PerElement<Element>) -> Vec<(ElementId, ElementId)> {
    let mut at_points: BTreeMap<[i64; 3], Vec<(ElementId, usize)>> = BTreeMap::new();
    for (id, element) in elements.iter_enumerated() {
        for (index, port) in element.ports.iter().enumerate().filter(|(_, port)| port.joins.is_none()) {
            if let Some(Vector { x, y, z }) = port.position {
                at_points
                    .entry([x, y, z].map(|along| (along / TOUCHING).round() as i64))
                    .or_default()
                    .push((id, index));
            }
        }
    }
    let mut joined = Vec::new();
    for ports in at_points.values() {
        if let [a @ (first, _), b @ (second, _)] = ports[..]
            && join(elements, a, b)
        {
            joined.push((first, second));
        }
    }
    joined
}

/// The first that is not blank.
fn first_of(texts: impl IntoIterator<Item = String>) -> String {
    texts.into_iter().map(|text| tidy(&text)).find(|text| !text.is_empty()).unwrap_or_default()
}

impl<'a> Reader<'a> {
    fn element(&mut self, entity: &Entity, ports: &BTreeSet<EntityId>) -> Element {
        let file = self.file;
        let all = |related: &Related, id| related.get(&id).cloned().unwrap_or_default();
        let of_type = all(&self.types, entity.id).first().and_then(|&id| file.get(id));
        let type_text = |attribute| of_type.as_ref().map(|of_type| of_type.text(attribute)).unwrap_or_default();
        let type_sets = of_type.iter().flat_map(|of_type| of_type.references(5));
        let properties = self.properties.of_sets(all(&self.property_sets, entity.id).into_iter().chain(type_sets));
        let tag = tidy(&entity.text(7));
        let defined = |text: String| if matches!(&*text, "NOTDEFINED" | "USERDEFINED") { String::new() } else { text };
        let mut materials = all(&self.materials, entity.id);
        materials.extend(of_type.iter().flat_map(|of_type| all(&self.materials, of_type.id)));
        let groups: Vec<EntityId> = [entity.id].iter().chain(ports).flat_map(|&id| all(&self.groups, id)).collect();
        let story = all(&self.containers, entity.id).into_iter().find(|&id| file.class_of(id) == "IFCBUILDINGSTOREY");
        let mut systems: Vec<String> = groups.into_iter().flat_map(|group| self.group_names(group)).collect();
        let ports = ports.iter().map(|&port| self.port(port, &mut systems)).collect();
        Element {
            global_id: entity.text(0),
            class: entity.class.into(),
            type_class: of_type.as_ref().map(|of_type| of_type.class.into()).unwrap_or_default(),
            name: family_and_type(entity, &tag, properties.text(Property::FamilyAndType), type_text(2)),
            predefined_type: first_of([entity.text(8), type_text(9)].map(defined)),
            material: first_of(materials.into_iter().map(|material| self.material_name(material))),
            level: story.and_then(|id| file.get(id)).map(|story| tidy(&story.text(2))).filter(|name| !name.is_empty()),
            position: self.geometry.position(entity),
            cylinder: if entity.class.ends_with("SEGMENT") { self.geometry.cylinder(entity) } else { None },
            tag,
            systems,
            properties,
            ports,
        }
    }

    /// An IFC4 port may name its system, which is added to `systems`.
    fn port(&mut self, id: EntityId, systems: &mut Vec<String>) -> Port {
        let Some(entity) = self.file.get(id) else { return Port { position: None, flow: Flow::Unknown, joins: None } };
        systems.extend(Some(entity.text(9)).filter(|system| !system.is_empty()));
        let flow = match &*entity.text(7) {
            "SINK" => Flow::In,
            "SOURCE" => Flow::Out,
            _ => Flow::Unknown,
        };
        Port { position: self.geometry.position(&entity), flow, joins: None }
    }

    /// A system's name, description, object type, long name and predefined type. Other groups have none.
    fn group_names(&mut self, id: EntityId) -> Vec<String> {
        let read = || {
            let system = self.file.get(id).filter(|group| group.class.ends_with("SYSTEM"));
            system
                .iter()
                .flat_map(|system| (2..=6).map(|attribute| system.text(attribute)))
                .filter(|text| !text.is_empty())
                .collect()
        };
        self.group_names.entry(id).or_insert_with(read).clone()
    }

    /// Of a material, or of the first in a set of them.
    fn material_name(&self, id: EntityId) -> String {
        let mut next = self.file.get(id);
        for _ in 0..4 {
            let Some(entity) = next else { break };
            if entity.class == "IFCMATERIAL" {
                return entity.text(0);
            }
            next =
                (0..3).flat_map(|attribute| entity.references(attribute)).next().and_then(|inner| self.file.get(inner));
        }
        String::new()
    }

    fn levels(&mut self) -> Result<Vec<(f64, String)>, String> {
        let mut levels = Vec::new();
        for story in self.file.all(&["IFCBUILDINGSTOREY"])? {
            let stated = story.number(9).map(|elevation| elevation * self.geometry.scale);
            let elevation = self.geometry.position(&story).map(|at| at.z).or(stated);
            levels.push((elevation.unwrap_or_default(), tidy(&story.text(2))));
        }
        levels.order_by(|(a, _), (b, _)| a.total_cmp(b));
        Ok(levels)
    }
}

/// Revit names an element `Family:Type:ID`. Other programs may give an instance a name of its own.
fn family_and_type(entity: &Entity, tag: &str, property: Option<&str>, type_name: String) -> String {
    let name = entity.text(2);
    let is_id = |last: &str| last == tag || (last.len() > 3 && last.bytes().all(|byte| byte.is_ascii_digit()));
    let without_id = name.rsplit_once(':').filter(|(_, last)| is_id(last)).map(|(rest, _)| rest.to_string());
    let full_type = [entity.text(4), type_name.clone()].into_iter().find(|text| text.contains(':'));
    first_of([without_id, property.map(Into::into), full_type].into_iter().flatten().chain([
        name,
        entity.text(4),
        type_name,
    ]))
}
