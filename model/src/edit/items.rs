//! Edits of items and markups.

use super::Entry;
use crate::{ItemId, MarkupKind, ModifierBasis, Quantity, Ref, ScheduleId, Text, Unit, Value};

edits! {
    /// Adds an item. With no place given it is the last root of the main schedule, which is
    /// created if there is none.
    AddItem {
        ;
        /// The item to put it under.
        parent: Ref<ItemId>,
        /// The schedule to make it a root of.
        schedule: Ref<ScheduleId>,
        /// The sibling to put it above. Without it the item comes last.
        before: Ref<ItemId>,
        /// Its global id, in place of a fresh one.
        id: Text,
        /// Its code, which no other item of the schedule may have.
        code: Text,
        /// Its name.
        name: Text,
        /// Its long text.
        description: Text,
        /// A number or a formula.
        quantity: Entry,
        /// The unit of the quantity. Without a quantity, what the rate buys.
        unit: Unit,
        /// A number or a formula.
        rate: Entry,
        /// The category of the rate.
        category: Text,
        /// The rate item to link it to, in place of a rate.
        rate_item: Ref<ItemId>,
        /// Values in full, in place of a rate.
        values: Vec<Value>,
        /// Quantities in full, in place of one.
        quantities: Vec<Quantity>,
    }

    /// Changes an item's texts. An empty one clears it. Formulas follow a new code.
    RenameItem {
        /// The item.
        item: Ref<ItemId>;
        /// Its code, which no other item of the schedule may have.
        code: Text,
        /// Its name.
        name: Text,
        /// Its long text.
        description: Text,
    }

    /// Moves an item with its children. With no place given it becomes the last root of its own
    /// schedule.
    MoveItem {
        /// The item.
        item: Ref<ItemId>;
        /// The item to put it under.
        parent: Ref<ItemId>,
        /// The schedule to make it a root of.
        schedule: Ref<ScheduleId>,
        /// The sibling to put it above. Without it the item comes last.
        before: Ref<ItemId>,
    }

    /// Copies an item with its children. References and links among them point at the copies.
    /// With no place given the copy stands just below the original.
    CopyItem {
        /// The item.
        item: Ref<ItemId>;
        /// The item to put the copy under.
        parent: Ref<ItemId>,
        /// The schedule to make it a root of.
        schedule: Ref<ScheduleId>,
        /// The sibling to put it above.
        before: Ref<ItemId>,
        /// The copy's global id. Those of its children follow from it.
        id: Text,
        /// The copy's code. It replaces the original's at the start of the children's codes.
        code: Text,
        /// The copy's name.
        name: Text,
    }

    /// Removes an item with its children. Lines linked to a removed rate keep its price. It is
    /// refused while a formula elsewhere refers to one of them.
    RemoveItem {
        /// The item.
        item: Ref<ItemId>;
    }

    /// Gives a line the values of a rate item, in place of its own price. Its own values in other
    /// measures stay.
    LinkRate {
        /// The line.
        item: Ref<ItemId>,
        /// The rate item.
        rate_item: Ref<ItemId>;
    }

    /// Ends a line's link. It keeps the price and the measures that the link gave it.
    UnlinkRate {
        /// The line.
        item: Ref<ItemId>;
    }

    /// Adds a markup on its siblings. It is placed as by [`AddItem`].
    AddMarkup {
        /// The percentage or the amount: a number or a formula.
        rate: Entry;
        /// The item to put it under.
        parent: Ref<ItemId>,
        /// The schedule to make it a root of.
        schedule: Ref<ScheduleId>,
        /// The sibling to put it above. Without it the markup comes last.
        before: Ref<ItemId>,
        /// Its global id, in place of a fresh one.
        id: Text,
        /// Its code.
        code: Text,
        /// Its name.
        name: Text,
        /// What the rate means. By default a percentage: 8 is 8%.
        kind: MarkupKind,
        /// What a percentage is taken of. By default the running total.
        on: ModifierBasis,
        /// Takes the percentage of this category alone.
        of_category: Text,
        /// The category that the markup itself counts in.
        category: Text,
    }

    /// Makes an item a markup, or changes one.
    SetMarkup {
        /// The item.
        item: Ref<ItemId>;
        /// What its rate means.
        kind: MarkupKind,
        /// What a percentage is taken of.
        on: ModifierBasis,
        /// Takes the percentage of this category alone. Empty means all.
        of_category: Text,
        /// The percentage or the amount: a number or a formula.
        rate: Entry,
    }

    /// Makes a markup an ordinary line again. Its rate stays, and is then money.
    ClearMarkup {
        /// The markup.
        item: Ref<ItemId>;
    }
}
