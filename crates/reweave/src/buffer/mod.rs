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

/// A rope whose pieces carry their origin and share the source's bytes.
///
/// Passes issue [edits](Edits) against the text as it stands, and [`commit`](Self::commit) applies
/// them all at once and starts the next phase. After any number of phases the buffer *is* the map of
/// them all.
///
/// A commit costs by its edits (and the marks that it carries along), not by the size of the text. The
/// text is made contiguous only when asked for. A clone is O(1), plus any edits not yet committed.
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
#[derive(Clone)]
pub struct TrackedBuffer {
    pub(crate) woven: Woven,
    pub(crate) pending: Edits,
    pub(crate) limits: Limits,
    map: OnceLock<ProvenanceMap>,
}

impl TrackedBuffer {
    /// Starts from a source that nothing has touched.
    ///
    /// # Panics
    ///
    /// If the source was made [without text](Source::without_text).
    pub fn new(source: Source) -> Self {
        assert!(source.text().is_some(), "cannot edit `{}`: its text is not at hand", source.name());
        Self::over(Woven::from_map(&ProvenanceMap::identity(source)), Limits::new())
    }

    /// Starts from the output of an earlier tool, whose map leads back to the author's files.
    ///
    /// # Errors
    ///
    /// If the map lacks its output's text, or [contradicts](ProvenanceMap::verify) its texts.
    pub fn from_map(map: &ProvenanceMap) -> Result<Self, MapError> {
        check_editable(map)?;
        let woven = Woven::from_map(map);
        Ok(Self::over(Woven { scopes: ScopeState::incoming(map, &woven), ..woven }, Limits::new()))
    }

    /// Sets the bounds on each commit.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The edits of this phase, to add those of `pass`.
    #[inline]
    pub fn edit(&mut self, pass: &str) -> &mut Edits {
        self.pending.set_pass(pass);
        &mut self.pending
    }

    /// Applies the edits issued since the last commit.
    ///
    /// # Errors
    ///
    /// If they have no single meaning, or pass a [limit](Limits). They are then all discarded, and the
    /// buffer is as it was.
    pub fn commit(&mut self) -> Result<(), EditError> {
        let outcome = self.try_commit();
        if outcome.is_err() {
            self.discard_edits();
        }
        outcome
    }

    /// Like [`commit`](Self::commit), but a refusal keeps the edits, so that you can
    /// [withdraw](Edits::withdraw) one that the error [names](EditError::edits) and try again.
    ///
    /// # Errors
    ///
    /// As for `commit`.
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
            outcome.apply_to(&mut self.woven);
            self.woven.inherit_includes(self.pending.arena.included_texts());
            self.map.take();
        }
        Ok(())
    }

    /// What the commits so far have warned of, oldest first.
    ///
    /// A commit warns if it leaves out declared [scopes](crate::scopes), because the text came with a map that has
    /// its own. It also warns about two texts of one [key](crate::Edit::key). They count as equal if they differ
    /// only in white space, but that can change the words:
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

    /// Forgets the edits issued since the last commit.
    pub fn discard_edits(&mut self) {
        self.pending.reset(self.woven.len(), default_preamble(&self.woven));
    }

    /// Takes the result of a step that brings its own map, such as a minifier. One source of `step`
    /// must be this buffer's [text](Self::output). Edits not yet committed are discarded.
    ///
    /// # Errors
    ///
    /// If `step` was made from another text, lacks its output's text, or contradicts its texts. The
    /// buffer is then as it was.
    pub fn apply_map(&mut self, step: &ProvenanceMap) -> Result<(), MapError> {
        let composed = self.woven.to_map(self.woven.marks.iter().cloned())?.compose(step)?;
        check_editable(&composed)?;
        let (keys, warnings) = (Keys::after_step(&self.woven, step), self.woven.warnings.clone());
        let mut woven = Woven { keys, warnings, ..Woven::from_map(&composed) };
        woven.scopes = ScopeState::after_step(&self.woven, step, &woven)?;
        *self = Self::over(woven, self.limits);
        Ok(())
    }

    /// The committed text.
    pub fn text(&self) -> &str {
        self.output().text().unwrap_or_default()
    }

    /// The committed text as a [`Source`], which shares its bytes and can index its lines.
    pub fn output(&self) -> &Source {
        self.woven.flat()
    }

    /// The length of the committed text.
    pub fn len(&self) -> TextSize {
        self.woven.len().into()
    }

    /// Whether the committed text has no bytes.
    pub fn is_empty(&self) -> bool {
        self.woven.len() == 0
    }

    /// The map from the committed text to the sources: the rope's pieces, laid out flat for lookups.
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
