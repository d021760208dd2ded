//! How a command's result becomes a message and an exit status.
//!
//! Any error is a fault in the input (status 1), except those made by [`usage`] and [`silently`].

use std::fmt;
use std::process::ExitCode;

use crate::terminal;

/// Shows the error, if any, and picks the status.
pub fn report(result: anyhow::Result<()>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    // The reader has all it wants, as in `reweave segments x.map | head`.
    if terminal::stdout_was_closed() {
        return ExitCode::SUCCESS;
    }
    let exit = error.downcast_ref::<Exit>();
    if !matches!(exit, Some(Exit::Silently(_))) {
        terminal::error(&error);
    }
    match exit {
        None => ExitCode::FAILURE,
        Some(Exit::Usage(_)) => ExitCode::from(2),
        Some(&Exit::Silently(status)) => ExitCode::from(status),
    }
}

/// Wrong usage that the argument parser cannot see: status 2.
pub(crate) fn usage(message: impl fmt::Display) -> anyhow::Error {
    Exit::Usage(message.to_string()).into()
}

/// Ends with this status and no further message: all has been said, or a child's status is passed on.
pub fn silently(status: u8) -> anyhow::Error {
    Exit::Silently(status).into()
}

#[derive(Debug)]
enum Exit {
    Usage(String),
    Silently(u8),
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Usage(message) => f.write_str(message),
            Self::Silently(status) => write!(f, "exit status {status}"),
        }
    }
}

impl std::error::Error for Exit {}
