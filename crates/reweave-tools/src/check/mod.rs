//! What `reweave check` needs: the project, its copy as Python, and the checker that runs there.

mod checker;
mod project;
mod shadow;

pub(crate) use self::checker::Checker;
pub(crate) use self::project::Project;
pub(crate) use self::shadow::ShadowTree;
