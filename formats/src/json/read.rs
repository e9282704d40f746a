//! From a file's bytes to an estimate.

use std::borrow::Cow;
use std::fmt;

use costgraph_model::{
    Estimate, Id, IdSeed, ItemId, MAX_INLINE_DEPTH, Owner, Place, Pool, QuantityTerms, ScheduleId,
    ScheduleKind, Terms, Value,
};
use serde::Deserializer as _;
use serde::de::{DeserializeSeed, IgnoredAny, MapAccess, Visitor};
use serde_json::Deserializer;

use super::control::Written;
use super::records::{File, ItemRecord, ScheduleRecord};
use super::references::References;
use super::scalars::Word;
use super::stream::{Level, Record};
use super::{Quoted, VERSION, quote_numbers};
use crate::{Progress, ReadError, Stage, charset};

/// How many items are read between two reports of progress.
const PROGRESS_STEP: usize = 1 << 14;

/// Reads an estimate.
///
/// # Errors
/// If anything in the file is malformed, unknown or contradictory, or its version is too new.
/// Cycles and unknown names in formulas are left for the engine to report.
pub fn read(bytes: &[u8], progress: &Progress) -> Result<Estimate, ReadError> {
    let text = decode(bytes)?;
    let quoted = quote_numbers(&text);
    check_version(&quoted)?;
    let mut reader = Reader::new(quoted.as_str(), progress);
    let mut parser = Deserializer::from_str(quoted.as_str());
    let parsed = Record(&mut reader, Level::File).deserialize(&mut parser);
    parsed.and_then(|()| parser.end()).map_err(|error| reader.error(&quoted, &error))?;
    let Reader { mut estimate, references, control, .. } = reader;
    estimate.bind_all();
    references.resolve(&mut estimate).map_err(|(part, error)| quoted.at_part(part, error))?;
    *estimate.control = control.resolve(&estimate)?;
    check_work(&estimate).map_err(ReadError::new)?;
    Ok(estimate)
}

fn check_work(estimate: &Estimate) -> Result<(), String> {
    let lists = estimate.schedules.iter().filter(|it| it.1.kind == ScheduleKind::Resources).count();
    if lists > 1 {
        return Err("only one schedule can be of the kind \"resources\"".to_owned());
    }
    let concerned = estimate.items.iter().filter(|it| lists > 0 || it.1.work().is_some());
    concerned.filter_map(|it| estimate.work_objection(it.0)).next().map_or(Ok(()), Err)
}

/// Whether a file starts as JSON does, in any encoding that [`read`] knows.
pub fn is_json(bytes: &[u8]) -> bool {
    let first = unmarked(bytes).iter().find(|byte| **byte != 0 && !byte.is_ascii_whitespace());
    first == Some(&b'{')
}

/// Without its byte-order mark.
fn unmarked(bytes: &[u8]) -> &[u8] {
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] | [0xff, 0xfe, rest @ ..] | [0xfe, 0xff, rest @ ..] => rest,
        _ => bytes,
    }
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, ReadError> {
    let invalid = |encoding: &str, sound: &[u8]| {
        ReadError::new(format!("the text is not valid {encoding}"))
            .at_line(sound.split(|&byte| byte == b'\n').count() as u64)
            .with_hint("Save the file as UTF-8, and check that it is whole.")
    };
    let content = unmarked(bytes);
    let is_big_endian = match bytes {
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => true,
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => false,
        _ => {
            let text = str::from_utf8(content).map(Cow::Borrowed);
            return text.map_err(|error| invalid("UTF-8", &content[..error.valid_up_to()]));
        }
    };
    let text = charset::from_utf16(content, is_big_endian);
    let text = text.and_then(|text| String::from_utf8(text).map_err(|it| it.into_bytes()));
    text.map(Cow::Owned).map_err(|sound| invalid("UTF-16", &sound))
}

/// Looks at the version alone: a newer file may hold anything.
fn check_version(quoted: &Quoted<'_>) -> Result<(), ReadError> {
    if quoted.as_str().trim().is_empty() {
        return Err(ReadError::new("the file is empty"));
    }
    let mut found = None;
    let scanned = Deserializer::from_str(quoted.as_str()).deserialize_map(FindVersion(&mut found));
    let start = format!("An estimate starts with {{\"costgraph\": {VERSION}, \"schedules\": [");
    let Some(version) = found else {
        scanned.map_err(|error| quoted.error(&error))?;
        let cause = "this JSON is not a costgraph estimate: it has no \"costgraph\" field";
        return Err(ReadError::new(cause).with_hint(start));
    };
    let error = match costgraph_model::number::parse(version.text.as_ref()) {
        Ok(number) if number > VERSION.into() => ReadError::new(format!(
            "the file is in version {number} of the costgraph format, and this release reads up \
             to version {VERSION}"
        ))
        .with_hint("Open it with a newer costgraph."),
        _ if version.source.parse().is_ok_and(|number: u32| number > 0) => return Ok(()),
        _ => ReadError::new("the version must be a whole number from 1").with_hint(start),
    };
    Err(quoted.at_part(version.source, error))
}

struct FindVersion<'f, 'a>(&'f mut Option<Word<'a>>);

impl<'a> Visitor<'a> for FindVersion<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an estimate in braces")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            if key == "costgraph" {
                return map.next_value().map(|version| *self.0 = Some(version));
            }
            map.next_value::<IgnoredAny>()?;
        }
        Ok(())
    }
}

/// An estimate while its records arrive.
pub(super) struct Reader<'a> {
    pub estimate: Estimate,
    /// Where the record starts that was refused as a whole.
    pub blamed: Option<&'a str>,
    references: References<'a>,
    control: Written,
    values: Pool<Terms>,
    quantities: Pool<QuantityTerms>,
    progress: Progress,
    /// Items mostly take a line each.
    expected: u64,
    cancelled: bool,
}

impl<'a> Reader<'a> {
    fn new(text: &str, progress: &Progress) -> Self {
        let mut estimate = Estimate::default();
        estimate.id_seed = IdSeed::of(text.as_bytes());
        let (blamed, references, control, values, quantities, cancelled) = Default::default();
        let expected = memchr::memchr_iter(b'\n', text.as_bytes()).count() as u64;
        let progress = progress.clone();
        Self {
            estimate,
            blamed,
            references,
            control,
            values,
            quantities,
            progress,
            expected,
            cancelled,
        }
    }

    pub fn file(&mut self, file: File<'_>) -> Result<(), String> {
        self.control = file.fill(&mut self.estimate)?;
        self.estimate.shared_values.iter().try_for_each(|(_, shared)| {
            check_depth(&shared.content)
                .map_err(|cause| format!("the shared value {:?} {cause}", shared.key))
        })
    }

    pub fn schedule(&mut self, id: ScheduleId, mut record: ScheduleRecord<'a>) {
        self.references.note_schedule(id, &mut record);
        let Some(slot) = self.estimate.schedules.get_mut(id) else { return };
        let derived = slot.id.take().filter(|_| record.kind != ScheduleKind::Unscheduled);
        *slot = record.into_schedule();
        slot.id = slot.id.take().or(derived);
    }

    pub fn item(
        &mut self,
        id: ItemId,
        owner: Owner,
        mut record: ItemRecord<'a>,
    ) -> Result<(), String> {
        let item = record.take_item().map_err(str::to_owned);
        let item = item.and_then(|it| it.values.iter().try_for_each(check_depth).map(|()| it));
        let mut item = item.map_err(|cause| {
            let label = if record.code.is_empty() { &record.name } else { &record.code };
            format!("the item {:?} {cause}", label.text)
        })?;
        item.values.iter_mut().for_each(|value| self.values.add(value));
        item.quantities.iter_mut().for_each(|quantity| self.quantities.add(quantity));
        if let Some(slot) = self.estimate.items.get_mut(id) {
            *slot = item;
        }
        if record.parent.is_empty() {
            self.estimate.outline.attach(id, Place::last(owner));
        }
        self.references.note_item(id, owner, record);
        if id.index().is_multiple_of(PROGRESS_STEP) {
            let done = self.estimate.items.bound() as u64;
            let report = self.progress.report(Stage::Decoding, done, self.expected.max(done));
            report.inspect_err(|_| self.cancelled = true).map_err(|error| error.cause)?;
        }
        Ok(())
    }

    fn error(&self, quoted: &Quoted<'_>, error: &serde_json::Error) -> ReadError {
        match self.blamed {
            _ if self.cancelled => ReadError::cancelled(),
            Some(start) => quoted.at_part(start, quoted.error(error)),
            None => quoted.error(error),
        }
    }
}

fn check_depth(value: &Value) -> Result<(), String> {
    if value.walk().all(|(depth, _)| depth <= MAX_INLINE_DEPTH) {
        return Ok(());
    }
    Err(format!(
        "nests components more than {MAX_INLINE_DEPTH} deep; move the inner ones to \
         \"shared_values\""
    ))
}
