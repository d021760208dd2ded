//! The further outputs of a run. Each branches off in one phase, and is finished after the main one.

use std::collections::VecDeque;
use std::sync::Arc;

use super::run::Stage;
use crate::{Diagnostic, PhaseTrace, TrackedBuffer};

/// A further output, and the stages that it goes through after it has branched off.
pub(super) struct Declared<E: ?Sized> {
    pub(super) name: Arc<str>,
    pub(super) stages: Vec<Box<dyn Stage<E>>>,
}

pub(super) struct Branch {
    pub(super) name: Arc<str>,
    pub(super) phase: Arc<str>,
    /// With the edits of that phase still pending.
    pub(super) buffer: TrackedBuffer,
    /// The phases before that one.
    pub(super) trace: Option<Vec<PhaseTrace>>,
}

pub(super) struct Branches {
    /// The declared outputs, and the phase in which each has branched off.
    declared: Vec<(Arc<str>, Option<Arc<str>>)>,
    /// Those that the current phase has asked for.
    new: Vec<(Arc<str>, TrackedBuffer)>,
    pub(super) waiting: VecDeque<Branch>,
}

impl Branches {
    pub(super) fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let declared = names.map(|name| (name.into(), None)).collect();
        Self { declared, new: Vec::new(), waiting: VecDeque::new() }
    }

    /// A name that cannot be used gets an error the first time, and a buffer that is thrown away.
    pub(super) fn get(
        &mut self,
        name: &str,
        trunk: &TrackedBuffer,
    ) -> (&mut TrackedBuffer, Option<Diagnostic>) {
        if let Some(known) = self.new.iter().position(|(known, _)| **known == *name) {
            return (&mut self.new[known].1, None);
        }
        let misuse = match self.declared.iter().find(|(known, _)| **known == *name) {
            Some((_, None)) => None,
            Some((_, Some(phase))) => Some(
                Diagnostic::error(format!(
                    "the output `{name}` has already branched off, in phase `{phase}`"
                ))
                .with_help("edit it in that phase, or in the pipeline that it was declared with"),
            ),
            None => Some(
                Diagnostic::error(format!("the pipeline has no output `{name}`"))
                    .with_help("declare it with `Pipeline::output`"),
            ),
        };
        let branch = TrackedBuffer::over(trunk.woven.clone(), trunk.limits);
        (&mut self.new.push_mut((name.into(), branch)).1, misuse)
    }

    pub(super) fn end_phase(&mut self, phase: &Arc<str>, trace: &Option<Vec<PhaseTrace>>) {
        for (name, buffer) in self.new.drain(..) {
            if let Some((_, since @ None)) = self.declared.iter_mut().find(|(known, _)| *known == name) {
                *since = Some(phase.clone());
                self.waiting.push_back(Branch { name, phase: phase.clone(), buffer, trace: trace.clone() });
            }
        }
    }
}
