//! The original stack frames along the output, worked out here so that the page need not know scopes.

use indexmap::IndexSet;
use reweave::scopes::Frame;
use reweave::{ProvenanceMap, TextSize};
use serde::Serialize;

use crate::data::units;

/// The page shows no more frames at one place, and no more variables in one frame.
const MAX_FRAMES: usize = 16;
const MAX_VARIABLES: usize = 24;

#[derive(Default, Serialize)]
pub(crate) struct Stacks<'a> {
    distinct: Vec<Vec<StackFrame<'a>>>,
    /// The output offsets at which the stack changes, and its index from there on.
    starts: Vec<u32>,
    indices: Vec<usize>,
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct StackFrame<'a> {
    name: Option<&'a str>,
    inlined: bool,
    hidden: bool,
    /// The source and offset of the call. The innermost frame has none: it is where the text came from.
    call: Option<[u32; 2]>,
    variables: Vec<(&'a str, Option<&'a str>)>,
}

impl<'a> Stacks<'a> {
    pub(crate) fn new(map: &'a ProvenanceMap) -> Self {
        let (mut stacks, mut distinct) = (Self::default(), IndexSet::new());
        for offset in changes(map) {
            let frames = map.frames(offset).into_iter().take(MAX_FRAMES).enumerate();
            let stack: Vec<_> = frames.map(|(depth, frame)| StackFrame::new(map, &frame, depth)).collect();
            let index = distinct.insert_full(stack).0;
            if stacks.indices.last() != Some(&index) {
                stacks.starts.push(units(map.output(), offset));
                stacks.indices.push(index);
            }
        }
        Self { distinct: distinct.into_iter().collect(), ..stacks }
    }
}

/// Where a generated range starts or ends, a binding changes, or mapped text resumes after that.
fn changes(map: &ProvenanceMap) -> Vec<TextSize> {
    let mut offsets = Vec::new();
    for range in map.scopes().map_or(&[][..], |scopes| scopes.ranges()) {
        let rebindings =
            range.bindings().iter().flat_map(|binding| binding.changes().map(|(offset, _)| offset));
        offsets.extend([range.start(), range.end()].into_iter().chain(rebindings));
    }
    let unmapped =
        offsets.iter().filter_map(|&offset| map.segment_at(offset)).filter(|at| at.origin().span().is_none());
    let resumes: Vec<_> = unmapped.map(|segment| segment.output().end()).collect();
    offsets.extend(resumes);
    offsets.sort_unstable();
    offsets.dedup();
    offsets
}

impl<'a> StackFrame<'a> {
    fn new(map: &ProvenanceMap, frame: &Frame<'a>, depth: usize) -> Self {
        let call = frame.location().filter(|_| depth > 0).and_then(|call| {
            Some([call.source(), units(map.sources().get(call.source() as usize)?, call.position())])
        });
        let variables = frame.variables().take(MAX_VARIABLES);
        let variables = variables.map(|variable| (variable.name(), variable.expression())).collect();
        Self { name: frame.name(), inlined: frame.is_inlined(), hidden: frame.is_hidden(), call, variables }
    }
}
