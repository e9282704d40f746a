//! Edits of rates and values.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Entry, Position};
use crate::{Basis, Date, ItemId, Modifiers, Ref, Text, Value};

/// A term of a value that [`ChangeValue`] can take away.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ValueField {
    /// What it is called.
    Name,
    /// More about it.
    Description,
    /// Its category.
    Category,
    /// Its measure. It is then money.
    Measure,
    /// How much the amount buys.
    Basis,
    /// The amount's currency.
    Currency,
    /// Its first day.
    ValidFrom,
    /// Its last day.
    ValidUntil,
    /// Its condition.
    Condition,
    /// Its discounts and surcharges.
    Modifiers,
}

edits! {
    /// Sets an item's rate. It reaches the lines linked to the item, and ends the item's own link.
    /// A price that was quoted per 1000 kg, or in another currency, still is.
    SetRate {
        /// The item.
        item: Ref<ItemId>,
        /// A number or a formula.
        rate: Entry;
        /// Sets or adds the value in this category. Without it the item may have only one value.
        category: Text,
        /// Sets this measure, such as kgCO2e, and not the price. The item keeps its link.
        measure: Text,
    }

    /// Adds a value to an item. One in money ends a link, whose price stays beside it.
    AddValue {
        /// The item.
        item: Ref<ItemId>,
        /// The value.
        value: Value;
        /// The value to put it above. Without it the value comes last.
        before: Position,
    }

    /// Changes one value of an item. A shared value becomes the item's own first.
    ChangeValue {
        /// The item.
        item: Ref<ItemId>,
        /// Which value, from 0.
        index: Position;
        /// Its amount: a number or a formula.
        rate: Entry,
        /// What it is called.
        name: Text,
        /// More about it.
        description: Text,
        /// Its category.
        category: Text,
        /// What it measures in place of money, such as kgCO2e.
        measure: Text,
        /// How much the amount buys.
        basis: Basis,
        /// The amount's currency.
        currency: Text,
        /// The first day on which it applies.
        valid_from: Date,
        /// The last day on which it applies.
        valid_until: Date,
        /// It applies unless this condition is switched off.
        condition: Text,
        /// Its discounts and surcharges.
        modifiers: Modifiers,
        /// The terms to take away.
        clear: Vec<ValueField>,
    }

    /// Reorders an item's values.
    MoveValue {
        /// The item.
        item: Ref<ItemId>,
        /// Which value, from 0.
        index: Position,
        /// Its position afterwards.
        to: Position;
    }

    /// Adds a copy of a value after an item's others.
    CopyValue {
        /// The item that has the value.
        item: Ref<ItemId>,
        /// Which value, from 0.
        index: Position;
        /// The item that gets the copy, if not the same.
        to_item: Ref<ItemId>,
    }

    /// Removes one value of an item.
    RemoveValue {
        /// The item.
        item: Ref<ItemId>,
        /// Which value, from 0.
        index: Position;
    }

    /// Replaces all of an item's values, and ends its link. With none it sums its children.
    SetValues {
        /// The item.
        item: Ref<ItemId>,
        /// The values.
        values: Vec<Value>;
    }

    /// Adds or replaces a shared value, which reaches all that use it.
    SetSharedValue {
        /// What its users call it.
        key: Text,
        /// The value.
        value: Value;
    }

    /// Removes a shared value that nothing uses.
    RemoveSharedValue {
        /// What it is called.
        key: Text;
    }

    /// Renames a category in every value, formula and markup. A name in use merges the two.
    RenameCategory {
        /// Its name now.
        from: Text,
        /// Its new name.
        to: Text;
    }
}
