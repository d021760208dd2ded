//! Reads the items of original scopes.

use crate::scopes::dialect::{Tag, scope_flags};
use crate::scopes::items::{Item, Names};
use crate::scopes::{OriginalScope, ScopesDialect};
use crate::{Error, Position};

pub(super) struct OriginalsReader {
    dialect: ScopesDialect,
    source_count: usize,
    scopes: Vec<OriginalScope>,
    open: Vec<usize>,
    source: usize,
    position: Position,
    running: Running,
}

/// The indices into `names` that the next ones are counted from.
#[derive(Default)]
struct Running {
    name: i64,
    kind: i64,
    variable: i64,
}

impl OriginalsReader {
    pub(super) fn new(dialect: ScopesDialect, source_count: usize) -> Self {
        Self {
            dialect,
            source_count,
            scopes: Vec::new(),
            open: Vec::new(),
            source: 0,
            position: Position::default(),
            running: Running::default(),
        }
    }

    pub(super) fn read(&mut self, tag: Tag, item: &mut Item<'_>, names: &mut Names<'_>) -> Result<(), Error> {
        match (tag, self.open.last().copied()) {
            (Tag::ScopeStart, parent) => self.start(parent, item, names)?,
            (Tag::NoScopes, None) => self.restart(self.source + 1),
            (Tag::NoScopes, Some(_)) => return Err(item.error("a source is skipped inside a scope")),
            (_, None) => return Err(item.error("the item belongs to a scope, and none is open")),
            (Tag::Variables, Some(index)) => self.variables(index, item, names)?,
            (_, Some(index)) => {
                let end = self.advance(item)?;
                self.scopes[index].set_end(end);
                self.open.pop();
                // Only `split` lets a source have several trees.
                if self.open.is_empty() && self.dialect != ScopesDialect::Split {
                    self.restart(self.source + 1);
                }
            }
        }
        Ok(())
    }

    /// Goes on to the scopes of `source`.
    pub(super) fn restart(&mut self, source: usize) {
        self.source = source;
        self.position = Position::default();
        if matches!(self.dialect, ScopesDialect::March2025 | ScopesDialect::Split) {
            self.running = Running::default();
        }
    }

    pub(super) fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn scopes(&self) -> &[OriginalScope] {
        &self.scopes
    }

    pub(super) fn finish(self) -> Vec<OriginalScope> {
        self.scopes
    }

    fn start(
        &mut self,
        parent: Option<usize>,
        item: &mut Item<'_>,
        names: &mut Names<'_>,
    ) -> Result<(), Error> {
        let (source, count) = (self.source, self.source_count);
        if source >= count {
            return Err(
                item.error(format_args!("a scope of source {source}, but `sources` has {count} entries"))
            );
        }
        let flags = item.unsigned("flags")?;
        let start = self.advance(item)?;
        let mut scope =
            OriginalScope::new(source as u32, start..start).with_stack_frame(flags & scope_flags::FRAME != 0);
        if flags & scope_flags::NAME != 0 {
            scope = scope.with_name(names.next(&mut self.running.name, item)?);
        }
        if flags & scope_flags::KIND != 0 {
            scope = scope.with_kind(names.next(&mut self.running.kind, item)?);
        }
        if let Some(parent) = parent {
            scope = scope.with_parent(parent);
        }
        self.open.push(self.scopes.len());
        self.scopes.push(scope);
        Ok(())
    }

    fn variables(&mut self, index: usize, item: &mut Item<'_>, names: &mut Names<'_>) -> Result<(), Error> {
        let variables: Vec<_> = (0..item.remaining())
            .map(|_| names.next(&mut self.running.variable, item))
            .collect::<Result<_, _>>()?;
        let blank = OriginalScope::new(0, self.position..self.position);
        self.scopes[index] = std::mem::replace(&mut self.scopes[index], blank).with_variables(variables);
        Ok(())
    }

    fn advance(&mut self, item: &mut Item<'_>) -> Result<Position, Error> {
        let base = match self.dialect {
            ScopesDialect::March2025 => Position::new(self.position.line, 0),
            _ => self.position,
        };
        let next = item.position(base, true)?;
        if next < self.position {
            return Err(item.error("the position lies before that of the item before it"));
        }
        self.position = next;
        Ok(next)
    }
}
