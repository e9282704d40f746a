//! Sorts a file's records by the part that they play in costs.

use costgraph_model::Dimension;

use super::Generation;
use super::layout::{self, Layout};
use super::misspelt::is_misspelt;
use super::older::{self, Ties};
use super::work;
use crate::step::{File, Position, Record};

/// What a record is to the reader of costs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Entity {
    Schedule,
    Item,
    Resource,
    Task,
    Value,
    Quantity(Dimension),
    ComplexQuantity,
    ElementQuantity,
    Nests,
    Aggregates,
    Assigns,
    Project,
    UnitAssignment,
    Unit(UnitKind),
    UnitElement,
    Measure,
    Exchange,
    /// Before IFC4: what gives objects a value, and what gives a value its components.
    Association,
    Formula,
    /// Parts of a cost in Release 2.0 and IFC2x.
    Modifier,
    ModifierAmount,
    CostQuantity,
    /// A complex instance, or a name that no schema has.
    Foreign,
    /// Geometry, and all else that costs do not need.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum UnitKind {
    Si,
    Conversion,
    ContextDependent,
    Derived,
    Monetary,
}

impl Entity {
    pub fn is_work(self) -> bool {
        matches!(self, Self::Resource | Self::Task)
    }

    fn named(name: &str) -> Self {
        match name {
            "IFCCOSTSCHEDULE" => Self::Schedule,
            "IFCCOSTITEM" => Self::Item,
            "IFCTASK" => Self::Task,
            _ if work::KINDS.iter().any(|it| it.0 == name) => Self::Resource,
            "IFCCOSTVALUE" | "IFCAPPLIEDVALUE" => Self::Value,
            "IFCQUANTITYCOUNT" | "IFCQUANTITYNUMBER" => Self::Quantity(Dimension::Count),
            "IFCQUANTITYLENGTH" => Self::Quantity(Dimension::Length),
            "IFCQUANTITYAREA" => Self::Quantity(Dimension::Area),
            "IFCQUANTITYVOLUME" => Self::Quantity(Dimension::Volume),
            "IFCQUANTITYWEIGHT" => Self::Quantity(Dimension::Mass),
            "IFCQUANTITYTIME" => Self::Quantity(Dimension::Time),
            "IFCPHYSICALCOMPLEXQUANTITY" => Self::ComplexQuantity,
            "IFCELEMENTQUANTITY" => Self::ElementQuantity,
            "IFCRELNESTS" => Self::Nests,
            "IFCRELAGGREGATES" => Self::Aggregates,
            "IFCRELASSIGNSTOCONTROL" | "IFCRELSCHEDULESCOSTITEMS" => Self::Assigns,
            "IFCPROJECT" => Self::Project,
            "IFCUNITASSIGNMENT" => Self::UnitAssignment,
            "IFCSIUNIT" => Self::Unit(UnitKind::Si),
            "IFCCONVERSIONBASEDUNIT" | "IFCCONVERSIONBASEDUNITWITHOFFSET" => {
                Self::Unit(UnitKind::Conversion)
            }
            "IFCCONTEXTDEPENDENTUNIT" => Self::Unit(UnitKind::ContextDependent),
            "IFCDERIVEDUNIT" => Self::Unit(UnitKind::Derived),
            "IFCMONETARYUNIT" => Self::Unit(UnitKind::Monetary),
            "IFCDERIVEDUNITELEMENT" => Self::UnitElement,
            "IFCMEASUREWITHUNIT" => Self::Measure,
            "IFCCURRENCYRELATIONSHIP" => Self::Exchange,
            _ if !name.starts_with("IFC") || is_misspelt(name) => Self::Foreign,
            _ => Self::Other,
        }
    }
}

/// A file's records by part, each list in the file's order.
pub(super) struct Catalog<'a> {
    pub file: &'a File,
    pub layout: &'static Layout,
    /// An item's index here is its id in the estimate. So is a schedule's.
    pub items: Vec<Position>,
    pub schedules: Vec<Position>,
    /// Nestings and assignments, and foreign records, which may be either.
    pub relationships: Vec<Position>,
    pub element_quantities: Vec<Position>,
    /// Projects, units and exchange rates.
    pub context: Vec<Position>,
    pub ties: Ties,
    entities: Vec<Entity>,
}

impl<'a> Catalog<'a> {
    pub fn new(file: &'a File, layout: &'static Layout) -> Self {
        let named = |name| match older::entity(layout.generation, name)
            .unwrap_or(Entity::named(name))
        {
            // Resources got their base costs in IFC4.
            entity if entity.is_work() && layout.generation != Generation::Ifc4 => Entity::Other,
            entity => entity,
        };
        let entities: Vec<Entity> = file.kind_names().map(named).collect();
        let mut work = Vec::new();
        let [mut items, mut schedules, mut relationships, mut element_quantities, mut context] =
            std::array::from_fn(|_| Vec::new());
        let counts = entities.iter().zip(file.kind_counts());
        items.reserve_exact(counts.filter(|it| *it.0 == Entity::Item).map(|it| it.1).sum());
        for record in file.records() {
            let list = match entities[record.kind().index()] {
                Entity::Item => &mut items,
                Entity::Resource | Entity::Task => &mut work,
                Entity::Schedule => &mut schedules,
                Entity::Nests | Entity::Aggregates | Entity::Assigns | Entity::Foreign => {
                    &mut relationships
                }
                Entity::ElementQuantity => &mut element_quantities,
                Entity::Project | Entity::UnitAssignment | Entity::Unit(_) | Entity::Exchange => {
                    &mut context
                }
                _ => continue,
            };
            list.push(record.position());
        }
        items.append(&mut work);
        let catalog = Self {
            file,
            layout,
            items,
            schedules,
            relationships,
            element_quantities,
            context,
            ties: Ties::default(),
            entities,
        };
        Self { ties: Ties::read(&catalog), ..catalog }
    }

    /// False if a value surely has no components. Far quicker than splitting it.
    #[inline]
    pub fn may_have_components(&self, value: Record<'_>) -> bool {
        value.may_refer() || self.ties.formula(value).is_some()
    }

    #[inline]
    pub fn entity(&self, record: Record<'_>) -> Entity {
        self.entities[record.kind().index()]
    }

    /// Where the attributes of a cost item, a resource or a task stand.
    #[inline]
    pub fn item_layout(&self, record: Record<'_>) -> &'static layout::Item {
        match self.entity(record) {
            Entity::Resource => &work::RESOURCE,
            Entity::Task => &work::TASK,
            _ => &self.layout.item,
        }
    }

    /// Whether a record is a value in a measure other than money.
    #[inline]
    pub fn is_impact(&self, record: Record<'_>) -> bool {
        self.layout.generation == Generation::Ifc2x3 && record.name() == older::impacts::KEYWORD
    }

    /// Where the attributes of a cost or of an environmental impact stand.
    #[inline]
    pub fn value_layout(&self, record: Record<'_>) -> &'static layout::Value {
        if self.is_impact(record) { &older::layouts::IMPACT } else { &self.layout.value }
    }

    /// The items before the resources and the tasks.
    pub fn cost_items(&self) -> &[Position] {
        &self.items[..self.items.partition_point(|&it| !self.entity(self.file.at(it)).is_work())]
    }

    /// The resources and the tasks, each with its index among the items.
    pub fn work_items(&self) -> impl Iterator<Item = (usize, Record<'a>)> {
        let first = self.cost_items().len();
        (first..self.items.len()).map(|index| (index, self.file.at(self.items[index])))
    }

    /// The projects, units or exchange rates that are of this entity.
    pub fn context(&self, entity: Entity) -> impl Iterator<Item = Record<'a>> {
        let records = self.context.iter().map(|&position| self.file.at(position));
        records.filter(move |&record| self.entity(record) == entity)
    }
}
