//! Writes a checked plan. Nothing but a limit can stop it.
//!
//! | File | Does |
//! | --- | --- |
//! | [`render`] | walks the plan, applies the loose edits, and yields runs of old and new text |
//! | [`arguments`] | says which argument a use of a macro's parameter stands for |
//! | [`reshape`] | indents, dedents and escapes runs |
//! | [`marks`] | says what a mark covers once its text is edited |
//! | [`weaver`] | builds the rope, and the text along with it, from the runs |
//! | [`tags`] | gives each run its origin, sites and name, resolved through the old rope |

mod arguments;
mod marks;
mod render;
mod reshape;
mod tags;
mod weaver;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use reweave_map::Mark;

use self::marks::MarkEdges;
use self::render::{Renderer, Run, Sink, SitesId};
use self::weaver::Weaver;
use super::plan::{Frame, Plan};
use super::{Excess, KeyClash};
use crate::rope::{Rope, Tag};
use crate::span::Span;
use crate::woven::{Key, KeyStretches, KeyText, Sources, Woven, Written};

/// All that a commit changes. Nothing can fail any more.
pub(crate) struct Outcome {
    /// The part of the old rope that `rope` replaces.
    window: Span,
    rope: Rope,
    /// The rope's text, if it was written too.
    text: Option<String>,
    tags: Vec<Tag>,
    /// Only if some were added.
    sources: Option<Arc<Sources>>,
    marks: Vec<Mark>,
    key_stretches: KeyStretches,
    new_keys: Vec<(Key, Written)>,
    /// What the caller should warn of.
    pub(crate) doubts: Vec<KeyClash>,
}

pub(super) fn write(plan: &Plan<'_>) -> Result<Outcome, Excess> {
    let (mut weaver, mut literals) = (Weaver::new(plan), Cow::Borrowed(&*plan.literals));
    let edges = MarkEdges::new(plan)?;
    let instances = Renderer::new(plan, &edges, &mut literals).run(Frame::WHOLE_TEXT, &mut weaver)?;
    let marks = marks::resolve(plan, instances, &mut weaver)?;
    weaver.finish(&literals, marks)
}

/// The text that one frame writes.
pub(super) fn text_of(plan: &Plan<'_>, frame: Frame) -> Result<String, Excess> {
    let mut sink = TextOnly { plan, text: String::new() };
    Renderer::new(plan, &MarkEdges::default(), &mut Cow::Borrowed(&plan.literals)).run(frame, &mut sink)?;
    Ok(sink.text)
}

struct TextOnly<'a> {
    plan: &'a Plan<'a>,
    text: String,
}

impl Sink for TextOnly<'_> {
    fn push(&mut self, run: Run, literals: &str) -> Result<(), Excess> {
        let text = run.text(self.plan, literals);
        self.text.push_str(&text);
        // Literal text was paid for when it was issued, but a quote is cheap to issue and long to read.
        self.plan.budget.spend(if matches!(run, Run::Copy { .. }) { text.len() / 64 } else { 0 })
    }

    fn site(&mut self, _outer: Option<SitesId>, _site: Span) -> Result<Option<SitesId>, Excess> {
        Ok(None)
    }
}

impl Outcome {
    pub(super) fn keeps_key(&self, text: KeyText) -> bool {
        self.key_stretches.keep(text)
    }

    pub(crate) fn apply_to(self, woven: &mut Woven) {
        woven.rope.splice(self.window, self.rope);
        self.sources.into_iter().for_each(|sources| woven.sources = sources);
        woven.flat = self.text.map_or_else(OnceLock::new, |text| woven.as_output(text).into());
        self.tags.into_iter().for_each(|tag| _ = woven.tags.push(tag));
        if !(self.marks.is_empty() && woven.marks.is_empty()) {
            woven.marks = self.marks.into();
        }
        woven.keys.update(self.key_stretches, self.new_keys);
    }
}
