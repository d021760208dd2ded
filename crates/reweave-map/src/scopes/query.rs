//! What a debugger asks: the frames at a position of the output, and the variables there.

use std::collections::HashMap;
use std::fmt;
use std::iter::successors;

use text_size::TextSize;

use super::{FrameType, GeneratedRange, Location, OriginalScope, Scopes};

impl<P: Copy + Ord> Scopes<P> {
    /// Converts one stack frame of the output, stopped at `position`, into the author's stack frames,
    /// innermost first.
    ///
    /// There is one frame for each inlined call, and a last one for the function or module that really runs.
    /// Pass the source location of `position` as `origin`. It becomes the location of the first frame.
    pub fn frames(&self, position: P, origin: Option<Location<P>>) -> Vec<Frame<'_, P>> {
        let blank = |location, innermost| Frame {
            scopes: self,
            position,
            location,
            innermost,
            scope: None,
            boundary: None,
        };
        let innermost = self.range_at(position);
        let mut frames = Vec::new();
        let mut frame = blank(origin, innermost);
        for range in self.ranges_around(innermost) {
            frame.scope = frame.scope.or(range.definition);
            if range.call_site.is_some() {
                frame.boundary = Some(range);
                frames.push(std::mem::replace(&mut frame, blank(range.call_site, range.parent)));
            } else if range.frame_type != FrameType::None {
                frame.boundary = Some(range);
                break;
            }
        }
        // A function that stands for nothing still sees the variables around it.
        frame.scope = self.ranges_around(frame.innermost).find_map(|range| range.definition);
        frames.push(frame);
        for frame in &mut frames {
            // Some writers give original scopes alone, which is enough to name a frame.
            frame.scope = frame.scope.or_else(|| self.scope_at(frame.location?));
        }
        frames
    }

    /// The author's variables at `position` of the output, innermost scope first.
    pub fn variables(&self, position: P) -> Vec<Variable<'_, P>> {
        self.frames(position, None)[0].variables().collect()
    }

    /// The index of the innermost generated range that contains `position`.
    pub fn range_at(&self, position: P) -> Option<usize> {
        let last = self.ranges.partition_point(|range| range.start <= position).checked_sub(1);
        successors(last, |&index| self.ranges[index].parent).find(|&index| position < self.ranges[index].end)
    }

    /// The index of the innermost original scope that contains `location`.
    pub fn scope_at(&self, location: Location<P>) -> Option<usize> {
        let last = self.originals.partition_point(|scope| scope.location() <= location).checked_sub(1);
        successors(last, |&index| self.originals[index].parent).find(|&index| {
            let scope = &self.originals[index];
            scope.source == location.source && location.position < scope.end
        })
    }

    fn ranges_around(&self, innermost: Option<usize>) -> impl Iterator<Item = &GeneratedRange<P>> {
        successors(innermost, |&index| self.ranges[index].parent).map(|index| &self.ranges[index])
    }

    fn scopes_around(&self, innermost: Option<usize>) -> impl Iterator<Item = (usize, &OriginalScope<P>)> {
        successors(innermost, |&index| self.originals[index].parent)
            .map(|index| (index, &self.originals[index]))
    }
}

/// One frame of the author's call stack. See [`Scopes::frames`].
#[derive(Clone, Copy)]
pub struct Frame<'a, P = TextSize> {
    scopes: &'a Scopes<P>,
    position: P,
    location: Option<Location<P>>,
    /// The innermost range that belongs to this frame, or lies around it.
    innermost: Option<usize>,
    /// The innermost original scope that the frame is in.
    scope: Option<usize>,
    /// The inlined body or function where the frame ends.
    boundary: Option<&'a GeneratedRange<P>>,
}

impl<'a, P: Copy + Ord> Frame<'a, P> {
    /// The frame's current position in the source. For every frame but the first, that is where it calls the
    /// frame before it.
    pub fn location(&self) -> Option<Location<P>> {
        self.location
    }

    /// The author's function. It is `None` at the top level, and in a generated helper that has no source.
    pub fn function(&self) -> Option<&'a OriginalScope<P>> {
        self.scopes.scopes_around(self.scope).map(|(_, scope)| scope).find(|scope| scope.is_stack_frame)
    }

    /// The name of [`Self::function`].
    pub fn name(&self) -> Option<&'a str> {
        self.function()?.name()
    }

    /// Whether the call was inlined, so that the output has no frame of its own for it.
    pub fn is_inlined(&self) -> bool {
        self.boundary.is_some_and(|range| range.call_site.is_some())
    }

    /// Whether this frame runs in a function that the compiler generated. If so, a stack trace should leave
    /// out the next frame, which only calls that function.
    pub fn is_hidden(&self) -> bool {
        self.boundary.is_some_and(|range| range.frame_type == FrameType::Hidden)
    }

    /// The variables that the author's code sees in this frame, innermost scope first.
    ///
    /// A shadowed variable comes after the one that shadows it.
    pub fn variables(&self) -> impl Iterator<Item = Variable<'a, P>> + use<'a, P> {
        let (mut range_of, position) = (HashMap::new(), self.position);
        for range in self.scopes.ranges_around(self.innermost) {
            range_of.entry(range.definition).or_insert(range);
        }
        self.scopes.scopes_around(self.scope).flat_map(move |(index, scope)| {
            let bindings = range_of.get(&Some(index)).map_or(&[][..], |&range| &range.bindings);
            scope.variables().enumerate().map(move |(nth, name)| {
                let expression = bindings.get(nth).and_then(|binding| binding.at(position));
                Variable { name, expression, scope }
            })
        })
    }
}

impl<P: Copy + Ord + fmt::Debug> fmt::Debug for Frame<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame")
            .field("name", &self.name())
            .field("location", &self.location)
            .field("is_inlined", &self.is_inlined())
            .field("is_hidden", &self.is_hidden())
            .finish()
    }
}

/// One of the author's variables, as seen from a position of the output.
#[derive(Clone, Copy, Debug)]
pub struct Variable<'a, P = TextSize> {
    name: &'a str,
    expression: Option<&'a str>,
    scope: &'a OriginalScope<P>,
}

impl<'a, P> Variable<'a, P> {
    /// The name that the author gave it.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The expression, in the output's language, that gives the variable's value. It is `None` if the value
    /// is unavailable.
    pub fn expression(&self) -> Option<&'a str> {
        self.expression
    }

    /// The scope that declares it.
    pub fn scope(&self) -> &'a OriginalScope<P> {
        self.scope
    }
}
