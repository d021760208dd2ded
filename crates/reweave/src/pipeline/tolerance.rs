//! Tells the faults that a [tolerant](FrontEnd::is_tolerant) parser finds in the author's text from those
//! that a pass has added.

use std::any::TypeId;

use reweave_map::{Digest, Source};
use rustc_hash::FxHashMap;

use super::run::Running;
use crate::span::Span;
use crate::{Diagnostic, FrontEnd, Label, SyntaxError};

/// What could not be read in each source. The starts and the ends both rise.
#[derive(Default)]
struct KnownFaults(FxHashMap<Option<Digest>, Vec<Span>>);

impl<E: ?Sized> Running<'_, E> {
    /// Takes out of `errors` those that the author's text has too.
    pub(super) fn tolerate<F: FrontEnd<Env = E>>(&mut self, front_end: &F, errors: &mut Vec<SyntaxError>) {
        if !front_end.is_tolerant() || errors.is_empty() || errors.iter().any(|error| error.is_about_size) {
            return;
        }
        let slot = self.shared.state.entry(TypeId::of::<KnownFaults>());
        let slot = slot.or_insert_with(|| Box::new(KnownFaults::default()));
        let KnownFaults(known) = slot.downcast_mut().expect("state is filed under its own type");
        let label = |error: &SyntaxError| Label::in_output(self.buffer.map(), error.range);
        if self.last_change.is_some() {
            return errors.retain(|error| {
                let (label, env) = (label(error), self.env);
                let (source, new) = (label.source(), Span::from(label.range()));
                let old = known.entry(source.digest()).or_insert_with(|| faults_of(source, front_end, env));
                let next = old.get(old.partition_point(|old| old.end < new.start));
                next.is_none_or(|old| old.start > new.end)
            });
        }
        if known.is_empty() {
            self.shared.diagnostics.push(warning(errors).with_label(label(&errors[0])));
        }
        for label in errors.drain(..).map(|error| label(&error)) {
            known.entry(label.source().digest()).or_default().push(label.range().into());
        }
        known.values_mut().for_each(|faults| *faults = Span::widest(faults.drain(..)));
    }
}

/// For a source that was read by another parser, or in another run as an included file is.
fn faults_of<F: FrontEnd>(source: &Source, front_end: &F, env: &F::Env) -> Vec<Span> {
    let mut errors = Vec::new();
    front_end.check(source.text().unwrap_or_default(), env, &mut errors);
    Span::widest(errors.iter().map(|error| error.range.into()))
}

fn warning(errors: &[SyntaxError]) -> Diagnostic {
    let others = match errors.len() - 1 {
        0 => String::new(),
        1 => ", nor 1 later place".to_owned(),
        count => format!(", nor {count} later places"),
    };
    Diagnostic::warning(format!("the parser cannot read this{others}: {}", errors[0].message))
        .with_note("passes may miss what stands there")
}
