//! Explains quantities and parameters.

use costgraph_engine::Key;
use costgraph_model::{ItemId, ParameterId, Quantity, Ref};

use super::answer::{Node, NodeKind};
use super::formulas::references;
use super::topic::{Branch, Explainer, Identity, Topic};
use super::words::{TYPED, converted, joined, rounded_to};

impl<'a> Explainer<'a> {
    /// The sum of an item's quantities. One that stands as it is needs no node above it.
    pub fn measure(&self, id: ItemId) -> Option<Branch<'a>> {
        let item = self.estimate.items.get(id)?;
        let node = self.node(NodeKind::Quantity, "Quantity", Some(id));
        let Some(measure) =
            self.pricer.total_quantity(&item.quantities, item.details().rounding).transpose()
        else {
            return Some(Branch::new(node.worked("it has no quantity"), None));
        };
        let part = |quantity| self.pricer.quantity(quantity).ok();
        let places = self.estimate.rounding_of(item).quantity;
        if let [only] = &*item.quantities
            && (places.is_none() || part(only).as_ref() == measure.as_ref().ok())
        {
            return Some(self.quantity(only, Some(id)));
        }
        let parts = item.quantities.iter().map(|quantity| match (part(quantity), &measure) {
            (Some(part), Ok(sum)) => converted(part.amount, &part.unit, &sum.unit),
            (Some(part), Err(_)) => converted(part.amount, &part.unit, &part.unit),
            (None, _) => "?".to_owned(),
        });
        let rounding = places.map(|places| format!(", {}", rounded_to(places))).unwrap_or_default();
        let node = node.worked(joined(parts, "+") + &rounding).measuring(measure);
        let below = item.quantities.iter().map(move |it| Topic::Quantity(it, Some(id)));
        Some(Branch::new(node, below).known_as(Identity::Key(Key::Quantity(id), None)))
    }

    pub fn quantity(&self, quantity: &'a Quantity, item: Option<ItemId>) -> Branch<'a> {
        let id = quantity.terms().shared.as_ref().and_then(Ref::id);
        let shared = id.and_then(|id| self.estimate.shared_quantities.get(id));
        let content = shared.map_or(quantity, |shared| &shared.content);
        let mut label = content.terms().name.as_deref().unwrap_or("Quantity").to_owned();
        label.extend(shared.map(|shared| format!(" (shared as {})", shared.key)));
        let node = self.node(NodeKind::Quantity, label, item);
        let branch = self.source(node.measuring(self.pricer.quantity(quantity)), content);
        Branch { identity: id.map(Identity::Quantity), ..branch }
    }

    pub fn parameter(&self, id: ParameterId) -> Option<Branch<'a>> {
        let parameter = self.estimate.parameters.get(id)?;
        let node = Node::new(NodeKind::Parameter, parameter.name.as_str());
        let node = node.measuring(self.pricer.quantity(&parameter.quantity));
        let identity = Identity::Key(Key::Parameter(id), None);
        Some(self.source(node, &parameter.quantity).known_as(identity))
    }

    fn source(&self, node: Node, quantity: &'a Quantity) -> Branch<'a> {
        let terms = quantity.terms();
        match (&terms.shared, &terms.formula) {
            _ if terms.fault.is_some() => Branch::new(node, None),
            (Some(shared), _) => {
                Branch::new(node, shared.id().map(|_| Topic::Quantity(quantity, None)))
            }
            (None, Some(formula)) => {
                Branch::new(node.worked(self.in_money().working(formula)), references(formula))
            }
            (None, None) => {
                let method = terms.method.as_ref().map(|it| format!(": {it}")).unwrap_or_default();
                Branch::new(node.worked(format!("{TYPED}{method}")), None)
            }
        }
    }
}
