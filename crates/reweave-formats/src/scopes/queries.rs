//! The debugger's questions, asked of a whole map.

use super::{Frame, Location, Variable};
use crate::{Position, SourceMap};

impl SourceMap {
    /// The author's stack frames at a generated position, innermost first. The list is empty if the map has
    /// no scopes.
    ///
    /// There is one frame for each inlined call, and a last one for the function or module that really runs.
    ///
    /// ```
    /// use reweave_formats::{Position, SourceMap};
    ///
    /// let map = SourceMap::from_json(
    ///     r#"{"version": 3, "sources": ["a.js"], "names": ["twice", "n", "21"], "mappings": "AACE",
    ///         "scopes": "BFAAA,DC,CCB,ECAA,GD,IADA,FF"}"#,
    /// )?;
    /// let frames = map.frames(Position::new(0, 0));
    /// assert_eq!(frames[0].name(), Some("twice"));
    /// assert_eq!(frames[1].location().unwrap().position(), Position::new(3, 0));
    /// assert_eq!(map.variables(Position::new(0, 0))[0].expression(), Some("21"));
    /// # Ok::<(), reweave_formats::Error>(())
    /// ```
    pub fn frames(&self, generated: Position) -> Vec<Frame<'_>> {
        let origin = self.lookup(generated).map(|it| Location::new(it.source(), it.position()));
        self.scopes().map_or_else(Vec::new, |scopes| scopes.frames(generated, origin))
    }

    /// The author's variables at a generated position, innermost scope first.
    pub fn variables(&self, generated: Position) -> Vec<Variable<'_>> {
        self.frames(generated).iter().take(1).flat_map(Frame::variables).collect()
    }
}
