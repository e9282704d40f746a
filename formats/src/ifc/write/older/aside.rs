//! Tells what IFC2X3 cannot say. Its records then hold the current amount, and our property sets
//! the rest.

use costgraph_model::formula::Step;
use costgraph_model::{Estimate, Expr, Item, ItemId, Operator, Terms, Value};
use rustc_hash::FxHashSet;

use crate::ifc::write::Writer;
use crate::ifc::write::lowering::Plain;

/// Whether `values` list one shared value twice, which a set cannot.
pub(super) fn repeats(estimate: &Estimate, values: &[Value]) -> bool {
    let (mut seen, shared) =
        (FxHashSet::default(), values.iter().filter(|it| it.terms().shared.is_some()));
    shared
        .filter_map(|it| estimate.resolve_value(it))
        .any(|it| !seen.insert(std::ptr::from_ref(it)))
}

impl Writer<'_> {
    /// Whether an item's values, added up as lump sums, would miss its total.
    pub(in crate::ifc::write) fn sets_aside(
        &self,
        id: ItemId,
        item: &Item,
        is_rounded: bool,
    ) -> bool {
        self.is_ifc2x3()
            && (is_rounded
                || !item.quantities.is_empty()
                || repeats(self.estimate, &item.values)
                || (self.estimate.has_children(id) && self.sums_children(&item.values)))
    }

    fn sums_children(&self, values: &[Value]) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(values), FxHashSet::default());
        while let Some(value) = pending.pop() {
            let Some(value) = self.estimate.resolve_value(value) else { continue };
            match value.expr(true) {
                Expr::Children(_) => return true,
                Expr::Fold(_, operands) if seen.insert(std::ptr::from_ref(value)) => {
                    pending.extend(operands);
                }
                Expr::Fold(..) | Expr::Formula(_) | Expr::Amount(_) => {}
                Expr::Shared(_) | Expr::Broken(_) => {}
            }
        }
        false
    }

    /// Whether no records can say what a value measures, or in IFC2X3 how it comes about.
    pub(in crate::ifc::write) fn sets_value_aside(&self, value: &Value) -> bool {
        let has_unsaid_measure = self.has_unsaid_measure(value);
        if has_unsaid_measure || !self.is_ifc2x3() {
            return has_unsaid_measure;
        }
        let terms = value.terms();
        let mut steps = terms.formula.iter().flat_map(|formula| formula.steps());
        terms.operator == Some(Operator::Modulo)
            || steps.any(|step| matches!(step, Step::Arithmetic(Operator::Modulo)))
            || ((terms.operator.is_some() || !terms.components.is_empty())
                && !matches!(value.expr(false), Expr::Fold(..)))
            || repeats(self.estimate, &terms.components)
    }

    /// Gives keys to the shared values that others, being set aside, will name.
    pub(in crate::ifc::write) fn name_values_in_aside(&mut self) {
        for (_, shared) in self.estimate.shared_values.iter() {
            for (_, value) in shared.content.walk() {
                if self.sets_value_aside(value) {
                    self.portable(value);
                }
            }
        }
    }

    /// In IFC2X3 a category is a label unless we say otherwise.
    pub(in crate::ifc::write) fn note_category(&self, plain: &mut Plain<'_>, terms: &Terms) {
        if self.is_ifc2x3() && terms.category.is_some() {
            (plain.extra().label_only, plain.extra().sums) = (false, !terms.label_only);
        }
    }
}
