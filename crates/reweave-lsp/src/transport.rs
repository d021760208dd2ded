//! Messages on byte streams.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::Sender;

use lsp_server::Message;

/// The longest message, and so the longest text, that the proxy takes.
pub(crate) const MAX_LEN: u64 = 256 << 20;

pub(crate) enum Event {
    Editor(Message),
    EditorGone(Option<io::Error>),
    Server(Message),
    ServerGone(Option<io::Error>),
}

/// Turns a stream into events, until it ends. A message that cannot be read is logged and passed over.
pub(crate) fn listen(
    input: impl Read,
    events: &Sender<Event>,
    message: fn(Message) -> Event,
    gone: fn(Option<io::Error>) -> Event,
) {
    let mut input = BufReader::new(input);
    let error = loop {
        match read_frame(&mut input).map(|frame| frame.as_deref().map(parse)) {
            Ok(Some(Ok(parsed))) => drop(events.send(message(parsed))),
            Ok(Some(Err(error))) => eprintln!("reweave: passing over a malformed message: {error}"),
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

/// Losing a change would put the two sides' texts out of step, so what is not Unicode is replaced.
fn parse(body: &[u8]) -> serde_json::Result<Message> {
    serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))))
}

fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (len, replacement) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => (12, None),
            Some(0xD800..0xE000) => (6, Some("\u{FFFD}")),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..len]));
        rest = &rest[len..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lone_surrogates_are_replaced() {
        let mended = without_lone_surrogates(r"\ud83d\ude00 \ud83d \ude00 \\ud83d \n");
        assert_eq!(mended, "\\ud83d\\ude00 \u{FFFD} \u{FFFD} \\\\ud83d \\n");
    }

    #[test]
    fn frames_survive_noise_and_bound_their_length() {
        let mut input =
            &b"starting up\n\ncontent-length: 2\r\nContent-Type: x\r\n\r\n{}Content-Length: 9\r\n\r\n{"[..];
        assert_eq!(read_frame(&mut input).unwrap().unwrap(), b"{}");
        assert!(read_frame(&mut input).unwrap().is_none());
        assert!(read_frame(&mut &b"Content-Length: 99999999999999\r\n\r\n"[..]).is_err());
    }
}
