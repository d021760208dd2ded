use std::io::{Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use crate::transport::{self, Event};

/// How long a server may take to end by itself. Editors do not wait much longer for the proxy.
const GRACE: Duration = Duration::from_secs(1);

/// The target language's own server, behind a [`Proxy`](crate::Proxy).
pub struct Server(Kind);

enum Kind {
    Command(Box<Command>),
    Streams(Box<dyn Read + Send>, Box<dyn Write + Send>),
}

impl Server {
    /// A program that speaks the protocol on its standard input and output. The proxy starts and stops it.
    pub fn command(command: Command) -> Self {
        Self(Kind::Command(Box::new(command)))
    }

    /// A server that already runs, on another thread or behind a socket. It must see the same files.
    pub fn connect(from_server: impl Read + Send + 'static, to_server: impl Write + Send + 'static) -> Self {
        Self(Kind::Streams(Box::new(from_server), Box::new(to_server)))
    }

    /// The error is a sentence for the user.
    pub(crate) fn start(self, events: Sender<Event>) -> Result<Connection, String> {
        let mut command = match self.0 {
            Kind::Streams(input, output) => return Ok(Connection::new(input, output, events)),
            Kind::Command(command) => command,
        };
        let name = format!("the language server `{}`", command.get_program().display());
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.map_err(|error| format!("cannot start {name}: {error}"))?;
        let (input, output) = child.stdout.take().zip(child.stdin.take()).expect("both are piped");
        let mut connection = Connection::new(input, output, events);
        (connection.name, connection.child) = (name, Some(child));
        Ok(connection)
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Command(command) => write!(f, "Server({command:?})"),
            Kind::Streams(..) => f.write_str("Server(connected)"),
        }
    }
}

/// A running server. Dropping it ends the process.
pub(crate) struct Connection {
    pub(crate) name: String,
    /// A thread does the writing, so a server that stops reading cannot block the proxy.
    frames: Option<Sender<Vec<u8>>>,
    child: Option<Child>,
}

impl Connection {
    fn new(
        input: impl Read + Send + 'static,
        mut output: impl Write + Send + 'static,
        events: Sender<Event>,
    ) -> Self {
        let (frames, queue) = mpsc::channel::<Vec<u8>>();
        thread::spawn(move || transport::listen(input, &events, Event::Server, Event::ServerGone));
        thread::spawn(move || {
            queue.iter().try_for_each(|frame| output.write_all(&frame).and(output.flush()))
        });
        Self { name: "the language server".to_owned(), frames: Some(frames), child: None }
    }

    /// A failure shows at the reading end, as [`Event::ServerGone`].
    pub(crate) fn send(&self, frame: Vec<u8>) {
        if let Some(frames) = &self.frames {
            frames.send(frame).ok();
        }
    }

    /// Closes the server's input and waits for it. Returns its status if it ended by itself.
    pub(crate) fn close(&mut self) -> Option<ExitStatus> {
        self.frames = None;
        let (mut child, deadline) = (self.child.take()?, Instant::now() + GRACE);
        while Instant::now() < deadline {
            if let Ok(Some(status)) = child.try_wait() {
                return Some(status);
            }
            thread::sleep(Duration::from_millis(5));
        }
        child.kill().and_then(|()| child.wait()).ok();
        None
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.close();
    }
}
