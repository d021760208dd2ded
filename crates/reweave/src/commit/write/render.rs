//! Writes a checked plan as runs of old and new text.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::arguments::{Arguments, BindingId};
use super::marks::{Instance, InstanceId, MarkEdges, Marked, Tracker};
use super::reshape;
use crate::commit::Excess;
use crate::commit::plan::{Arrival, Frame, Plan, Step, TangledId};
use crate::edits::{EditId, PassId};
use crate::index::index_type;
use crate::span::Span;
use crate::template::{Anchor, Extra, ExtraId, Part, Reshape};
use crate::woven::Woven;

index_type!(
    /// The sites at which a run is quoted, as numbered by [`Sink::site`].
    SitesId
);

/// A piece of the output, in terms of the text that the phase was given.
#[derive(Clone, Copy)]
pub(super) enum Run {
    Copy {
        of: Copied,
        range: Span,
        sites: Option<SitesId>,
    },
    /// `anchor` is empty for synthetic text.
    Literal {
        text: Span,
        anchor: Span,
        edit: EditId,
        style: Option<ExtraId>,
        sites: Option<SitesId>,
    },
    /// The start or the end of an instance of a mark.
    MarkEdge(InstanceId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Copied {
    OldText,
    /// Old text that a literal of this pass was found to spell out.
    Inferred {
        pass: PassId,
    },
    Included(ExtraId),
}

pub(super) trait Sink {
    fn push(&mut self, run: Run, literals: &str) -> Result<(), Excess>;

    /// The number for the sites `outer` with `site` inside them.
    fn site(&mut self, outer: Option<SitesId>, site: Span) -> Result<Option<SitesId>, Excess>;
}

impl Run {
    pub(super) fn text<'a>(self, plan: &Plan<'a>, literals: &'a str) -> Cow<'a, str> {
        match self {
            Self::Copy { of, range, .. } => of.woven(plan).text_of(range),
            Self::Literal { text, .. } => Cow::Borrowed(&literals[text.indices()]),
            Self::MarkEdge(_) => Cow::Borrowed(""),
        }
    }

    /// The run for a literal part of `edit`, whose home is `home`.
    #[inline(always)]
    fn literal(
        plan: &Plan<'_>,
        edit: EditId,
        home: Span,
        text: Span,
        style: Option<ExtraId>,
        sites: Option<SitesId>,
    ) -> Self {
        let found = plan.edits.arena.style(style);
        let anchor = if let Anchor::Range(anchor) = found.anchor { anchor } else { home };
        match found.is_copy {
            true => Self::Copy {
                of: Copied::Inferred { pass: plan.edits.record(edit).pass },
                range: anchor,
                sites,
            },
            false => Self::Literal { text, anchor, edit, style, sites },
        }
    }
}

impl Copied {
    pub(super) fn woven<'a>(self, plan: &Plan<'a>) -> &'a Woven {
        if let Self::Included(extra) = self { plan.edits.arena.included(extra) } else { plan.woven }
    }
}

pub(super) struct Renderer<'a, 'literals> {
    plan: &'a Plan<'a>,
    literals: &'a mut Cow<'literals, str>,
    marks: Tracker<'a>,
    arguments: Arguments<'a>,
    /// The keys and the groups of parts that have started and not ended.
    open: Vec<Opened<'a>>,
    reshapes_open: usize,
    /// Runs wait here while a reshape may still change them.
    waiting: Vec<Run>,
}

enum Opened<'a> {
    Reshape {
        reshape: &'a Reshape,
        edit: EditId,
        first_run: usize,
    },
    Mark(InstanceId),
    Substitution,
    /// A hole, and the arguments that were visible at it.
    Hole(Option<BindingId>),
    Site,
}

struct Active {
    frame: Frame,
    sites: Option<SitesId>,
    /// The edges of marks that this frame has yet to pass.
    edges: Span,
    /// An argument has its call as a site already, so its quotes do not add it.
    is_argument: bool,
}

impl<'a, 'literals> Renderer<'a, 'literals> {
    pub(super) fn new(
        plan: &'a Plan<'a>,
        marks: &'a MarkEdges,
        literals: &'a mut Cow<'literals, str>,
    ) -> Self {
        Self {
            plan,
            literals,
            marks: Tracker::new(marks),
            arguments: Arguments::default(),
            open: Vec::new(),
            reshapes_open: 0,
            waiting: Vec::new(),
        }
    }

    /// Writes `root`, and returns the instances of marks that it put edges of.
    pub(super) fn run(mut self, root: Frame, sink: &mut impl Sink) -> Result<Vec<Instance>, Excess> {
        let mut stack = SmallVec::<[Active; 8]>::new();
        stack.push(self.enter(root, None, sink)?);
        while let Some(active) = stack.last_mut() {
            let sites = active.sites;
            self.plan.budget.spend(1)?;
            let step = match active.edges.is_empty() {
                true => self.plan.advance(&mut active.frame),
                false => self.advance_past_edges(active, sink)?,
            };
            match step {
                Some(Step::Copy(range)) => self.copy(range, sites, sink)?,
                Some(Step::Part { tangled, edit, part: Part::Open { extra } }) => {
                    let argument = self.open(tangled, edit, extra, active, sink)?;
                    stack.extend(argument);
                }
                Some(Step::Part { tangled, edit, part }) => {
                    self.write_part(tangled, edit, part, sites, sink)?
                }
                Some(Step::Arrival(arrival)) => self.write_arrival(arrival, sites, sink)?,
                Some(Step::Enter(mut frame)) => {
                    if let (true, Frame::Stretch(stretch)) = (active.is_argument, &mut frame) {
                        stretch.site = Span::default();
                    }
                    stack.push(self.enter(frame, sites, sink)?)
                }
                None => _ = stack.pop(),
            }
        }
        Ok(self.marks.into_instances())
    }

    #[inline(always)]
    fn enter(
        &mut self,
        frame: Frame,
        outer: Option<SitesId>,
        sink: &mut impl Sink,
    ) -> Result<Active, Excess> {
        let sites = match frame {
            Frame::Stretch(stretch) if !stretch.site.is_empty() => sink.site(outer, stretch.site)?,
            _ => outer,
        };
        Ok(Active { frame, sites, edges: self.marks.edges_in(self.plan, &frame)?, is_argument: false })
    }

    /// Takes the next step, writes the edges of marks that come before or in it, and returns what is left of it.
    #[inline(never)]
    fn advance_past_edges(
        &mut self,
        active: &mut Active,
        sink: &mut impl Sink,
    ) -> Result<Option<Step>, Excess> {
        let (before, sites) = (active.frame, active.sites);
        let mut step = self.plan.advance(&mut active.frame);
        while let Some((offset, instance)) =
            self.marks.next_edge(self.plan, &before, &step, &mut active.edges, sites)
        {
            if let Some(Step::Copy(rest)) = &mut step
                && rest.start < offset
            {
                self.copy(Span::new(std::mem::replace(&mut rest.start, offset), offset), sites, sink)?;
            }
            self.write(Run::MarkEdge(instance), sink)?;
        }
        Ok(step)
    }

    /// Writes old text with the loose edits in it.
    #[inline(always)]
    fn copy(&mut self, range: Span, sites: Option<SitesId>, sink: &mut impl Sink) -> Result<(), Excess> {
        let (plan, literals): (_, &str) = (self.plan, self.literals);
        if self.reshapes_open == 0 && sites.is_none() {
            // Nearly all the time of a commit is spent here, so this case is compiled by itself.
            sweep(
                plan,
                range,
                None,
                #[inline(always)]
                |run| sink.push(run, literals),
            )
        } else {
            sweep(plan, range, sites, |run| self.write(run, sink))
        }
    }

    fn write(&mut self, run: Run, sink: &mut impl Sink) -> Result<(), Excess> {
        if self.reshapes_open == 0 {
            return sink.push(run, self.literals);
        }
        self.waiting.push(run);
        Ok(())
    }

    #[inline(always)]
    fn write_part(
        &mut self,
        tangled: TangledId,
        edit: EditId,
        part: Part,
        sites: Option<SitesId>,
        sink: &mut impl Sink,
    ) -> Result<(), Excess> {
        let (plan, home) = (self.plan, self.plan.tangled[tangled].home);
        match part {
            Part::Literal { text, style } => {
                self.write(Run::literal(plan, edit, home, text, style, sites), sink)
            }
            Part::Include { extra } => {
                let runs = self.marks.include(extra, plan.edits.arena.included(extra), sites);
                plan.budget.spend(runs.len())?;
                runs.into_iter().try_for_each(|run| self.write(run, sink))
            }
            Part::Close => self.close(sink),
            Part::Quote(_) | Part::Open { .. } => unreachable!("quotes are entered, and groups opened"),
        }
    }

    /// Starts a group of the parts of `active`. For a hole that has an argument, it returns that.
    #[inline(never)]
    fn open(
        &mut self,
        tangled: TangledId,
        edit: EditId,
        extra: ExtraId,
        active: &mut Active,
        sink: &mut impl Sink,
    ) -> Result<Option<Active>, Excess> {
        let (plan, home) = (self.plan, self.plan.tangled[tangled].home);
        match &plan.edits.arena.extras[extra] {
            Extra::Reshape(reshape) => {
                self.reshapes_open += 1;
                self.open.push(Opened::Reshape { reshape, edit, first_run: self.waiting.len() });
            }
            Extra::Site => {
                self.open.push(Opened::Site);
                active.sites = sink.site(active.sites, home)?;
            }
            Extra::Substitution(uses) => {
                self.open.push(Opened::Substitution);
                self.arguments.bind(plan, uses, &mut active.frame)?;
            }
            Extra::Hole => {
                self.open.push(Opened::Hole(self.arguments.visible));
                if let Some(frame) = self.arguments.enter(plan, home)? {
                    // This passes over the hole's quote of itself.
                    plan.advance(&mut active.frame);
                    self.check_size(sink)?;
                    let sites = sink.site(active.sites, home)?;
                    return Ok(Some(Active { frame, sites, edges: Span::default(), is_argument: true }));
                }
            }
            _ => self.open_mark(Marked::Template { edit, home, extra }, active.sites, sink)?,
        }
        Ok(None)
    }

    /// The plan measured each argument once, however often it is written. A sink checks its size at every copy.
    fn check_size(&mut self, sink: &mut impl Sink) -> Result<(), Excess> {
        self.write(Run::Copy { of: Copied::OldText, range: Span::default(), sites: None }, sink)
    }

    fn write_arrival(
        &mut self,
        arrival: Arrival,
        sites: Option<SitesId>,
        sink: &mut impl Sink,
    ) -> Result<(), Excess> {
        match arrival {
            Arrival::Synthetic { edit, text } => {
                self.write(Run::Literal { text, anchor: Span::default(), edit, style: None, sites }, sink)
            }
            Arrival::KeyStart(text) => self.open_mark(Marked::Key(text), sites, sink),
            Arrival::KeyEnd => self.close(sink),
            Arrival::Template { .. } => unreachable!("the walk enters templates"),
        }
    }

    fn open_mark(
        &mut self,
        marked: Marked,
        sites: Option<SitesId>,
        sink: &mut impl Sink,
    ) -> Result<(), Excess> {
        let instance = self.marks.start(marked, sites);
        self.open.push(Opened::Mark(instance));
        self.write(Run::MarkEdge(instance), sink)
    }

    fn close(&mut self, sink: &mut impl Sink) -> Result<(), Excess> {
        match self.open.pop() {
            Some(Opened::Reshape { reshape, edit, first_run }) => {
                self.reshapes_open -= 1;
                let inner = self.waiting.split_off(first_run);
                let writer = reshape::Writer { plan: self.plan, edit, runs: &mut self.waiting };
                writer.apply(reshape, &inner, self.literals.to_mut())?;
                let ready = if self.reshapes_open == 0 { self.waiting.len() } else { 0 };
                self.waiting.drain(..ready).try_for_each(|run| sink.push(run, self.literals))
            }
            Some(Opened::Mark(instance)) => self.write(Run::MarkEdge(instance), sink),
            Some(Opened::Substitution) => {
                self.arguments.unbind();
                Ok(())
            }
            Some(Opened::Hole(visible)) => {
                self.arguments.visible = visible;
                self.check_size(sink)
            }
            Some(Opened::Site) | None => Ok(()),
        }
    }
}

/// Yields the runs of a range of the old text with the loose edits in it applied.
#[inline(never)]
fn sweep(
    plan: &Plan<'_>,
    range: Span,
    sites: Option<SitesId>,
    mut write: impl FnMut(Run) -> Result<(), Excess>,
) -> Result<(), Excess> {
    let (edits, mut at) = (plan.edits, range.start);
    let copy = |range| Run::Copy { of: Copied::OldText, range, sites };
    let within = &plan.loose.all[plan.loose.within(range)];
    plan.budget.spend(within.len())?;
    for loose in within {
        let (edit, home) = (loose.edit, loose.range);
        write(copy(Span::new(at, home.start)))?;
        for &part in &edits.arena.parts[edits.record(edit).here.indices()] {
            match part {
                Part::Literal { text, style: None } => {
                    write(Run::Literal { text, anchor: home, edit, style: None, sites })?
                }
                Part::Literal { text, style } => write(Run::literal(plan, edit, home, text, style, sites))?,
                Part::Quote(quote) => write(copy(quote))?,
                _ => unreachable!("a loose edit has only literals and quotes"),
            }
        }
        at = home.end;
    }
    write(copy(Span::new(at, range.end)))
}
