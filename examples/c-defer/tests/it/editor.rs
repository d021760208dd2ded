//! `dc lsp`, with clangd behind it.

use std::process::Stdio;

use test_support::tool;

use crate::Project;
use crate::client::{Client, capabilities};

const HEADER: &str = "\
void release(int handle);

static int measure(int handle) {
    defer release(handle);
    unless (handle) return 0;
    return handle * 2;
}
";

const MAIN: &str = "\
#include \"lib/size.dh\"

int main(void) {
    defer release(1);
    unless (measure(1)) return 1;
    return 0;
}
";

#[test]
#[ignore = "needs clangd"]
fn clangd_finds_and_renames_across_a_header() {
    let project = Project::new(&[("main.dc", MAIN), ("lib/size.dh", HEADER)]);
    let mut lsp = project.command("dc lsp --");
    lsp.arg(tool("clangd")).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut server = lsp.spawn().unwrap();
    let mut editor =
        Client::new(project.0.path(), server.stdout.take().unwrap(), server.stdin.take().unwrap());
    editor.initialize(capabilities("utf-16"));
    editor.open("main.dc");
    editor.expect_diagnostics("main.dc", &[]);

    let found = editor.locations("definition", "main.dc", "mea^sure");
    assert_eq!(found, ["lib/size.dh:3 static int «measure»(int handle) {"]);

    // The C has four calls of `release` for the author's two.
    for (cursor, old) in [("rel^ease", "release"), ("mea^sure", "measure")] {
        let renamed = [("lib/size.dh", HEADER), ("main.dc", MAIN)];
        let renamed = renamed.map(|(name, text)| (name.to_owned(), text.replace(old, "other")));
        assert_eq!(editor.rename("main.dc", cursor, "other"), renamed.into());
    }

    // An unsaved edit of the header reaches the file that includes it.
    editor.open("lib/size.dh");
    editor.edit("lib/size.dh", "* 2", "* factor");
    editor.expect_diagnostics("lib/size.dh", &["6 return handle * «factor»;"]);
    editor.shut_down();
    assert!(server.wait().unwrap().success());
}
