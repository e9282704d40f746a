//! What depends on a rate or a parameter, and by how much: a what-if on a fork.

use std::cell::RefCell;

use costgraph_engine::pricing::Term;
use costgraph_engine::{Engine, Key};
use costgraph_model::number::hundredth;
use costgraph_model::{
    Change, Decimal, Fault, Item, ItemId, Markup, MarkupKind, Parameter, Place, Quantity, Value,
};
use rustc_hash::FxHashSet;

use super::answer::{Impact, Node};
use super::dot::{dependents, summary};
use super::question::{Budget, Subject};
use super::tree::{Branch, grow};
use crate::batch::Batch;
use crate::bill::Bill;
use crate::changes::{ScheduleChange, Totals};
use crate::error::{Error, Result};
use crate::figures::{owned, plain};
use crate::history::History;

pub(crate) fn impact(
    bill: &Bill,
    subject: impl Into<Subject>,
    percent: impl Into<Decimal>,
    budget: Budget,
) -> Result<Impact> {
    let (key, percent) = (subject.into().find(bill.estimate())?, percent.into());
    let rise = rise(&bill.engine, key, hundredth(percent)).map_err(|why| {
        Error::refused(format!("{} cannot be raised: {why}", key.title(bill.estimate())))
    })?;
    let (mut nodes, keys) = tree_of_users(bill, key, budget);
    let schedules = bill.estimate().listed_schedules().into_iter().map(Key::Schedule);
    let watched: Vec<_> = keys.into_iter().chain(schedules).collect();
    let before = summaries(&bill.engine, &watched);
    let mut raised = bill.fork();
    Batch::run(&mut raised, &mut History::default(), |batch| {
        batch.make(rise);
        Ok(())
    })?;
    let mut moves = before.into_iter().zip(summaries(&raised.engine, &watched));
    for (node, (before, after)) in nodes.iter_mut().zip(&mut moves) {
        node.change =
            before.amount.zip(after.amount).and_then(|(b, a)| a.checked_sub(b)).map(plain);
        node.fault = before.fault.or(after.fault);
    }
    let totals = Totals::of(bill);
    let schedules = raised.schedules().zip(moves).filter_map(|(schedule, (before, after))| {
        let complete = before.complete && after.complete;
        let mut change = ScheduleChange { complete, ..totals.change(schedule) };
        // An item's rise is one of money alone.
        change.measures.retain(|_, it| key.item().is_none() && it.before != it.after);
        (before != after || change.moves_a_measure()).then_some(change)
    });
    let currency = owned(&bill.settings().currency);
    let cut = nodes.iter().any(|node| node.cut);
    Ok(Impact { currency, percent, nodes, cut, schedules: schedules.collect() })
}

/// The tree of what uses `subject`, and the key of each of its nodes.
fn tree_of_users(bill: &Bill, subject: Key, budget: Budget) -> (Vec<Node>, Vec<Key>) {
    let (engine, seen) = (&bill.engine, &RefCell::new(FxHashSet::from_iter([subject])));
    let mut keys = Vec::new();
    let nodes = {
        grow((subject, ""), budget, |(key, how)| {
            keys.push(key);
            let is_new = move |(user, _): &(Key, _)| seen.borrow_mut().insert(*user);
            let node = summary(engine, key).worked(how);
            Branch::<_, ()>::new(node, users(engine, key, key == subject).filter(is_new))
        })
    };
    let keys = nodes.iter().map(|(grown, _)| keys[*grown]).collect();
    (nodes.into_iter().map(|(_, node)| node).collect(), keys)
}

/// What uses `key` and how, passing through the sum before markups, which is no row of the bill.
fn users(engine: &Engine, key: Key, is_subject: bool) -> impl Iterator<Item = (Key, &'static str)> {
    let quantity = key.item().filter(|_| is_subject).map(Key::Quantity);
    let direct =
        dependents(engine, key).chain(quantity.into_iter().flat_map(|it| dependents(engine, it)));
    direct.flat_map(move |user| {
        let base = Some(user).filter(|user| matches!(user, Key::Base(_)));
        let beyond = base.into_iter().flat_map(|base| dependents(engine, base));
        let users = base.is_none().then_some(user).into_iter().chain(beyond);
        users.map(move |user| (user, how(engine, key, user)))
    })
}

fn how(engine: &Engine, used: Key, user: Key) -> &'static str {
    let estimate = engine.estimate();
    let owner = used.item().and_then(|item| estimate.outline.owner(item));
    match (user, user.item().and_then(|id| estimate.items.get(id))) {
        _ if owner.map(Key::from) == Some(user) => "contains it",
        (Key::Schedule(_), _) => "contains it",
        (Key::Item(_), Some(item)) if item.link.map(Key::Item) == Some(used) => "is linked to it",
        (Key::Item(id), Some(item)) if item.is_markup() && estimate.outline.owner(id) == owner => {
            match item.details().markup.as_ref().map(|markup| markup.kind) {
                Some(MarkupKind::Percent) => "is a markup on it",
                _ => "adds to a running total that holds it",
            }
        }
        _ => "refers to it",
    }
}

fn summaries(engine: &Engine, keys: &[Key]) -> Vec<Node> {
    keys.iter().map(|&key| summary(engine, key)).collect()
}

/// The change that raises `key` by `share` of itself, or why there is none.
fn rise(engine: &Engine, key: Key, share: Decimal) -> Result<Change, String> {
    let (estimate, factor) = (engine.estimate(), share.saturating_add(Decimal::ONE));
    if engine.is_on_cycle(key) {
        return Err("it depends on itself".to_owned());
    }
    let change = match key {
        Key::Parameter(id) => estimate.parameters.get(id).map(|Parameter { name, quantity }| {
            let now = engine.pricer().quantity(quantity)?;
            let quantity = Quantity::of(times(now.amount, factor)?, now.unit.into_owned());
            Ok(Change::Parameter(id, Some(Parameter { name: name.clone(), quantity })))
        }),
        Key::Item(id) => estimate.items.get(id).map(|item| {
            let price = engine.price(id, None)?;
            if !item.has_price() && estimate.has_children(id) {
                return Ok(surcharge(id, estimate.items.next_id(), stored(&price, share)?));
            }
            let mut item = item.clone();
            (item.values, item.link) = (stored(&price, factor)?.into(), None);
            Ok(Change::ReplaceItem(id, item))
        }),
        _ => None,
    };
    let change = change.ok_or("it is no item and no parameter")?;
    change.map_err(|fault: Fault| fault.cause().to_owned())
}

/// A section has no rate to raise, so it gets a last line that no markup is worked out on.
fn surcharge(section: ItemId, id: ItemId, values: Vec<Value>) -> Change {
    let (mut line, mut markup) = (Item::default(), Markup::default());
    markup.kind = MarkupKind::Value;
    (line.values, line.details_mut().markup) = (values.into(), Some(markup));
    Change::InsertItem(id, line, Place::last(section))
}

/// A price times `factor`, as plain amounts in the same categories and on the same bases.
fn stored(price: &[Term], factor: Decimal) -> Result<Vec<Value>, Fault> {
    let parts = price.iter().flat_map(|Term { amount, basis }| {
        amount.parts().map(move |(category, amount)| {
            Ok(Value::from(times(amount, factor)?).with(|terms| {
                (terms.category, terms.basis) = (category.cloned(), basis.clone());
                terms.label_only = true;
            }))
        })
    });
    parts.collect()
}

fn times(amount: Decimal, factor: Decimal) -> Result<Decimal, Fault> {
    amount.checked_mul(factor).ok_or_else(Fault::overflow)
}
