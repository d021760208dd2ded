//! Messages on byte streams.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::Sender;

use lsp_server::Message;
use serde_json::Value;

use crate::message::{self, Malformed};

/// The longest message, and so the longest text, that the proxy takes.
pub(crate) const MAX_LEN: u64 = 256 << 20;

pub(crate) enum Event {
    Editor(Result<Message, Malformed>),
    EditorGone(Option<io::Error>),
    Server(Result<Message, Malformed>),
    ServerGone(Option<io::Error>),
}

/// Turns a stream into events, until it ends.
pub(crate) fn listen(
    input: impl Read,
    events: &Sender<Event>,
    received: fn(Result<Message, Malformed>) -> Event,
    gone: fn(Option<io::Error>) -> Event,
) {
    let mut input = BufReader::new(input);
    let error = loop {
        match read_frame(&mut input) {
            Ok(Some(body)) => drop(events.send(received(message::read(&body)))),
            Ok(None) => break None,
            Err(error) => break Some(error),
        }
    };
    events.send(gone(error)).ok();
}

pub(crate) fn frame(message: &Message) -> Vec<u8> {
    let mut bytes = Vec::new();
    message.write(&mut bytes).expect("JSON can be written to memory");
    bytes
}

/// For what a `Message` cannot hold: an answer whose id is null.
pub(crate) fn frame_json(message: &Value) -> Vec<u8> {
    let body = message.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len()).into_bytes()
}

/// Unlike `Message::read`, this bounds the length, and passes over what a wrapper script prints.
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut announced = None;
    let len = loop {
        let mut line = Vec::new();
        if input.take(4096).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        match (line.strip_prefix("content-length:"), announced) {
            (Some(len), _) => announced = Some(len.trim().parse().unwrap_or(u64::MAX)),
            (None, Some(len)) if line.is_empty() => break len,
            _ => {}
        }
    };
    if len > MAX_LEN {
        return Err(io::Error::other(format!("a message's Content-Length is not a number up to {MAX_LEN}")));
    }
    let mut body = Vec::new();
    Ok((input.take(len).read_to_end(&mut body)? as u64 == len).then_some(body))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frames_survive_noise_and_bound_their_length() {
        let mut input =
            &b"starting up\n\ncontent-length: 2\r\nContent-Type: x\r\n\r\n{}Content-Length: 9\r\n\r\n{"[..];
        assert_eq!(read_frame(&mut input).unwrap().unwrap(), b"{}");
        assert!(read_frame(&mut input).unwrap().is_none());
        assert!(read_frame(&mut &b"Content-Length: 99999999999999\r\n\r\n"[..]).is_err());
    }
}
