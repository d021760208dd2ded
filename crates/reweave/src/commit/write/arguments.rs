//! The arguments of the [substitutions](crate::Template::substituting) that are being written.

use crate::commit::Excess;
use crate::commit::plan::{Frame, Plan};
use crate::index::index_type;
use crate::span::Span;
use crate::template::Part;

index_type!(BindingId);

#[derive(Default)]
pub(super) struct Arguments<'a> {
    /// One for each substitution that has started and not ended.
    bindings: Vec<Binding<'a>>,
    /// The innermost one that applies to what is being written.
    pub(super) visible: Option<BindingId>,
}

struct Binding<'a> {
    uses: &'a [Span],
    argument: Frame,
    /// What was visible at the call. The argument sees that, which is how a parameter is passed on.
    outer: Option<BindingId>,
}

impl<'a> Arguments<'a> {
    /// Starts a substitution, and takes its argument from the front of `template`.
    pub(super) fn bind(
        &mut self,
        plan: &Plan<'_>,
        uses: &'a [Span],
        template: &mut Frame,
    ) -> Result<(), Excess> {
        let Frame::Template { tangled, edit, side, parts: rest } = template else {
            unreachable!("only templates have parts")
        };
        let (start, mut depth) = (rest.start, 0);
        while let Some(part) = rest.take_first(&plan.edits.arena.parts) {
            depth += i64::from(matches!(part, Part::Open { .. })) - i64::from(matches!(part, Part::Close));
            if depth == 0 {
                break;
            }
        }
        let parts = Span::new(start + 1, rest.start - 1);
        let argument = Frame::Template { tangled: *tangled, edit: *edit, side: *side, parts };
        let outer = self.visible.replace(BindingId::new(self.bindings.len()));
        self.bindings.push(Binding { uses, argument, outer });
        plan.budget.spend(parts.len() as usize)
    }

    pub(super) fn unbind(&mut self) {
        self.visible = self.bindings.pop().and_then(|binding| binding.outer);
    }

    /// The argument for a hole, if it has one here. What that argument sees becomes visible.
    pub(super) fn enter(&mut self, plan: &Plan<'_>, hole: Span) -> Result<Option<Frame>, Excess> {
        let mut next = self.visible;
        while let Some(binding) = next.map(|id| &self.bindings[id.index()]) {
            plan.budget.spend(1)?;
            next = binding.outer;
            if binding.uses.binary_search_by_key(&hole.preorder(), |it| it.preorder()).is_ok() {
                self.visible = next;
                return Ok(Some(binding.argument));
            }
        }
        Ok(None)
    }
}
