//! The things that have an amount.

use costgraph_model::{
    Estimate, Id, ItemId, Owner, ParameterId, ScheduleId, SelectionId, SharedQuantityId,
    SharedValueId,
};

/// Something that has an amount, and that others can depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    /// An item's price and total.
    Item(ItemId),
    /// An item's quantity alone, so that a child may use its parent's without a cycle.
    Quantity(ItemId),
    /// A parameter.
    Parameter(ParameterId),
    /// A shared value.
    SharedValue(SharedValueId),
    /// A shared quantity.
    SharedQuantity(SharedQuantityId),
    /// The sum of the children that are not markups, under an owner that has some.
    Base(Owner),
    /// A schedule's total.
    Schedule(ScheduleId),
    /// What the elements of a selector come to.
    Selection(SelectionId),
    /// The resources that a line, a task or a resource stands for, with their costs.
    Work(ItemId),
}

impl Key {
    /// How many kinds [`Self::position`] tells apart.
    pub(crate) const KINDS: usize = 10;

    /// Its kind, and its index among the things of that kind.
    #[inline]
    pub(crate) fn position(self) -> (usize, usize) {
        match self {
            Self::Item(id) => (0, id.index()),
            Self::Quantity(id) => (1, id.index()),
            Self::Parameter(id) => (2, id.index()),
            Self::SharedValue(id) => (3, id.index()),
            Self::SharedQuantity(id) => (4, id.index()),
            Self::Base(Owner::Item(id)) => (5, id.index()),
            Self::Base(Owner::Schedule(id)) => (6, id.index()),
            Self::Schedule(id) => (7, id.index()),
            Self::Selection(id) => (8, id.index()),
            Self::Work(id) => (9, id.index()),
        }
    }

    /// The item or the schedule whose children count in this.
    pub fn owner(self) -> Option<Owner> {
        match self {
            Self::Item(item) => Some(item.into()),
            Self::Schedule(schedule) => Some(schedule.into()),
            Self::Base(owner) => Some(owner),
            _ => None,
        }
    }

    /// The item that this is the total, the quantity or the resources of.
    pub fn item(self) -> Option<ItemId> {
        match self {
            Self::Item(item) | Self::Quantity(item) | Self::Work(item) => Some(item),
            _ => None,
        }
    }

    /// The item in place of its resources, which are no row of a bill.
    pub fn without_work(self) -> Self {
        if let Self::Work(item) = self { Self::Item(item) } else { self }
    }

    /// What a message calls it.
    pub fn title(self, estimate: &Estimate) -> String {
        let title = match self {
            Self::Item(item) | Self::Quantity(item) | Self::Work(item) => {
                Some(estimate.title(item))
            }
            Self::Parameter(id) => estimate.parameters.get(id).map(|it| it.name.to_string()),
            Self::SharedValue(id) => {
                estimate.shared_values.get(id).map(|it| match &it.content.terms().name {
                    Some(name) => format!("value {} ({name})", it.key),
                    None => format!("value {}", it.key),
                })
            }
            Self::SharedQuantity(id) => {
                estimate.shared_quantities.get(id).map(|it| format!("quantity {}", it.key))
            }
            Self::Selection(_) => Some("a selection of elements".to_owned()),
            Self::Base(_) => Some("the sum before markups".to_owned()),
            Self::Schedule(id) => {
                estimate.schedules.get(id).map(|it| format!("schedule {}", it.name))
            }
        };
        title.unwrap_or_else(|| "something removed".to_owned())
    }
}

impl From<Owner> for Key {
    fn from(owner: Owner) -> Self {
        match owner {
            Owner::Item(item) => Self::Item(item),
            Owner::Schedule(schedule) => Self::Schedule(schedule),
        }
    }
}
