//! Postpones the evaluation of annotations. It is off unless the options switch it on.
//!
//! ```text
//! "doc"          "doc"
//! x: T      →    from __future__ import annotations
//!                x: T
//! ```

use reweave::{Context, Pass, template};

use crate::header::Header;
use crate::{By, Options, Tree};

pub(super) struct FutureAnnotations;

impl Pass<By> for FutureAnnotations {
    fn name(&self) -> &str {
        "future-annotations"
    }

    fn is_enabled(&self, options: &Options) -> bool {
        options.enables(self.name())
    }

    fn run(&self, tree: &Tree, cx: &mut Context<By>) {
        let header = Header::of(&tree.module());
        if !header.imports_feature("annotations") {
            let place = header.after_docstring();
            let import = template![place.lead(tree), "from __future__ import annotations", tree.newline()];
            cx.prepend_at(place.offset, import);
        }
    }
}
