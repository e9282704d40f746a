//! A document behind a lock, so that any thread may use it.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, Weak};

use costgraph::edit::{SetQuantity, SetRate};
use costgraph::{Edit, Error, ErrorKind, OpenOptions, Request, Snapshot};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::types::PyBytes;

use crate::changes::{Changes, Unread};
use crate::convert::{self, Failure, json};

/// After an edit that moved more items than this, the next one lets other threads run.
const LONG_EDIT: usize = 1000;

/// The native part of `costgraph.Document`.
#[pyclass(frozen, subclass, module = "costgraph._native")]
pub struct Document(Mutex<State>);

struct State {
    content: Content,
    /// The changes that Python may still hold and has not read.
    unread: Vec<Weak<Unread>>,
    /// Giving the interpreter's lock up costs more than a usual edit, if another thread takes it.
    edits_are_quick: bool,
}

enum Content {
    Document(Box<costgraph::Document>),
    Snapshot(Snapshot),
    Closed,
}

impl Content {
    fn readable(&self) -> Result<&costgraph::Document, Failure> {
        match self {
            Self::Document(document) => Ok(document),
            Self::Snapshot(snapshot) => Ok(snapshot),
            Self::Closed => Err(Failure::Closed),
        }
    }

    fn editable(&mut self) -> Result<&mut costgraph::Document, Failure> {
        match self {
            Self::Document(document) => Ok(document),
            Self::Snapshot(_) => Err(Error::new(ErrorKind::Refused, "a snapshot is read-only")
                .with_hint("Edit the document that it was taken of.")
                .into()),
            Self::Closed => Err(Failure::Closed),
        }
    }
}

impl State {
    /// For work that may rename or remove items: changes that are still held take their names now.
    fn restructure(&mut self) -> Result<&mut costgraph::Document, Failure> {
        let document = self.content.editable()?;
        self.unread
            .drain(..)
            .filter_map(|it| it.upgrade())
            .for_each(|it| _ = it.describe(document));
        Ok(document)
    }

    fn keep(&mut self, changes: costgraph::Changes) -> Arc<Unread> {
        self.edits_are_quick = changes.changed().len() <= LONG_EDIT;
        if self.unread.len() == self.unread.capacity() {
            self.unread.retain(|unread| unread.strong_count() > 0);
            self.unread.reserve(self.unread.len());
        }
        let unread = Arc::new(Unread { changes, report: OnceLock::new() });
        self.unread.push(Arc::downgrade(&unread));
        unread
    }
}

fn poisoned<T>(_: T) -> Failure {
    PyRuntimeError::new_err("costgraph has failed within, and this document is lost").into()
}

impl Document {
    /// Call only while detached from the interpreter.
    fn lock(&self) -> Result<MutexGuard<'_, State>, Failure> {
        self.0.lock().map_err(poisoned)
    }

    /// Call only while detached from the interpreter.
    pub fn read<T>(
        &self,
        work: impl FnOnce(&costgraph::Document) -> Result<T, Failure>,
    ) -> Result<T, Failure> {
        work(self.lock()?.content.readable()?)
    }

    /// Call only while detached from the interpreter.
    fn snapshot(&self) -> Result<Snapshot, Failure> {
        self.read(|it| Ok(it.snapshot()))
    }

    fn edit_directly(this: &Bound<'_, Self>, edit: Edit) -> Result<Changes, Failure> {
        let mut guard = this.get().0.lock_py_attached(this.py()).map_err(poisoned)?;
        let (is_quick, state) = (guard.edits_are_quick, &mut *guard);
        let make = || Ok::<_, Failure>(state.content.editable()?.edit([edit])?);
        let changes = if is_quick { make() } else { this.py().detach(make) }?;
        Ok(Changes::new(this, guard.keep(changes)))
    }
}

#[pymethods]
impl Document {
    #[new]
    #[pyo3(signature = (source = None, options = "{}", progress = None, /))]
    fn new(
        source: Option<&Bound<'_, PyAny>>,
        options: &str,
        progress: Option<Py<PyAny>>,
    ) -> Result<Self, Failure> {
        let content = match source.map(|source| (source, source.cast::<Self>().map(Bound::get))) {
            Some((source, Ok(of))) => Content::Snapshot(source.py().detach(|| of.snapshot())?),
            Some((source, _)) => {
                Content::Document(crate::open::open(source, options, progress)?.into())
            }
            None => Content::Document(Box::default()),
        };
        Ok(Self(Mutex::new(State { content, unread: Vec::new(), edits_are_quick: false })))
    }

    /// Sets an item's rate to a number or a formula, or with `category` sets or adds that value.
    /// With `measure`, such as "kgCO2e", it sets that and leaves the price alone.
    #[pyo3(signature = (item, rate, *, category = None, measure = None))]
    fn set_rate(
        this: &Bound<'_, Self>,
        item: &Bound<'_, PyAny>,
        rate: &Bound<'_, PyAny>,
        category: Option<&str>,
        measure: Option<&str>,
    ) -> Result<Changes, Failure> {
        let mut edit = SetRate::new(convert::item(item)?, convert::entry(rate)?);
        (edit.category, edit.measure) = (category.map(Into::into), measure.map(Into::into));
        Self::edit_directly(this, edit.into())
    }

    /// Replaces an item's quantities with one number or formula, in the same unit or in `unit`.
    #[pyo3(signature = (item, quantity, *, unit = None))]
    fn set_quantity(
        this: &Bound<'_, Self>,
        item: &Bound<'_, PyAny>,
        quantity: &Bound<'_, PyAny>,
        unit: Option<&str>,
    ) -> Result<Changes, Failure> {
        let mut edit = SetQuantity::new(convert::item(item)?, convert::entry(quantity)?);
        edit.unit = unit.map(Into::into);
        Self::edit_directly(this, edit.into())
    }

    /// The total of the first priced schedule. If lines of it are broken, this is the sum of the
    /// rest, with an IncompleteWarning.
    fn total<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyAny>, Failure> {
        let (total, warning) = {
            let state = self.0.lock_py_attached(py).map_err(poisoned)?;
            let document = state.content.readable()?;
            match document.total() {
                Ok(total) => (total, None),
                Err(error) => match document.main_schedule().and_then(|it| it.total()) {
                    Some(rest) => (rest, Some(error.to_string())),
                    None => return Err(error.into()),
                },
            }
        };
        if let Some(message) = warning {
            py.import("costgraph._errors")?.call_method1("warn_incomplete", (message,))?;
        }
        Ok(convert::decimal(py, total)?)
    }

    /// A number that grows with every edit, undo, redo and rollback.
    #[getter]
    fn revision(&self, py: Python<'_>) -> Result<u64, Failure> {
        Ok(self.0.lock_py_attached(py).map_err(poisoned)?.content.readable()?.revision())
    }

    /// The file that `save` writes when it is given none.
    #[getter]
    fn path(&self, py: Python<'_>) -> Result<Option<PathBuf>, Failure> {
        py.detach(|| self.read(|it| Ok(it.path().map(Into::into))))
    }

    /// The file that saving in `format`, such as "ifc" or "json", would write.
    #[pyo3(signature = (format, *, unpriced = false))]
    fn to_bytes<'py>(
        &self,
        py: Python<'py>,
        format: &str,
        unpriced: bool,
    ) -> Result<Bound<'py, PyBytes>, Failure> {
        Ok(self.export(py, format, unpriced)?.0)
    }

    /// As `to_bytes`, with what the format cannot hold. "IFC4X3" is a new file of the costs alone.
    #[pyo3(signature = (format, *, unpriced = false))]
    fn export<'py>(
        &self,
        py: Python<'py>,
        format: &str,
        unpriced: bool,
    ) -> Result<(Bound<'py, PyBytes>, Vec<String>), Failure> {
        let write = |it: &_| Ok(costgraph::internal::exported(it, format, unpriced)?);
        let file = py.detach(|| self.read(write))?;
        Ok((PyBytes::new(py, &file.bytes), file.dropped))
    }

    /// Releases the estimate without saving it. Any later use raises ClosedError.
    fn close(&self, py: Python<'_>) -> Result<(), Failure> {
        py.detach(|| {
            let mut state = self.lock()?;
            _ = state.restructure();
            state.content = Content::Closed;
            Ok(())
        })
    }

    fn _request(&self, py: Python<'_>, method: &str, params: &str) -> Result<String, Failure> {
        py.detach(|| {
            let (request, mut state) = (Request::parse(method, Some(params))?, self.lock()?);
            let is_save = matches!(request, Request::Save { unpriced: false, schema: None, .. });
            json(&match request.is_step() || is_save {
                true => state.restructure()?.handle(request)?,
                false => state.content.readable()?.answer(request)?,
            })
        })
    }

    /// As `_request` for "edit", "undo" and "redo", without converting the result.
    fn _change(this: &Bound<'_, Self>, method: &str, params: &str) -> Result<Changes, Failure> {
        let shared = this.get();
        let unread = this.py().detach(|| {
            let (request, mut state) = (Request::parse(method, Some(params))?, shared.lock()?);
            let document = state.restructure()?;
            let changes = match request {
                Request::Edit { edits, .. } => document.edit(edits),
                Request::Undo { .. } => document.undo(),
                _ => document.redo(),
            };
            Ok::<_, Failure>(state.keep(changes?))
        })?;
        Ok(Changes::new(this, unread))
    }

    /// What the sheet said as JSON, and what its edits did.
    fn _apply_sheet(
        this: &Bound<'_, Self>,
        path: PathBuf,
        options: &str,
    ) -> Result<(String, Changes), Failure> {
        let shared = this.get();
        let (found, unread) = this.py().detach(|| {
            let (options, mut state) = (OpenOptions::parse(options)?, shared.lock()?);
            let document = state.restructure()?;
            let mut found = document.edits_from_sheet(path, &options)?;
            let changes = document.edit(std::mem::take(&mut found.edits))?;
            Ok::<_, Failure>((json(&found)?, state.keep(changes)))
        })?;
        Ok((found, Changes::new(this, unread)))
    }

    fn _children(&self, py: Python<'_>, item: &str) -> Result<Vec<String>, Failure> {
        py.detach(|| {
            self.read(|it| Ok(it.item(item)?.children().map(|it| it.global_id()).collect()))
        })
    }

    fn _diff(&self, py: Python<'_>, later: &Self) -> Result<String, Failure> {
        py.detach(|| later.snapshot().and_then(|later| self.read(|it| json(&it.diff(&later)?))))
    }

    fn _generate_bill(&self, py: Python<'_>, rates: &Self) -> Result<String, Failure> {
        py.detach(|| {
            let rates = (!std::ptr::eq(self, rates)).then(|| rates.snapshot()).transpose()?;
            json(&self.lock()?.restructure()?.generate_bill(rates.as_deref())?)
        })
    }
}
