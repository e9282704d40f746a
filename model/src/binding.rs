//! Turns the names in values, quantities and formulas into ids, and back.

use std::cell::RefCell;
use std::convert::Infallible;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::formula::{Step, Target};
use crate::{
    Estimate, Formula, Id, NameError, Named, Pool, Quantity, QuantityTerms, Ref, Terms, Value,
};

impl Estimate {
    /// Turns every name in `holder` into an id, or says which one is unknown.
    pub fn bind(&self, holder: &mut impl References) -> Result<(), NameError> {
        holder.rewrite(&Bind(self))
    }

    /// A copy of `holder` with names in place of ids, to be written out.
    pub fn named<T: References + Clone>(&self, holder: &T) -> T {
        let mut copy = holder.clone();
        let Ok(()) = copy.rewrite(&Unbind(self));
        copy
    }

    /// Binds the names of a freshly read estimate. An unknown one stays, and breaks its own line.
    pub fn bind_all(&mut self) {
        let steps = &RefCell::default();
        macro_rules! bind_in {
            ($table:ident, $entry:ident => $($part:expr),+ $(; $then:expr)?) => {
                for index in 0..self.$table.bound() {
                    let id = Id::from_index(index);
                    let Some($entry) = self.$table.get(id) else { continue };
                    if $($part.has_references())||+ {
                        let mut $entry = $entry.clone();
                        $(let Ok(()) = $part.rewrite(&BindKnown(self, steps));)+
                        $($then;)?
                        self.$table.put(id, Some($entry));
                    }
                }
            };
        }
        self.directory.clear();
        self.aliases = Default::default();
        // Binding copies the terms, so like lines are made to share them again.
        let (mut values, mut quantities) = <(Pool<Terms>, Pool<QuantityTerms>)>::default();
        bind_in!(items, item => item.values, item.quantities; {
            item.values.iter_mut().for_each(|value| values.add(value));
            item.quantities.iter_mut().for_each(|quantity| quantities.add(quantity));
        });
        bind_in!(shared_values, shared => shared.content);
        bind_in!(shared_quantities, shared => shared.content);
        bind_in!(parameters, parameter => parameter.quantity);
    }
}

/// Does one thing to references of any kind.
pub trait Rewrite {
    /// Why it may fail.
    type Error;
    /// Changes one reference.
    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Self::Error>;
    /// Sees each formula before its references.
    fn formula(&self, _: &mut Formula) {}
}

struct Bind<'a>(&'a Estimate);

impl Rewrite for Bind<'_> {
    type Error = NameError;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), NameError> {
        *reference = Ref::Id(self.0.find(reference)?);
        Ok(())
    }
}

/// With the steps of the formulas so far, which a column of like formulas then holds once.
struct BindKnown<'a>(&'a Estimate, &'a RefCell<FxHashSet<Arc<[Step]>>>);

impl Rewrite for BindKnown<'_> {
    type Error = Infallible;

    fn formula(&self, formula: &mut Formula) {
        formula.share_steps(&mut self.1.borrow_mut());
    }

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        if let Ref::Name(name) = reference
            && let Some(id) = self.0.lookup(name)
        {
            *reference = Ref::Id(id);
        }
        Ok(())
    }
}

struct Unbind<'a>(&'a Estimate);

impl Rewrite for Unbind<'_> {
    type Error = Infallible;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        if let Some(id) = reference.id() {
            *reference = Ref::Name(id.name(self.0).unwrap_or_else(|| "removed".into()));
        }
        Ok(())
    }
}

/// Something that may refer to items, parameters or shared entries.
pub trait References {
    /// Whether it does. Terms without references stay shared when rewritten.
    fn has_references(&self) -> bool;
    /// Applies `rewrite` to each reference.
    fn rewrite<R: Rewrite>(&mut self, rewrite: &R) -> Result<(), R::Error>;
}

impl References for Formula {
    fn has_references(&self) -> bool {
        self.targets().next().is_some()
    }

    fn rewrite<R: Rewrite>(&mut self, rewrite: &R) -> Result<(), R::Error> {
        rewrite.formula(self);
        self.targets_mut().try_for_each(|target| match target {
            Target::Item(item) => rewrite.reference(item),
            Target::Parameter(parameter) => rewrite.reference(parameter),
        })
    }
}

impl References for Value {
    fn has_references(&self) -> bool {
        self.walk()
            .any(|(_, value)| value.terms().shared.is_some() || value.terms().formula.is_some())
    }

    fn rewrite<R: Rewrite>(&mut self, rewrite: &R) -> Result<(), R::Error> {
        let mut stack = Vec::new();
        stack.extend(self.has_references().then_some(self));
        while let Some(value) = stack.pop() {
            let terms = value.terms_mut();
            terms.shared.iter_mut().try_for_each(|shared| rewrite.reference(shared))?;
            terms.formula.iter_mut().try_for_each(|formula| formula.rewrite(rewrite))?;
            stack.extend(terms.components.iter_mut().filter(|inner| inner.has_references()));
        }
        Ok(())
    }
}

impl References for Quantity {
    fn has_references(&self) -> bool {
        self.terms().shared.is_some() || self.terms().formula.is_some()
    }

    fn rewrite<R: Rewrite>(&mut self, rewrite: &R) -> Result<(), R::Error> {
        if !self.has_references() {
            return Ok(());
        }
        let terms = self.terms_mut();
        terms.shared.iter_mut().try_for_each(|shared| rewrite.reference(shared))?;
        terms.formula.iter_mut().try_for_each(|formula| formula.rewrite(rewrite))
    }
}

impl<T: References> References for crate::List<T> {
    fn has_references(&self) -> bool {
        self.iter().any(T::has_references)
    }

    fn rewrite<R: Rewrite>(&mut self, rewrite: &R) -> Result<(), R::Error> {
        self.iter_mut().try_for_each(|entry| entry.rewrite(rewrite))
    }
}
