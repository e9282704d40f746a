//! What a writer may ask about prices, without knowing the engine.

use rust_decimal::Decimal;

use crate::{Basis, Cost, ItemId, Quantity, ScheduleId, Text, Unit, Value};

/// The figures that a bill prints beside an item's total.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Figures {
    /// The sum of the item's quantities. A lump sum has none.
    pub quantity: Option<Decimal>,
    /// The unit of that sum.
    pub unit: Option<Unit>,
    /// The price of one such unit, the lump sum, or a markup's percentage.
    pub rate: Option<Decimal>,
    /// For an item without a quantity, the basis that all its values are quoted on.
    pub basis: Option<Basis>,
}

/// The current amounts of an estimate.
pub trait Amounts {
    /// What an item comes to.
    fn cost(&self, item: ItemId) -> Cost;
    /// What a schedule comes to. For a schedule of rates only its completeness means anything.
    fn schedule_cost(&self, schedule: ScheduleId) -> Cost;
    /// An item's quantity, unit and rate.
    fn figures(&self, item: ItemId) -> Figures;
    /// An item's rate before bill rounding, in its parts: each category, then what has none.
    fn rate_parts(&self, item: ItemId) -> Vec<(Option<Text>, Decimal)>;
    /// An item's rate in a measure other than money, for the same unit as its price. `None` if it
    /// has none, or a broken one.
    fn measure_rate(&self, item: ItemId, measure: &Text) -> Option<Decimal>;
    /// What an item would come to if it were not itself rounded, and its quantity likewise.
    fn unrounded(&self, item: ItemId) -> (Cost, Option<Decimal>);
    /// A value's amount in the estimate's currency, among the children of `owner`. `None` if it is
    /// broken or does not apply.
    fn value(&self, owner: Option<ItemId>, value: &Value) -> Option<Decimal>;
    /// Whether some part of a value has no amount unless there are children for it to sum.
    fn needs_children(&self, value: &Value) -> bool;
    /// A quantity's amount in its own unit. `None` if it is broken.
    fn quantity(&self, quantity: &Quantity) -> Option<Decimal>;
}
