//! Every diagnostic of a document, and the OSArch conventions, which other IFC programs rely on
//! and this one does not.

use costgraph_engine::Engine;
use costgraph_model::{Code, Diagnostic, Estimate, ItemId, ScheduleKind};

use crate::control::{self, Findings};
use crate::history::History;
use crate::origin::Origin;

/// How many of the items concerned a diagnostic names.
const NAMED_ITEMS: usize = 20;

pub(crate) fn check(engine: &Engine, origin: &Origin, history: &History) -> Vec<Diagnostic> {
    let line_of = |item| Some(origin.ifc.as_ref()?.item(item)?.line());
    let mut found = engine.diagnose(&engine.reach(&history.baseline(engine.estimate())), &line_of);
    found.extend_from_slice(&origin.notes);
    found.extend(control::diagnostics(engine));
    found
}

pub(crate) fn conventions(estimate: &Estimate, origin: &Origin) -> Vec<Diagnostic> {
    let mut findings = Findings::default();
    check_roots(estimate, &mut findings);
    for (id, line) in origin.ifc.iter().flat_map(|it| it.undeclared_schedules()) {
        let schedule = estimate.schedules.get(id).filter(|it| it.parent.is_none());
        let Some(name) = schedule.map(|it| &it.name) else { continue };
        let message = format!("the schedule {name:?} is not declared to the project");
        if let Some(found) = findings.add(Code::UndeclaredSchedule, message) {
            found.line = Some(line);
        }
    }
    for &schedule in &estimate.schedule_order {
        for (item, _) in estimate.outline.descendants(schedule) {
            check_quantities(estimate, item, &mut findings);
        }
    }
    findings.finish()
}

fn check_roots(estimate: &Estimate, findings: &mut Findings) {
    for &id in &estimate.schedule_order {
        let Some(schedule) = estimate.schedules.get(id) else { continue };
        let roots = || estimate.rows(id, 1).map(|(item, _)| item);
        let found = match (schedule.kind, roots().count()) {
            (ScheduleKind::Unscheduled, count @ 1..) => {
                findings.add(Code::UnscheduledItem, format!("root items in no schedule: {count}"))
            }
            // Rates have no total, and an item above them would be a rate made of them all.
            (_, count @ 2..) if schedule.is_real() && schedule.is_priced() => {
                let name = &schedule.name;
                let message = format!("the schedule {name:?} has {count} root items, not one");
                findings.add(Code::NoSummaryItem, message)
            }
            _ => None,
        };
        if let Some(found) = found {
            found.items =
                roots().take(NAMED_ITEMS).map(|it| estimate.global_id(it).into()).collect();
        }
    }
}

fn check_quantities(estimate: &Estimate, id: ItemId, findings: &mut Findings) {
    let quantities = estimate.items.get(id).into_iter().flat_map(|item| &item.quantities);
    let mut units = quantities.filter_map(|it| Some(&estimate.resolve_quantity(it)?.terms().unit));
    let Some(first) = units.next() else { return };
    let Some(other) = units.find(|&unit| unit != first) else { return };
    let (title, first, other) = (estimate.title(id), &first.symbol, &other.symbol);
    let message = format!("{title}: it has quantities in {first:?} and in {other:?}");
    if let Some(found) = findings.add(Code::MixedQuantities, message) {
        found.items.push(estimate.global_id(id).into());
    }
}
