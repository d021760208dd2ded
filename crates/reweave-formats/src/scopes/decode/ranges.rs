//! Reads the items of generated ranges.

use crate::scopes::dialect::{Tag, range_flags};
use crate::scopes::items::{Item, Names};
use crate::scopes::{Binding, FrameType, GeneratedRange, Location, OriginalScope, ScopesDialect};
use crate::{Error, Position};

pub(super) struct RangesReader {
    dialect: ScopesDialect,
    source_count: usize,
    ranges: Vec<GeneratedRange>,
    open: Vec<Open>,
    running: Running,
}

/// What is known of a range whose end has not been read.
struct Open {
    index: usize,
    start: Position,
    variable_count: usize,
    bindings: Vec<Binding>,
    call_site: Option<Location>,
    /// The variable of the last sub-range item, which `2025` counts from.
    variable: u32,
}

/// The values that the next ones are counted from.
#[derive(Default)]
struct Running {
    position: Position,
    definition: u32,
    definition_source: u32,
    binding: i64,
    call_source: u32,
    call_position: Position,
}

impl RangesReader {
    pub(super) fn new(dialect: ScopesDialect, source_count: usize) -> Self {
        Self { dialect, source_count, ranges: Vec::new(), open: Vec::new(), running: Running::default() }
    }

    pub(super) fn read(
        &mut self,
        tag: Tag,
        item: &mut Item<'_>,
        names: &mut Names<'_>,
        scopes: &[OriginalScope],
    ) -> Result<(), Error> {
        if tag == Tag::RangeStart {
            return self.start(item, scopes);
        }
        let mut open =
            self.open.pop().ok_or_else(|| item.error("the item belongs to a range, and none is open"))?;
        match tag {
            Tag::RangeEnd => return self.end(open, item),
            Tag::Bindings => self.bindings(&mut open, item, names)?,
            Tag::SubRanges => self.sub_ranges(&mut open, item, names)?,
            _ => open.call_site = Some(self.call_site(tag, item)?),
        }
        self.open.push(open);
        Ok(())
    }

    /// Goes on to the next string of `ranges`.
    pub(super) fn restart(&mut self) {
        self.running = Running::default();
    }

    pub(super) fn has_begun(&self) -> bool {
        !self.ranges.is_empty()
    }

    pub(super) fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn finish(self) -> Vec<GeneratedRange> {
        self.ranges
    }

    fn start(&mut self, item: &mut Item<'_>, scopes: &[OriginalScope]) -> Result<(), Error> {
        let flags = item.unsigned("flags")?;
        let has = |flag| flags & flag != 0;
        let start = item.position(self.running.position, has(range_flags::LINE))?;
        self.running.position = start;
        let frame_type = match (has(range_flags::FRAME), has(range_flags::HIDDEN)) {
            (false, false) => FrameType::None,
            (true, false) => FrameType::Original,
            (true, true) => FrameType::Hidden,
            // Only a frame can be left out of a stack trace, so the flag says nothing of a block.
            (false, true) if self.dialect == ScopesDialect::March2025 => FrameType::None,
            (false, true) => return Err(item.error("a hidden range must be a stack frame")),
        };
        let mut range = GeneratedRange::new(start..start).with_frame_type(frame_type);
        if has(range_flags::DEFINITION) {
            range = range.with_definition(self.definition(item, scopes)?);
        }
        if let Some(parent) = self.open.last() {
            range = range.with_parent(parent.index);
        }
        let variable_count = range.definition().map_or(0, |index| scopes[index].variables().len());
        let index = self.ranges.len();
        self.open.push(Open {
            index,
            start,
            variable_count,
            bindings: Vec::new(),
            call_site: None,
            variable: 0,
        });
        self.ranges.push(range);
        Ok(())
    }

    fn definition(&mut self, item: &mut Item<'_>, scopes: &[OriginalScope]) -> Result<usize, Error> {
        let running = &mut self.running;
        let mut candidates = 0..scopes.len();
        if self.dialect == ScopesDialect::Split {
            let source = item.moved(running.definition_source, "definition's source")?;
            running.definition = match source == running.definition_source {
                true => item.moved(running.definition, "definition")?,
                false => item.unsigned("definition")?,
            };
            running.definition_source = source;
            candidates = scopes.partition_point(|scope| scope.source() < source)
                ..scopes.partition_point(|scope| scope.source() <= source);
        } else {
            running.definition = item.moved(running.definition, "definition")?;
        }
        let (number, count) = (running.definition, candidates.len());
        candidates.nth(number as usize).ok_or_else(|| {
            item.error(format_args!("the definition is scope {number}, but there are {count}"))
        })
    }

    fn end(&mut self, open: Open, item: &mut Item<'_>) -> Result<(), Error> {
        let end = item.position(self.running.position, item.remaining() > 1)?;
        self.running.position = end;
        if open.bindings.iter().flat_map(Binding::changes).any(|(from, _)| from > end) {
            return Err(item.error("the range ends before one of its sub-range bindings starts"));
        }
        let mut range =
            self.ranges[open.index].clone().with_bindings(open.bindings.into_iter().map(in_order));
        range.set_end(end);
        if let Some(call_site) = open.call_site {
            range = range.with_call_site(call_site);
        }
        self.ranges[open.index] = range;
        Ok(())
    }

    fn bindings(&mut self, open: &mut Open, item: &mut Item<'_>, names: &mut Names<'_>) -> Result<(), Error> {
        let (given, wanted) = (item.remaining(), open.variable_count);
        if !open.bindings.is_empty() {
            return Err(item.error("the range has its bindings already"));
        }
        if given != wanted {
            return Err(
                item.error(format_args!("{given} bindings, but the definition has {wanted} variables"))
            );
        }
        for _ in 0..given {
            let expression = names.expression(self.binding_index(0, item)?, item)?;
            open.bindings.push(expression.map_or_else(Binding::unavailable, Binding::to));
        }
        Ok(())
    }

    /// Reads the index of a binding's expression, or −1. `2025` counts it from `base`.
    fn binding_index(&mut self, base: i64, item: &mut Item<'_>) -> Result<i64, Error> {
        self.running.binding = match self.dialect {
            ScopesDialect::March2025 => item.relative(base, "binding")?,
            _ => i64::from(item.unsigned("binding")?) - 1,
        };
        Ok(self.running.binding)
    }

    fn sub_ranges(
        &mut self,
        open: &mut Open,
        item: &mut Item<'_>,
        names: &mut Names<'_>,
    ) -> Result<(), Error> {
        let base = if self.dialect == ScopesDialect::March2025 { open.variable } else { 0 };
        open.variable = base.saturating_add(item.unsigned("variable")?);
        let (variable, count) = (open.variable, open.bindings.len());
        let Some(binding) = open.bindings.get_mut(variable as usize) else {
            return Err(item.error(format_args!("sub-ranges of variable {variable}, but {count} are bound")));
        };
        if binding.changes().len() > 0 && self.dialect != ScopesDialect::March2025 {
            return Err(item.error(format_args!("variable {variable} has its sub-ranges already")));
        }
        let mut from = open.start;
        while item.remaining() > 0 {
            let index;
            if self.dialect.puts_binding_first() {
                index = self.binding_index(self.running.binding, item)?;
                from = item.position(from, true)?;
            } else {
                from = item.position(from, true)?;
                index = self.binding_index(self.running.binding, item)?;
            }
            binding.change_at(from, names.expression(index, item)?);
        }
        Ok(())
    }

    fn call_site(&mut self, tag: Tag, item: &mut Item<'_>) -> Result<Location, Error> {
        let Running { call_source, call_position: last, .. } = self.running;
        let is_relative = tag == Tag::RelativeCallSite || self.dialect == ScopesDialect::March2025;
        let (source, line, column);
        if is_relative {
            source = item.moved(call_source, "call site's source")?;
            let same_source = source == call_source;
            line = item.moved(if same_source { last.line } else { 0 }, "call site's line")?;
            let same_line = same_source && line == last.line;
            column = item.moved(if same_line { last.column } else { 0 }, "call site's column")?;
        } else {
            (source, line, column) =
                (item.unsigned("source")?, item.unsigned("line")?, item.unsigned("column")?);
        }
        if i32::try_from(line.max(column)).is_err() {
            return Err(item.error("the call site does not fit in 31 bits"));
        }
        let count = self.source_count;
        if source as usize >= count {
            return Err(
                item.error(format_args!("a call in source {source}, but `sources` has {count} entries"))
            );
        }
        (self.running.call_source, self.running.call_position) = (source, Position::new(line, column));
        Ok(Location::new(source, self.running.call_position))
    }
}

/// In `2025` a variable may have several sub-range items, each of which counts from the start of the range.
fn in_order(binding: Binding) -> Binding {
    if binding.changes().is_sorted_by_key(|(from, _)| from) {
        return binding;
    }
    let mut changes: Vec<_> = binding.changes().collect();
    changes.sort_by_key(|&(from, _)| from);
    let mut sorted = binding.initial().map_or_else(Binding::unavailable, Binding::to);
    changes.into_iter().for_each(|(from, expression)| sorted.change_at(from, expression.map(Into::into)));
    sorted
}
