//! From each request to the method that answers it.

use costgraph_model::{Decimal, Ref, ScheduleId};

use super::parse::bad;
use super::request::Request;
use super::response::{Counts, Response};
use crate::bill::Schedule;
use crate::changes::Totals;
use crate::document::Document;
use crate::error::{Error, ErrorKind, Result};
use crate::explain::Budget;
use crate::summary;
use crate::what_if;
use crate::window::Window;

const HAS_FILES: bool = !cfg!(all(target_family = "wasm", target_os = "unknown"));

impl Document {
    /// Answers a request. [`rpc`](crate::rpc) does so from text to text.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let request = Request::parse("rows", Some(r#"{"limit": 2}"#))?;
    /// assert!(matches!(document.handle(request)?, Response::Rows(it) if it.rows.len() == 2));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As the method that the request stands for.
    pub fn handle(&mut self, request: Request) -> Result<Response> {
        let edits = matches!(
            request,
            Request::Edit { .. }
                | Request::Undo { .. }
                | Request::Redo { .. }
                | Request::RollBack { .. }
        );
        let before = if edits { Totals::of(&self.bill) } else { Totals::default() };
        let (changes, limit) = match request {
            Request::Edit { edits, limit } => (self.edit(edits)?, limit),
            Request::Undo { limit } => (self.undo()?, limit),
            Request::Redo { limit } => (self.redo()?, limit),
            Request::RollBack { limit } => (self.roll_back_transaction()?, limit),
            Request::Begin {} => {
                self.begin_transaction();
                return Ok(Response::Done {});
            }
            Request::Commit {} => return self.commit_transaction().map(|()| Response::Done {}),
            Request::GenerateBill {} => return self.generate_bill(None).map(Response::Generated),
            Request::Save { path, overwrite, unpriced: false, schema: None } if HAS_FILES => {
                let path = path.or_else(|| self.path().filter(|_| overwrite).map(Into::into));
                return Ok(Response::Saved(match path {
                    Some(path) if overwrite => self.overwrite(path)?,
                    Some(path) => self.save(path)?,
                    None => self.save_in_place()?,
                }));
            }
            request => return self.answer(request),
        };
        Ok(Response::Edit(before.describe(&self.bill, &changes, limit)))
    }

    /// As [`Self::handle`], for a request that changes nothing. A snapshot can answer it too.
    ///
    /// # Errors
    /// As the method that the request stands for, and [`ErrorKind::Refused`] if it needs `&mut`.
    pub fn answer(&self, request: Request) -> Result<Response> {
        Ok(match request {
            Request::Summary { since } => Response::Summary(Box::new(summary::summary(
                &self.bill,
                &self.history,
                since.as_ref(),
            ))),
            Request::Report { depth } => Response::Report(self.report(depth)),
            Request::Rows { schedule, offset, limit, view } => {
                Response::Rows(match self.schedule_or_main(schedule)? {
                    Some(schedule) => schedule.window_in(&view.unwrap_or_default(), offset, limit),
                    None => Window { schedule: None, offset, row_count: 0, rows: Vec::new() },
                })
            }
            Request::Locate { item, view } => {
                Response::Location(self.item(item)?.locate(&view.unwrap_or_default()))
            }
            Request::Search { text, schedule, after, limit } => {
                let schedule = schedule.map(|it| self.schedule(it)).transpose()?;
                let after = after.map(|it| self.item(it)).transpose()?.map(|it| it.id());
                Response::Found(self.search(&text, schedule, after, limit))
            }
            Request::Breakdown { item: Some(item), limit, .. } => {
                Response::Breakdown(self.item(item)?.breakdown(limit))
            }
            Request::Breakdown { schedule, limit, .. } => {
                let schedule = self.schedule_or_main(schedule)?;
                Response::Breakdown(schedule.map(|it| it.breakdown(limit)).unwrap_or_default())
            }
            Request::Item { item } => Response::Item(Box::new(self.item(item)?.report())),
            Request::Explain { item, measure: Some(measure), nodes, depth } => {
                Response::Explanation(self.explain_in(&*item, &measure, budget(nodes, depth))?)
            }
            Request::Explain { item, measure: None, nodes, depth } => {
                Response::Explanation(self.explain(item.as_str(), budget(nodes, depth))?)
            }
            Request::Impact { item, percent, nodes, depth } => {
                let percent = percent.unwrap_or(Decimal::TEN);
                Response::Impact(self.impact(item.as_str(), percent, budget(nodes, depth))?)
            }
            Request::Check { strict, limit } => {
                let mut diagnostics = if strict { self.check_strictly() } else { self.check() };
                let counts = limit.map(|_| Counts::of(&diagnostics));
                diagnostics.truncate(limit.unwrap_or(usize::MAX));
                Response::Check { diagnostics, counts }
            }
            Request::Graphviz { item, nodes, depth } => Response::Graphviz {
                dot: self.graphviz(item.as_deref().map(Into::into), budget(nodes, depth))?,
            },
            Request::Shared {} => Response::Shared {
                values: self.shared_values().map(|(key, it)| (key.into(), it)).collect(),
                quantities: self.shared_quantities().map(|(key, it)| (key.into(), it)).collect(),
            },
            Request::Save { .. } if !HAS_FILES => {
                return Err(Error::new(ErrorKind::Io, "there are no files to save to here")
                    .with_hint("Ask for the bytes."));
            }
            Request::Edit { .. }
            | Request::Undo { .. }
            | Request::Redo { .. }
            | Request::RollBack { .. }
            | Request::Begin {}
            | Request::Commit {}
            | Request::GenerateBill {}
            | Request::Save { unpriced: false, schema: None, .. } => {
                return Err(Error::refused(
                    "this request changes the document, which is read-only here",
                )
                .with_hint("Send it to the document itself, and not to a snapshot."));
            }
            Request::Save { path, unpriced, schema, .. } => Response::Saved(match (path, schema) {
                (None, _) => return Err(bad("\"unpriced\" and \"schema\" need a \"path\"")),
                (Some(path), None) => self.save_unpriced(path)?,
                (Some(_), Some(_)) if unpriced => return Err(bad("IFC is never written unpriced")),
                (Some(path), Some(schema)) => self.export_ifc(path, schema.parse()?)?,
            }),
            #[cfg(feature = "csv")]
            Request::Sheets {} => Response::Sheets { sheets: self.sheets() },
            Request::Select { selector } => Response::Selected {
                elements: self.select(&selector)?.iter().map(Into::into).collect(),
            },
            Request::WhatIf { edits, limit } => {
                let (after, changes) = self.edited(edits)?;
                Response::WhatIf(what_if::what_if(&self.bill, &after.bill, &changes, limit))
            }
            Request::Takeoff { selector, quantity } => {
                Response::Takeoff(self.takeoff(&selector, quantity.as_deref())?)
            }
            Request::Element { element } => Response::Element(self.element(&element)?),
            Request::ElementCost { element } => Response::ElementCost(self.element_cost(&element)?),
            Request::LineElements { item } => {
                Response::LineElements { elements: self.line_elements(item)? }
            }
            Request::ReportBy { by } => Response::Grouped(self.report_by(by)),
            Request::Resources {} => Response::Resources { resources: self.resources() },
            Request::ResourceTotals { schedule, item } => {
                Response::ResourceTotals(Box::new(match (item, schedule) {
                    (Some(item), _) => self.item(item)?.resource_totals()?,
                    (None, Some(schedule)) => self.schedule(schedule)?.resource_totals()?,
                    (None, None) => self.resource_totals()?,
                }))
            }
            Request::Uncovered { schedule } => {
                let uncovered = self.schedule_or_main(schedule)?.map(|it| it.uncovered());
                Response::Uncovered { uncovered: uncovered.unwrap_or_default() }
            }
            Request::ProductCost { element } => Response::ProductCost(self.product_cost(&element)?),
            Request::Scenarios {} => Response::Scenarios { scenarios: self.scenarios().collect() },
            Request::CompareScenarios { scenarios, depth } => {
                let names: Vec<_> = scenarios.iter().map(String::as_str).collect();
                Response::Comparison(self.compare_scenarios(&names, depth.unwrap_or(1))?)
            }
        })
    }

    /// The one named, or else the main one, or else the first.
    fn schedule_or_main(&self, schedule: Option<Ref<ScheduleId>>) -> Result<Option<Schedule<'_>>> {
        Ok(match schedule {
            Some(schedule) => Some(self.schedule(schedule)?),
            None => self.main_schedule().or_else(|| self.schedules().next()),
        })
    }
}

fn budget(nodes: Option<usize>, depth: Option<u32>) -> Budget {
    nodes.map_or_else(Budget::default, Budget::new).depth(depth.unwrap_or(u32::MAX))
}
