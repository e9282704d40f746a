//! Where attributes stand before IFC4.

use crate::ifc::Generation;
use crate::ifc::layout::{
    ABSENT, Exchange, Field, Item, Layout, ROOT_ID, ROOT_NAME, Schedule, TIED_COMPONENTS,
    TIED_OPERATOR, TIED_VALUES, Value,
};

const DESCRIPTION: Field = Field(3, "Description");

pub(in crate::ifc) const IFC2X3: Layout = Layout {
    generation: Generation::Ifc2x3,
    schedule: Schedule {
        count: 13..=13,
        id: ROOT_ID,
        name: ROOT_NAME,
        description: DESCRIPTION,
        code: Field(11, "ID"),
        kind: Field(12, "PredefinedType"),
    },
    item: Item {
        count: 5..=5,
        id: ROOT_ID,
        name: DESCRIPTION,
        description: ABSENT,
        code: ROOT_NAME,
        values: Field(TIED_VALUES, "associated values"),
        quantities: ABSENT,
    },
    value: Value {
        count: 8..=8,
        name: Field(0, "Name"),
        description: Field(1, "Description"),
        amount: Field(2, "AppliedValue"),
        basis: Field(3, "UnitBasis"),
        valid_from: Field(4, "ApplicableDate"),
        valid_until: Field(5, "FixedUntilDate"),
        category: Field(6, "CostType"),
        condition: Field(7, "Condition"),
        operator: Field(TIED_OPERATOR, "ArithmeticOperator"),
        components: Field(TIED_COMPONENTS, "Components"),
    },
    exchange: Exchange {
        count: 5..=5,
        from: Field(0, "RelatingMonetaryUnit"),
        to: Field(1, "RelatedMonetaryUnit"),
        rate: Field(2, "ExchangeRate"),
        date: Field(3, "RateDateTime"),
    },
};

/// IfcEnvironmentalImpactValue.
pub(in crate::ifc) const IMPACT: Value =
    Value { count: 9..=9, category: Field(6, "ImpactType"), condition: ABSENT, ..IFC2X3.value };

pub(in crate::ifc) const IFC2X: Layout = Layout {
    generation: Generation::Ifc2x,
    schedule: Schedule {
        // An IfcBudget has a few more.
        count: 20..=24,
        name: Field(5, "Title"),
        code: Field(19, "ScheduleNumber"),
        kind: ABSENT,
        ..IFC2X3.schedule
    },
    item: Item {
        count: 12..=12,
        name: Field(5, "ContextDescription"),
        description: DESCRIPTION,
        values: Field(TIED_VALUES, "ElementCost or ExtensionCost"),
        ..IFC2X3.item
    },
    value: Value {
        count: 7..=7,
        name: ABSENT,
        description: ABSENT,
        amount: Field(0, "BaseCostValue"),
        basis: Field(3, "UnitCostBasis"),
        valid_from: Field(5, "CostDate"),
        valid_until: ABSENT,
        category: Field(4, "CostType"),
        condition: ABSENT,
        ..IFC2X3.value
    },
    ..IFC2X3
};

pub(in crate::ifc) const RELEASE_2: Layout = Layout {
    generation: Generation::Release2,
    value: Value {
        count: 9..=9,
        amount: Field(1, "BaseCostValue"),
        basis: Field(6, "UnitCostBasis"),
        valid_from: Field(7, "CostDate"),
        category: Field(0, "CostType"),
        operator: ABSENT,
        components: Field(8, "CostComponents"),
        ..IFC2X.value
    },
    ..IFC2X
};
