//! One keystroke in an editor, from the proxy's input until its server has the new text.
//!
//! The server does nothing but read. The file has none of the new syntax, which makes transpiling as
//! cheap, and so the proxy's share as large, as it can be.

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::thread;

use reweave::{Output, Source};
use reweave_by::{Options, Reader, transpile};
use reweave_lsp::{Proxy, Server};
use serde_json::{Value, json};

use crate::corpus::Corpus;
use crate::harness::{Bench, Contender};

const TITLE: &str = "A keystroke in 5,000 lines";
const URI: &str = "file:///nowhere/decimal.by";

pub(crate) fn run(bench: &mut Bench, corpus: &Corpus) -> io::Result<()> {
    if !bench.wants(TITLE) {
        return Ok(());
    }
    let text = five_thousand_lines(corpus);
    let for_editors = Options::new().with_reader(Reader::Ty).keep_going(true);
    let transpiled = |text: &str, options: &Options| {
        transpile(Source::new("decimal.by", text), options).expect("the library is Python")
    };
    let expected = transpiled(&format!("#{text}"), &for_editors);

    let proxy = Proxy::new("by", "py", move |source| transpile(source, &for_editors).map(Output::from));
    let (mut ends, proxy) = Ends::around(proxy)?;
    ends.open(&text)?;
    let sent: Value = serde_json::from_slice(&ends.type_at_start()?)?;
    assert!(sent["params"]["contentChanges"][0]["text"] == expected.text(), "the server got another text");

    let keystroke = || drop(ends.type_at_start().expect("the proxy runs"));
    let plain = || _ = std::hint::black_box(transpiled(&text, &Options::new()).map());
    bench.compare(
        TITLE,
        vec![Contender::new("reweave lsp", keystroke), Contender::new("one transpile", plain)],
    );
    drop(ends.editor);
    proxy.join().expect("the proxy does not panic")
}

/// The start of a long module, up to the first method after that many lines.
fn five_thousand_lines(corpus: &Corpus) -> String {
    let (_, text) =
        corpus.files.iter().find(|(path, _)| path.ends_with("_pydecimal.py")).expect("a standard module");
    let start: usize = text.split_inclusive('\n').take(5000).map(str::len).sum();
    text[..=start + text[start..].find("\n    def ").expect("it goes on")].to_owned()
}

/// The editor's and the server's ends of the proxy's pipes.
struct Ends {
    editor: PipeWriter,
    server_input: BufReader<PipeReader>,
    server_output: PipeWriter,
    editor_input: BufReader<PipeReader>,
}

impl Ends {
    fn around(proxy: Proxy) -> io::Result<(Self, thread::JoinHandle<io::Result<()>>)> {
        let ((input, editor), (editor_input, output)) = (io::pipe()?, io::pipe()?);
        let ((server_input, to_server), (from_server, server_output)) = (io::pipe()?, io::pipe()?);
        let proxy =
            thread::spawn(move || proxy.serve(input, output, Server::connect(from_server, to_server)));
        let [server_input, editor_input] = [server_input, editor_input].map(BufReader::new);
        Ok((Self { editor, server_input, server_output, editor_input }, proxy))
    }

    fn open(&mut self, text: &str) -> io::Result<()> {
        write(
            &mut self.editor,
            &json!({ "id": 1, "method": "initialize", "params": { "capabilities": {} } }),
        )?;
        let request: Value = serde_json::from_slice(&read(&mut self.server_input)?)?;
        write(&mut self.server_output, &json!({ "id": request["id"], "result": { "capabilities": {} } }))?;
        read(&mut self.editor_input)?;
        let params = json!({ "textDocument": { "uri": URI, "version": 1, "text": text } });
        write(&mut self.editor, &json!({ "method": "textDocument/didOpen", "params": params }))
    }

    /// Returns the change that the server gets.
    fn type_at_start(&mut self) -> io::Result<Vec<u8>> {
        let start = json!({ "line": 0, "character": 0 });
        let change = json!({ "range": { "start": start, "end": start }, "text": "#" });
        let params = json!({ "textDocument": { "uri": URI }, "contentChanges": [change] });
        write(&mut self.editor, &json!({ "method": "textDocument/didChange", "params": params }))?;
        loop {
            let message = read(&mut self.server_input)?;
            if String::from_utf8_lossy(&message[..message.len().min(64)]).contains("textDocument/didChange") {
                return Ok(message);
            }
        }
    }
}

fn write(pipe: &mut PipeWriter, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    pipe.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
}

fn read(pipe: &mut BufReader<PipeReader>) -> io::Result<Vec<u8>> {
    let mut head = String::new();
    pipe.read_line(&mut head)?;
    pipe.read_line(&mut head)?;
    let mut body =
        vec![0; head.trim_start_matches("Content-Length:").trim().parse().map_err(io::Error::other)?];
    pipe.read_exact(&mut body).map(|()| body)
}
