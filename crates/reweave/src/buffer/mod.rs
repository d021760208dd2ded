//! Text that knows where it came from.

mod explain;
mod tolerant;

use std::fmt;
use std::sync::OnceLock;

use reweave_map::{MapError, ProvenanceMap, Source, TextSize};

pub(crate) use self::tolerant::{Precedence, Rejection};
use crate::commit::{self, Faults};
use crate::scopes::ScopeState;
use crate::woven::{Keys, Woven};
use crate::{Diagnostic, EditError, Edits, Limits, Preamble, adopt};

/// A text that remembers where each of its bytes came from.
///
/// Queue [edits](Edits) against the current text, then [`commit`](Self::commit) them all at once. You can
/// repeat that any number of times: [`map`](Self::map) always leads from the current text back to the
/// original sources. A [`Pipeline`](crate::Pipeline) does this for you, with one commit for each phase.
///
/// ```
/// use reweave::{Place, Precision, Source, TrackedBuffer};
///
/// let mut buffer = TrackedBuffer::new(Source::new("app.src", "run(); use a;"));
/// buffer.edit("imports-first").hoist(7..13, Place::preamble());
/// buffer.edit("trace").wrap(0..5, "trace(", ")");
/// buffer.commit()?;
/// buffer.edit("banner").prepend("// generated\n");
/// buffer.commit()?;
/// assert_eq!(buffer.text(), "// generated\nuse a;trace(run()); ");
///
/// let run = buffer.map().to_source(25.into());
/// assert_eq!((run.offset(), run.precision()), (0.into(), Precision::Exact));
/// # Ok::<(), reweave::EditError>(())
/// ```
///
/// # Cost
///
/// The text is stored as a rope that shares the source's bytes, and is joined into one string only when you
/// ask for it. So the cost of a commit depends on the number of edits and marks, not on the size of the text.
/// Cloning is O(1), plus the edits that are not yet committed.
#[derive(Clone)]
pub struct TrackedBuffer {
    pub(crate) woven: Woven,
    pub(crate) pending: Edits,
    pub(crate) limits: Limits,
    map: OnceLock<ProvenanceMap>,
}

impl TrackedBuffer {
    /// Creates a buffer that holds the source's text, unchanged.
    ///
    /// # Panics
    ///
    /// If the source was created [without text](Source::without_text).
    pub fn new(source: Source) -> Self {
        assert!(source.text().is_some(), "cannot edit `{}`: its text is not at hand", source.name());
        Self::over(Woven::from_map(&ProvenanceMap::identity(source)), Limits::new())
    }

    /// Creates a buffer from another tool's output and its map. Lookups then lead through that map to the
    /// author's files.
    ///
    /// # Errors
    ///
    /// If the map does not contain the text of its output, or [does not match](ProvenanceMap::verify) its
    /// texts.
    pub fn from_map(map: &ProvenanceMap) -> Result<Self, MapError> {
        check_editable(map)?;
        let woven = Woven::from_map(map);
        Ok(Self::over(Woven { scopes: ScopeState::incoming(map, &woven), ..woven }, Limits::new()))
    }

    /// Sets the size and work limits that each commit must stay within.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Returns the queue of edits. The edits that you add to it are recorded under the name `pass`.
    #[inline]
    pub fn edit(&mut self, pass: &str) -> &mut Edits {
        self.pending.set_pass(pass);
        &mut self.pending
    }

    /// Applies the edits queued since the last commit.
    ///
    /// # Errors
    ///
    /// If the edits [clash](crate::EditErrorKind) or exceed a [limit](Limits). All of them are then
    /// discarded, and the text stays unchanged.
    pub fn commit(&mut self) -> Result<(), EditError> {
        let outcome = self.try_commit();
        if outcome.is_err() {
            self.discard_edits();
        }
        outcome
    }

    /// Like [`commit`](Self::commit), but keeps the edits if it fails. You can then
    /// [withdraw](Edits::withdraw) one of the edits that the error [lists](EditError::edits), and try again.
    ///
    /// # Errors
    ///
    /// The same as for `commit`.
    pub fn try_commit(&mut self) -> Result<(), EditError> {
        self.weave().map_err(|refused| refused.first_error(self))?;
        self.discard_edits();
        Ok(())
    }

    fn advance_or_refuse(&mut self) -> Result<Self, Refused> {
        let woven = self.woven.clone();
        self.weave()?;
        let none = Edits::new(self.woven.len(), default_preamble(&self.woven));
        Ok(Self { pending: std::mem::replace(&mut self.pending, none), ..Self::over(woven, self.limits) })
    }

    fn weave(&mut self) -> Result<(), Refused> {
        self.pending.add_holes();
        if self.pending.adopting.is_empty() {
            return self.weave_spelled_out().map_err(|faults| Refused { faults, expanded: None });
        }
        let (mut expanded, faults) = adopt::expand(self);
        if let Err(faults) = Faults::check(faults).and_then(|()| expanded.weave_spelled_out()) {
            return Err(Refused { faults, expanded: Some(expanded.into()) });
        }
        (self.woven, self.map) = (Woven { unflagged: None, ..expanded.woven }, OnceLock::new());
        Ok(())
    }

    fn weave_spelled_out(&mut self) -> Result<(), Faults> {
        if !self.pending.is_empty() {
            let outcome = commit::commit(&self.woven, &self.pending, self.limits)?;
            let scopes = ScopeState::after_commit(&self.woven, &self.pending, self.limits)?;
            let doubts =
                outcome.doubts.iter().map(|doubt| doubt.warn(self)).chain(ScopeState::overruled(self));
            let warnings: Vec<_> = self.pending.arena.included_warnings().cloned().chain(doubts).collect();
            if !warnings.is_empty() {
                self.woven.warnings = [&self.woven.warnings[..], &warnings].concat().into();
            }
            self.woven.scopes = scopes;
            let directives =
                self.pending.directives().map(|it| self.woven.hull(&mut self.woven.rope.cursor(), it));
            let directives = directives.filter_map(|hull| hull.span()).collect();
            outcome.apply_to(&mut self.woven);
            self.woven.add_includes(directives, self.pending.arena.included_texts());
            self.map.take();
        }
        Ok(())
    }

    /// The warnings of all commits so far, oldest first.
    ///
    /// A commit warns when it ignores declared [scopes](crate::scopes), because the text came with a map that
    /// has its own. It also warns when two edits with the same [key](crate::Edit::key) have texts that differ
    /// only in white space, if that white space changes the words. Only the first text is written:
    ///
    /// ```
    /// use reweave::{Source, TrackedBuffer};
    ///
    /// let mut buffer = TrackedBuffer::new(Source::new("in", "x"));
    /// buffer.edit("one").prepend("use ab;").key("ab");
    /// buffer.edit("two").prepend("use a b;").key("ab");
    /// buffer.commit()?;
    /// assert_eq!((buffer.text(), buffer.warnings().len()), ("use ab;x", 1));
    /// # Ok::<(), reweave::EditError>(())
    /// ```
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.woven.warnings
    }

    /// Discards the edits queued since the last commit.
    pub fn discard_edits(&mut self) {
        self.pending.reset(self.woven.len(), default_preamble(&self.woven));
    }

    /// Replaces the text with the result of an external tool that produces its own map, such as a minifier.
    ///
    /// One of the sources of `step` must be this buffer's [text](Self::output). Edits that are not yet
    /// committed are discarded.
    ///
    /// # Errors
    ///
    /// If `step` was made from a different text, does not contain the text of its output, or does not match
    /// its texts. The buffer then stays unchanged.
    pub fn apply_map(&mut self, step: &ProvenanceMap) -> Result<(), MapError> {
        let composed = self.woven.to_map(self.woven.marks.iter().cloned())?.compose(step)?;
        check_editable(&composed)?;
        let (keys, warnings) = (Keys::after_step(&self.woven, step), self.woven.warnings.clone());
        let mut woven = Woven { keys, warnings, ..Woven::from_map(&composed) };
        woven.scopes = ScopeState::after_step(&self.woven, step, &woven)?;
        *self = Self::over(woven, self.limits);
        Ok(())
    }

    /// The current text, without the edits that are still queued.
    pub fn text(&self) -> &str {
        self.output().text().unwrap_or_default()
    }

    /// The current text as a [`Source`]. It shares the buffer's bytes, and can convert offsets to lines and
    /// columns.
    pub fn output(&self) -> &Source {
        self.woven.flat()
    }

    /// The length of the current text in bytes.
    pub fn len(&self) -> TextSize {
        self.woven.len().into()
    }

    /// Whether the current text is empty.
    pub fn is_empty(&self) -> bool {
        self.woven.len() == 0
    }

    /// The map between the current text and the original sources. It is built on first use after each commit.
    pub fn map(&self) -> &ProvenanceMap {
        let lay_out = || self.woven.to_map(self.woven.marks.iter().cloned());
        self.map.get_or_init(|| {
            self.woven.scopes.attach_to(lay_out().expect("the pieces of a rope make a valid map"))
        })
    }

    pub(crate) fn over(woven: Woven, limits: Limits) -> Self {
        Self {
            pending: Edits::new(woven.len(), default_preamble(&woven)),
            woven,
            limits,
            map: OnceLock::new(),
        }
    }
}

/// The faults for which a commit was refused.
struct Refused {
    faults: Faults,
    /// If some edits adopt, the buffer in which they are spelled out. The faults are about its edits.
    expanded: Option<Box<TrackedBuffer>>,
}

impl Refused {
    fn checked<'a>(&'a self, buffer: &'a TrackedBuffer) -> &'a TrackedBuffer {
        self.expanded.as_deref().unwrap_or(buffer)
    }

    fn first_error(&self, buffer: &TrackedBuffer) -> EditError {
        self.faults.first().explain(self.checked(buffer))
    }
}

fn default_preamble(woven: &Woven) -> Preamble {
    Preamble::start_of(if woven.starts_with_bom() { "\u{feff}" } else { "" })
}

fn check_editable(map: &ProvenanceMap) -> Result<(), MapError> {
    map.output().require_text()?;
    map.verify()
}

/// As [`TrackedBuffer::new`], so it panics on a source without text.
impl From<Source> for TrackedBuffer {
    fn from(source: Source) -> Self {
        Self::new(source)
    }
}

impl fmt::Debug for TrackedBuffer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.map().fmt(f)
    }
}
