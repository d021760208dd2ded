//! Lets a debugger show the author's stack frames and variables.
//!
//! A pass [declares](Edits::declare_scope) which ranges are functions and blocks, and which variables they
//! have. reweave works out the rest from the edits of all phases. If a variable is [renamed](Edits::rename),
//! the debugger reads its value from the new name. If a function's body is quoted outside the function, that
//! counts as an inlined call.
//!
//! ```
//! use reweave::scopes::Scope;
//! use reweave::{Source, TrackedBuffer, template};
//!
//! let mut buffer = TrackedBuffer::new(Source::new("app.src", "fn area(r) = r * r; print(area(2))"));
//! let edits = buffer.edit("inline");
//! edits.declare_scope(0..19, Scope::function("area").variable("r"));
//! for r in [8..9, 13..14, 17..18] {
//!     edits.rename(r, "r1");
//! }
//! edits.replace(26..33, template!["let ", 8..9, " = ", 31..32, " in ", 13..18]);
//! edits.delete(0..20);
//! buffer.commit()?;
//! assert_eq!(buffer.text(), "print(let r1 = 2 in r1 * r1)");
//!
//! let frames = buffer.map().frames(23.into()); // At the `*`.
//! assert_eq!(frames[0].name(), Some("area"));
//! assert_eq!(frames[0].variables().next().unwrap().expression(), Some("r1"));
//! assert_eq!(frames[1].location().unwrap().position(), 26.into());
//! # Ok::<(), reweave::EditError>(())
//! ```

mod state;

use std::sync::Arc;

use reweave_map::__private::Declaration;
use reweave_map::TextSize;
pub use reweave_map::scopes::{
    Binding, Frame, FrameType, GeneratedRange, Location, OriginalScope, Scopes, ScopesError, Variable,
};

pub(crate) use self::state::{NewDeclaration, ScopeState};
use crate::{Edits, Ranged};

impl Edits {
    /// Declares that `range` is a scope. For a function, pass the whole definition, not just its body.
    ///
    /// The scope stays in the map even if its text is deleted. Declaring the same scope twice has no further
    /// effect. The declaration is ignored if the range is synthetic, or if it overlaps another scope without
    /// nesting.
    pub fn declare_scope<M>(&mut self, range: impl Ranged<M>, Scope { original, is_outlined }: Scope) {
        let frame_type = match (is_outlined, original.is_stack_frame()) {
            (true, _) => FrameType::Hidden,
            (false, true) => FrameType::Original,
            (false, false) => FrameType::None,
        };
        self.declare(&range, Declaration::Scope(original, frame_type));
    }

    /// Tells debuggers how to get the value of the author's `variable` within `range`: by evaluating
    /// `expression`. `None` means that the value is unavailable. You do not need this for a variable that was
    /// only renamed.
    ///
    /// Write the expression in the output's language, but with the author's variable names. Any renames are
    /// applied to it for you.
    pub fn bind<'a, M>(
        &mut self,
        range: impl Ranged<M>,
        variable: &str,
        expression: impl Into<Option<&'a str>>,
    ) {
        self.declare(&range, Declaration::Binding(variable.into(), expression.into().map(Arc::from)));
    }

    /// Declares that the edit of `call` inlines a function, and gives the expression that replaces each
    /// parameter.
    ///
    /// You need this only if you substitute arguments for parameters, or inline a function into itself. Write
    /// the expressions as for [`bind`](Self::bind). They are evaluated in the caller's scope.
    pub fn declare_call<'a, M>(
        &mut self,
        call: impl Ranged<M>,
        arguments: impl IntoIterator<Item = (&'a str, Option<&'a str>)>,
    ) {
        let arguments =
            arguments.into_iter().map(|(parameter, value)| (parameter.into(), value.map(Arc::from)));
        self.declare(&call, Declaration::Call(arguments.collect()));
    }

    fn declare<M>(&mut self, range: &impl Ranged<M>, declaration: Declaration) {
        self.declarations.push(NewDeclaration {
            range: range.byte_range().into(),
            pass: self.pass,
            declaration,
        });
    }
}

/// A function, class, block or module, for [`Edits::declare_scope`].
#[derive(Clone, Debug)]
#[must_use]
pub struct Scope {
    /// Its place is filled in by the commit.
    original: OriginalScope,
    is_outlined: bool,
}

impl Scope {
    /// Creates a scope that is not a function. `kind` is the label that a debugger shows, such as `Module` or
    /// `Block`.
    pub fn new(kind: &str) -> Self {
        let nowhere = TextSize::new(0)..TextSize::new(0);
        Self { original: OriginalScope::new(0, nowhere).with_kind(kind), is_outlined: false }
    }

    /// Creates the scope of a function. `name` is what stack traces show.
    pub fn function(name: &str) -> Self {
        Self::new("Function").named(name).stack_frame()
    }

    /// Gives the scope a name.
    pub fn named(self, name: &str) -> Self {
        Self { original: self.original.with_name(name), ..self }
    }

    /// Gives the scope its own frame in stack traces. Use it for an anonymous function, or a Python class
    /// body.
    pub fn stack_frame(self) -> Self {
        Self { original: self.original.with_stack_frame(true), ..self }
    }

    /// Declares that a pass turns this scope into a function, which the author did not write. Stack traces
    /// then hide the call to it.
    pub fn outlined(self) -> Self {
        Self { is_outlined: true, ..self }
    }

    /// Adds a variable. Use the name that the author wrote.
    pub fn variable(self, name: &str) -> Self {
        self.variables([name])
    }

    /// Adds variables.
    pub fn variables(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let names = names.into_iter().map(|name| Arc::<str>::from(name.as_ref()));
        Self { original: self.original.with_variables(names), ..self }
    }
}
