//! Writes a checked plan as runs of old and new text.

use std::borrow::Cow;

use super::arrivals::Arrival;
use super::marks::{Instance, MarkEdges, Marked, Tracker};
use super::walk::{Frame, Step};
use super::{Budget, Fault, Plan, reshape};
use crate::buffer::Woven;
use crate::span::{NONE, Span};
use crate::template::{Anchor, Extra, Part, Reshape};

/// A piece of the output, in terms of the text that the phase was given. `sites` is a number from
/// [`Sink::site`], or 0.
#[derive(Clone, Copy)]
pub(super) enum Run {
    /// `from` is an included buffer, or `NONE` for the phase's own text.
    Copy { from: u32, range: Span, sites: u32 },
    /// `anchor` is empty for synthetic text.
    Literal { text: Span, anchor: Span, pass: u32, style: u32, sites: u32 },
    /// The start or the end of an instance of a mark.
    MarkEdge { instance: u32 },
}

pub(super) trait Sink {
    fn push(&mut self, run: Run, literals: &str, budget: &mut Budget) -> Result<(), Fault>;

    /// The number for the sites `outer` with `site` inside them.
    fn site(&mut self, outer: u32, site: Span, budget: &mut Budget) -> Result<u32, Fault>;
}

impl Run {
    pub(super) fn text<'a>(self, plan: &Plan<'a>, literals: &'a str) -> Cow<'a, str> {
        match self {
            Self::Copy { from, range, .. } => plan.text_from(from).text_of(range),
            Self::Literal { text, .. } => Cow::Borrowed(&literals[text.indices()]),
            Self::MarkEdge { .. } => Cow::Borrowed(""),
        }
    }
}

impl<'a> Plan<'a> {
    pub(super) fn text_from(&self, from: u32) -> &'a Woven {
        if from == NONE { self.woven } else { self.edits.arena.included(from) }
    }
}

/// Adds to the literal text of the commit.
pub(super) fn store(literals: &mut String, text: &str) -> Span {
    literals.push_str(text);
    Span::of_indices(literals.len() - text.len(), literals.len())
}

pub(super) struct Renderer<'a> {
    plan: &'a Plan<'a>,
    literals: &'a mut String,
    budget: &'a mut Budget,
    marks: Tracker<'a>,
    /// The `Open` parts that have not been closed.
    open: Vec<Opened<'a>>,
    reshapes_open: usize,
    /// Runs on their way to the sink. They wait here while a reshape may still change them.
    runs: Vec<Run>,
}

enum Opened<'a> {
    Reshape { reshape: &'a Reshape, first_run: usize },
    Mark { instance: u32 },
}

struct Active {
    frame: Frame,
    sites: u32,
    /// The edges of marks that this frame has yet to pass.
    edges: Span,
}

impl<'a> Renderer<'a> {
    pub(super) fn new(
        plan: &'a Plan<'a>,
        marks: &'a MarkEdges,
        literals: &'a mut String,
        budget: &'a mut Budget,
    ) -> Self {
        Self {
            plan,
            literals,
            budget,
            marks: Tracker::new(marks),
            open: Vec::new(),
            reshapes_open: 0,
            runs: Vec::new(),
        }
    }

    /// Writes `root`, and returns the instances of marks that it put edges of.
    pub(super) fn run(mut self, root: Frame, sink: &mut impl Sink) -> Result<Vec<Instance>, Fault> {
        let mut stack = vec![self.enter(root, 0, sink)?];
        while let Some(active) = stack.last_mut() {
            let sites = active.sites;
            self.budget.spend(1)?;
            let step = match active.edges.is_empty() {
                true => self.plan.advance(&mut active.frame),
                false => self.advance_past_edges(active, sink)?,
            };
            match step {
                Some(Step::Copy(range)) => self.write(Run::Copy { from: NONE, range, sites }, sink)?,
                Some(Step::Part { edit, part: Part::Literal { text, style } }) => {
                    self.write(self.literal(edit, text, style, sites), sink)?
                }
                Some(Step::Part { edit, part }) => {
                    self.staged(sink, |this| this.write_part(edit, part, sites))?
                }
                Some(Step::Arrival(arrival)) => self.staged(sink, |this| {
                    this.write_arrival(arrival, sites);
                    Ok(())
                })?,
                Some(Step::Enter(frame)) => stack.push(self.enter(frame, sites, sink)?),
                None => stack.truncate(stack.len() - 1),
            }
        }
        Ok(self.marks.into_instances())
    }

    fn advance_past_edges(
        &mut self,
        active: &mut Active,
        sink: &mut impl Sink,
    ) -> Result<Option<Step>, Fault> {
        let before = active.frame;
        let step = self.plan.advance(&mut active.frame);
        self.staged(sink, |this| {
            Ok(this.marks.pass_edges(
                this.plan,
                &before,
                step,
                &mut active.edges,
                active.sites,
                &mut this.runs,
            ))
        })
    }

    #[inline(always)]
    fn write(&mut self, run: Run, sink: &mut impl Sink) -> Result<(), Fault> {
        if self.reshapes_open == 0 {
            return sink.push(run, self.literals, self.budget);
        }
        self.runs.push(run);
        Ok(())
    }

    /// Lets `work` add any number of runs, pays for those after the first, and passes on what need not wait.
    #[inline(never)]
    fn staged<T>(
        &mut self,
        sink: &mut impl Sink,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let waiting = self.runs.len();
        let result = work(self)?;
        self.budget.spend(self.runs.len().saturating_sub(waiting + 1))?;
        if self.reshapes_open == 0 {
            self.runs.drain(..).try_for_each(|run| sink.push(run, self.literals, self.budget))?;
        }
        Ok(result)
    }

    #[inline(always)]
    fn literal(&self, edit: u32, text: Span, style: u32, sites: u32) -> Run {
        let edits = self.plan.edits;
        let anchor = match edits.arena.style(style).anchor {
            Anchor::Home => edits.home(edit),
            Anchor::Range(anchor) => anchor,
        };
        Run::Literal { text, anchor, pass: edits.record(edit).pass, style, sites }
    }

    #[inline(always)]
    fn enter(&mut self, frame: Frame, outer: u32, sink: &mut impl Sink) -> Result<Active, Fault> {
        let sites = match frame {
            Frame::Stretch(stretch) if !stretch.site.is_empty() => {
                sink.site(outer, stretch.site, self.budget)?
            }
            _ => outer,
        };
        let edges = self.marks.edges_in(self.plan, &frame);
        self.budget.spend(edges.len() as usize)?;
        Ok(Active { frame, sites, edges })
    }

    fn write_part(&mut self, edit: u32, part: Part, sites: u32) -> Result<(), Fault> {
        let (edits, pass) = (self.plan.edits, self.plan.edits.record(edit).pass);
        match part {
            Part::Include { extra } => {
                self.marks.include(extra, edits.arena.included(extra), sites, &mut self.runs)
            }
            Part::Open { extra } => self.open.push(match &edits.arena.extras[extra as usize] {
                Extra::Reshape(reshape) => {
                    self.reshapes_open += 1;
                    Opened::Reshape { reshape, first_run: self.runs.len() }
                }
                _ => Opened::Mark {
                    instance: self.marks.start(Marked::Template { edit, extra }, sites, &mut self.runs),
                },
            }),
            Part::Close => match self.open.pop() {
                Some(Opened::Reshape { reshape, first_run }) => {
                    self.reshapes_open -= 1;
                    let inner = self.runs.split_off(first_run);
                    let writer =
                        reshape::Writer { plan: self.plan, pass, budget: self.budget, runs: &mut self.runs };
                    writer.apply(reshape, &inner, self.literals)?;
                }
                Some(Opened::Mark { instance }) => self.runs.push(Run::MarkEdge { instance }),
                None => {}
            },
            Part::Quote(_) | Part::Literal { .. } => {
                unreachable!("the walk enters quotes, and `run` writes literals")
            }
        }
        Ok(())
    }

    fn write_arrival(&mut self, arrival: Arrival, sites: u32) {
        match arrival {
            Arrival::Synthetic { edit, text } => {
                let pass = self.plan.edits.record(edit).pass;
                self.runs.push(Run::Literal { text, anchor: Span::default(), pass, style: NONE, sites });
            }
            Arrival::KeyStart { edit } => {
                let instance = self.marks.start(Marked::Key { edit }, sites, &mut self.runs);
                self.open.push(Opened::Mark { instance });
            }
            Arrival::KeyEnd => {
                if let Some(Opened::Mark { instance }) = self.open.pop() {
                    self.runs.push(Run::MarkEdge { instance });
                }
            }
            Arrival::Template { .. } => unreachable!("the walk enters templates"),
        }
    }
}
