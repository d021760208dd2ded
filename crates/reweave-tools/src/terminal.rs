//! Results go to standard output and messages to standard error. `println!` and `eprintln!` panic on
//! a closed pipe or a full disk; nothing here does.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use anstyle::{AnsiColor, Style};
use anyhow::Result;

use crate::diagnostics::Drawn;

static STDOUT_CLOSED: AtomicBool = AtomicBool::new(false);

/// Buffered standard output, for a command that only lists things: a closed pipe ends it.
/// End with `flush`, which is where the last error shows.
pub fn stdout() -> impl Write {
    Stdout::buffered(false)
}

/// The same for a command that has a verdict to reach or files to write. It goes on past a closed pipe.
pub fn stdout_or_nowhere() -> impl Write {
    Stdout::buffered(true)
}

/// Writes a whole result to [`stdout_or_nowhere`].
pub(crate) fn print(bytes: impl AsRef<[u8]>) -> Result<()> {
    let mut out = stdout_or_nowhere();
    out.write_all(bytes.as_ref())?;
    Ok(out.flush()?)
}

/// A name from a file, with control characters escaped so that it cannot break a line or steer a terminal.
pub(crate) fn printable(name: &str) -> String {
    let mut shown = String::with_capacity(name.len());
    name.chars().for_each(|c| {
        if c.is_control() && c != '\t' { shown.extend(c.escape_debug()) } else { shown.push(c) }
    });
    shown
}

/// Whether standard error is a terminal that wants colours.
pub(crate) fn messages_have_color() -> bool {
    wants_color(&io::stderr())
}

pub(crate) fn wants_color(stream: &impl anstream::stream::RawStream) -> bool {
    anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never
}

/// Whether a write failed because the reader went away.
pub(crate) fn stdout_was_closed() -> bool {
    STDOUT_CLOSED.load(Ordering::Relaxed)
}

/// Shows an error with its causes.
pub fn error(error: &anyhow::Error) {
    message(error_text(error));
}

/// Shows a warning.
pub fn warn(text: impl Display) {
    message(warning_text(text));
}

/// What [`error`] shows, for messages that are put in order first.
pub(crate) fn error_text(error: &anyhow::Error) -> String {
    match error.downcast_ref::<Drawn>() {
        Some(drawn) => drawn.to_string(),
        None => labelled("error", AnsiColor::Red, format_args!("{error:#}")),
    }
}

pub(crate) fn warning_text(text: impl Display) -> String {
    labelled("warning", AnsiColor::Yellow, text)
}

/// Writes a line to standard error. Colours in it reach only a terminal that wants them.
pub fn message(text: impl Display) {
    // There is nowhere left to report a failure of this write.
    let _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

fn labelled(label: &str, color: AnsiColor, text: impl Display) -> String {
    let style = Style::new().bold().fg_color(Some(color.into()));
    let lines: Vec<_> = text.to_string().split('\n').map(printable).collect();
    format!("{style}{label}{style:#}: {}", lines.join("\n"))
}

struct Stdout {
    lock: io::StdoutLock<'static>,
    outlasts_reader: bool,
}

impl Stdout {
    fn buffered(outlasts_reader: bool) -> BufWriter<Self> {
        BufWriter::with_capacity(1 << 16, Self { lock: io::stdout().lock(), outlasts_reader })
    }

    fn on_failure(&self, error: io::Error) -> io::Result<()> {
        if error.kind() == io::ErrorKind::BrokenPipe {
            if self.outlasts_reader {
                return Ok(());
            }
            STDOUT_CLOSED.store(true, Ordering::Relaxed);
        }
        Err(io::Error::new(error.kind(), format!("cannot write to standard output: {error}")))
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock.write(bytes).or_else(|error| self.on_failure(error).map(|()| bytes.len()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lock.flush().or_else(|error| self.on_failure(error))
    }
}
