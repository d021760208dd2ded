//! Writes the fields `scopes` and `ranges`.

use rustc_hash::FxHashMap;

use super::dialect::{Tag, range_flags, scope_flags};
use super::{Encoded, Field, FrameType, GeneratedRange, Location, OriginalScope, Scopes, ScopesDialect};
use crate::{Position, vlq};

/// Encodes `scopes` for a map with `source_count` sources. `intern` gives a string's index in `names`.
pub(crate) fn encode<'a>(
    scopes: &'a Scopes,
    dialect: ScopesDialect,
    source_count: usize,
    intern: &mut dyn FnMut(&'a str) -> u32,
) -> Encoded {
    let mut writer = Writer::new(dialect, intern);
    let originals = scopes.originals();
    let mut strings = Vec::new();
    let mut first = 0;
    for source in 0..source_count {
        let count = originals[first..].partition_point(|scope| scope.source() as usize == source);
        writer.source(first, &originals[first..first + count]);
        first += count;
        if dialect == ScopesDialect::Split {
            strings.push(Some(writer.take()).filter(|text| !text.is_empty()));
        }
    }
    writer.ranges(scopes);
    let text = writer.take();
    match dialect {
        ScopesDialect::Split => {
            let ranges = if text.is_empty() { Vec::new() } else { vec![Some(text)] };
            Encoded { scopes: Field::Many(strings), ranges: Some(Field::Many(ranges)) }
        }
        _ => Encoded { scopes: Field::One(text), ranges: None },
    }
}

struct Writer<'a, 'i> {
    dialect: ScopesDialect,
    intern: &'i mut dyn FnMut(&'a str) -> u32,
    /// Indices by address and length, so that a long name that is used often is hashed once.
    interned: FxHashMap<(*const u8, usize), u32>,
    /// The items so far, each followed by a comma.
    out: String,
    /// The number by which definitions know each original scope.
    numbers: Vec<u32>,
    next_number: u32,
    running: Running,
}

/// The values that the next ones are counted from.
#[derive(Default)]
struct Running {
    position: Position,
    name: u32,
    kind: u32,
    variable: u32,
    definition: u32,
    definition_source: u32,
    binding: i32,
    call_source: u32,
    call_position: Position,
}

impl<'a, 'i> Writer<'a, 'i> {
    fn new(dialect: ScopesDialect, intern: &'i mut dyn FnMut(&'a str) -> u32) -> Self {
        Self {
            dialect,
            intern,
            interned: FxHashMap::default(),
            out: String::new(),
            numbers: Vec::new(),
            next_number: 0,
            running: Running::default(),
        }
    }

    fn take(&mut self) -> String {
        self.out.pop();
        self.next_number = 0;
        std::mem::take(&mut self.out)
    }

    /// Writes the scopes of one source, the first of which has the index `first`.
    fn source(&mut self, first: usize, scopes: &'a [OriginalScope]) {
        let is_split = self.dialect == ScopesDialect::Split;
        let mut roots = scopes.iter().filter(|scope| scope.parent().is_none());
        let mut open = Vec::new();
        match (roots.next(), roots.next_back()) {
            (None, _) if is_split => {}
            (None, _) => self.item(Tag::NoScopes, |_| {}),
            // The other dialects allow one tree for each source, so several get a nameless root.
            (Some(first), Some(last)) if !is_split => {
                self.item(Tag::ScopeStart, |w| {
                    w.unsigned(0);
                    w.scope_position(first.start());
                });
                self.next_number += 1;
                open.push((None, last.end()));
            }
            _ => {}
        }
        for (index, scope) in (first..).zip(scopes) {
            while let Some((_, end)) = open.pop_if(|(top, _)| *top != scope.parent()) {
                self.item(Tag::ScopeEnd, |w| w.scope_position(end));
            }
            self.scope_start(scope);
            open.push((Some(index), scope.end()));
        }
        for (_, end) in open.into_iter().rev() {
            self.item(Tag::ScopeEnd, |w| w.scope_position(end));
        }
        self.running.position = Position::default();
        if is_split || self.dialect == ScopesDialect::March2025 {
            self.running = Running::default();
        }
    }

    fn scope_start(&mut self, scope: &'a OriginalScope) {
        self.numbers.push(self.next_number);
        self.next_number += 1;
        self.item(Tag::ScopeStart, |w| {
            w.flags([
                (scope_flags::NAME, scope.name().is_some()),
                (scope_flags::KIND, scope.kind().is_some()),
                (scope_flags::FRAME, scope.is_stack_frame()),
            ]);
            w.scope_position(scope.start());
            if let Some(name) = scope.name() {
                w.running.name = w.name(name, w.running.name);
            }
            if let Some(kind) = scope.kind() {
                w.running.kind = w.name(kind, w.running.kind);
            }
        });
        if scope.variables().len() > 0 {
            self.item(Tag::Variables, |w| {
                scope.variables().for_each(|name| w.running.variable = w.name(name, w.running.variable));
            });
        }
    }

    fn scope_position(&mut self, position: Position) {
        let step = self.advance(position);
        self.unsigned(step.line);
        self.unsigned(if self.dialect == ScopesDialect::March2025 { position.column } else { step.column });
    }

    fn ranges(&mut self, scopes: &'a Scopes) {
        let mut open = Vec::new();
        for (index, range) in scopes.ranges().iter().enumerate() {
            while let Some((_, end)) = open.pop_if(|(top, _)| Some(*top) != range.parent()) {
                self.range_end(end);
            }
            self.range_start(range, scopes.originals());
            self.bindings(range);
            if let Some(call_site) = range.call_site() {
                self.item(Tag::CallSite, |w| w.call_site(call_site));
            }
            self.sub_ranges(range);
            open.push((index, range.end()));
        }
        open.into_iter().rev().for_each(|(_, end)| self.range_end(end));
    }

    fn range_start(&mut self, range: &GeneratedRange, originals: &[OriginalScope]) {
        let step = self.advance(range.start());
        let definition = range.definition();
        self.item(Tag::RangeStart, |w| {
            w.flags([
                (range_flags::LINE, step.line > 0),
                (range_flags::DEFINITION, definition.is_some()),
                (range_flags::FRAME, range.frame_type() != FrameType::None),
                (range_flags::HIDDEN, range.frame_type() == FrameType::Hidden),
            ]);
            w.short_step(step);
            if let Some(index) = definition {
                w.definition(originals[index].source(), w.numbers[index]);
            }
        });
    }

    fn definition(&mut self, source: u32, number: u32) {
        let is_split = self.dialect == ScopesDialect::Split;
        if is_split {
            self.delta(source, self.running.definition_source);
        }
        if is_split && source != self.running.definition_source {
            self.unsigned(number);
        } else {
            self.delta(number, self.running.definition);
        }
        (self.running.definition_source, self.running.definition) = (source, number);
    }

    fn range_end(&mut self, end: Position) {
        let step = self.advance(end);
        self.item(Tag::RangeEnd, |w| w.short_step(step));
    }

    fn bindings(&mut self, range: &'a GeneratedRange) {
        if !range.bindings().is_empty() {
            self.item(Tag::Bindings, |w| range.bindings().iter().for_each(|it| w.binding(it.initial(), 0)));
        }
    }

    /// Writes the index of a binding's expression. `2025` counts it from `base`.
    fn binding(&mut self, expression: Option<&'a str>, base: i32) {
        let index = expression.map_or(-1, |expression| self.index_of(expression) as i32);
        self.running.binding = index;
        match self.dialect {
            ScopesDialect::March2025 => vlq::write_signed(&mut self.out, index - base),
            _ => self.unsigned((index + 1) as u32),
        }
    }

    fn sub_ranges(&mut self, range: &'a GeneratedRange) {
        let mut base = 0;
        for (variable, binding) in (0..).zip(range.bindings()).filter(|(_, it)| it.changes().len() > 0) {
            self.item(Tag::SubRanges, |w| {
                w.unsigned(variable - base);
                let mut last = range.start();
                for (from, expression) in binding.changes() {
                    w.sub_range(from.relative_to(last), expression);
                    last = from;
                }
            });
            if self.dialect == ScopesDialect::March2025 {
                base = variable;
            }
        }
    }

    fn sub_range(&mut self, step: Position, expression: Option<&'a str>) {
        let binding_first = self.dialect.puts_binding_first();
        if binding_first {
            self.binding(expression, self.running.binding);
        }
        self.unsigned(step.line);
        self.unsigned(step.column);
        if !binding_first {
            self.binding(expression, self.running.binding);
        }
    }

    fn call_site(&mut self, call_site: Location) {
        let (source, position) = (call_site.source(), call_site.position());
        if self.dialect != ScopesDialect::March2025 {
            return [source, position.line, position.column].into_iter().for_each(|it| self.unsigned(it));
        }
        let Running { call_source, call_position: last, .. } = self.running;
        let same_source = source == call_source;
        self.delta(source, call_source);
        self.delta(position.line, if same_source { last.line } else { 0 });
        self.delta(position.column, if same_source && position.line == last.line { last.column } else { 0 });
        (self.running.call_source, self.running.call_position) = (source, position);
    }

    fn item(&mut self, tag: Tag, write_values: impl FnOnce(&mut Self)) {
        // `2025` has no tag for a source without scopes: its item is empty.
        let digit = self.dialect.tags().iter().find(|(_, known)| *known == tag);
        self.out.extend(digit.map(|&(digit, _)| char::from(digit)));
        write_values(self);
        self.out.push(',');
    }

    fn advance(&mut self, position: Position) -> Position {
        position.relative_to(std::mem::replace(&mut self.running.position, position))
    }

    fn short_step(&mut self, step: Position) {
        if step.line > 0 {
            self.unsigned(step.line);
        }
        self.unsigned(step.column);
    }

    /// Writes the index of `name`, counted from `base`, and returns it.
    fn name(&mut self, name: &'a str, base: u32) -> u32 {
        let index = self.index_of(name);
        self.delta(index, base);
        index
    }

    fn index_of(&mut self, name: &'a str) -> u32 {
        *self.interned.entry((name.as_ptr(), name.len())).or_insert_with(|| (self.intern)(name))
    }

    fn flags<const N: usize>(&mut self, flags: [(u32, bool); N]) {
        self.unsigned(flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).sum());
    }

    fn delta(&mut self, value: u32, base: u32) {
        vlq::write_signed(&mut self.out, value.wrapping_sub(base) as i32);
    }

    fn unsigned(&mut self, value: u32) {
        vlq::write_unsigned(&mut self.out, value);
    }
}
