//! CSV in the layout that `ifc5d` and Bonsai import.

use std::io::{self, Write};

use costgraph_model::Rounding;

use super::page::Content;
use super::plan::{Column, Plan};
use crate::sheet::guarded;

pub fn write(plan: &Plan<'_>, out: &mut dyn Write) -> io::Result<()> {
    let is_tagged = needs_tags(plan);
    let columns = columns(plan, is_tagged);
    // `ifc5d` takes any unknown column for a category, unless there is one called Value.
    let has_value = is_tagged || plan.categories.is_empty();
    let title = |&column: &Column| match column {
        Column::Level => "Index".to_owned(),
        Column::Code => "Identification".to_owned(),
        Column::Name => "Name".to_owned(),
        Column::LongText => "Description".to_owned(),
        Column::Rate if has_value => "Value".to_owned(),
        Column::Rate => "RateSubtotal".to_owned(),
        Column::Amount => "TotalPrice".to_owned(),
        Column::Part(at) if !has_value => {
            format!("{} Cost", plan.categories.get(at).map_or("General", |it| it.as_str()))
        }
        _ => plan.title(0, column),
    };
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(columns.iter().map(|it| guarded(&title(it)).into_owned()))?;
    let position = |column| columns.iter().position(|&it| it == column);
    let general = position(Column::Part(plan.categories.len())).zip(position(Column::Rate));
    for at in 0..plan.sheets[0].slots.len() {
        let mut cells = plan.line((0, at), &columns).cells;
        if let Some((general, rate)) = general.filter(|_| !has_value) {
            let parts = &cells[general - plan.categories.len()..=general];
            if parts.iter().all(|it| it.0 == Content::Empty) {
                cells[general].0 = cells[rate].0.clone();
            }
        }
        for (content, _) in &cells {
            match content {
                Content::Text(text) => writer.write_field(guarded(text).as_bytes())?,
                figure => writer.write_field(figure.result().as_bytes())?,
            }
        }
        writer.write_record(None::<&[u8]>)?;
    }
    writer.flush()
}

/// Whether the columns of `ifc5d` alone would not read back as the same bill.
pub fn needs_tags(plan: &Plan<'_>) -> bool {
    let (sheet, stamp) = (&plan.sheets[0], plan.stamp(0));
    let is_plain = |name: &str| {
        let is_word = |it: char| it.is_alphanumeric() || it == ' ';
        let has_other_sense = ["general", "total", "unit", "line", "rate", "item", "price"];
        name.trim() == name
            && name.chars().all(is_word)
            && !has_other_sense.iter().any(|it| name.to_lowercase().contains(it))
    };
    let is_tagged = |at| plan.line((0, at), &[Column::Tag]).cells[0].0 != Content::Empty;
    plan.categories.is_empty()
        || !plan.measures.is_empty()
        || !sheet.schedule.is_priced()
        || stamp.incomplete
        || stamp.rounding != Rounding::default()
        || !plan.categories.iter().all(|name| is_plain(name))
        || (0..sheet.slots.len()).any(is_tagged)
}

fn columns(plan: &Plan<'_>, is_tagged: bool) -> Vec<Column> {
    let sheet = &plan.sheets[0];
    let is_written = |column: &Column| match column {
        Column::RateSchedule
        | Column::RateId
        | Column::Derived
        | Column::DerivedMeasure(_)
        | Column::Share(_) => false,
        // A price list has no build-ups here, so it is applied by code.
        Column::Id | Column::Amount | Column::Measure(_) => sheet.schedule.is_priced(),
        Column::Note => is_tagged && !plan.amounts.schedule_cost(sheet.id).is_complete_in_all(),
        Column::Tag => is_tagged,
        _ => true,
    };
    plan.columns.iter().copied().filter(is_written).collect()
}
