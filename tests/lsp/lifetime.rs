//! However it ends, the user is told and nothing is left behind.

use super::client::capabilities;
use super::{Backend, Editor};
use crate::harness::Sandbox;

fn message_shown(editor: &mut Editor) -> String {
    let message =
        editor.take(|message| message["method"] == "window/showMessage" && message["params"]["type"] == 1);
    message["params"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn without_its_server_it_still_reports_syntax_errors() {
    let mut editor = Editor::start(Backend::Other(&["./no such server"]), "\n", capabilities("utf-16"));
    assert!(message_shown(&mut editor).starts_with("cannot start the language server `./no such server`"));
    editor.create("bad.by", "x = ('😀', a?.b)\ndef f(a=[a]): ...\n");
    let shown = editor.expect_diagnostics("bad.by", &["2 def f(a=[«a»]): ..."]);
    assert_eq!(shown[0]["code"], "mutable-defaults");
    editor.shut_down();
    assert_eq!(editor.end().code(), Some(0));

    Sandbox::new().run(&["lsp", "--", "./none"]).failure(1, &["cannot start the language server `./none`"]);
}

#[cfg(unix)]
#[test]
fn a_server_that_ends_at_once_is_reported_with_its_status() {
    let mut editor = Editor::start(Backend::Other(&["sh", "-c", "exit 3"]), "\n", capabilities("utf-16"));
    assert_eq!(message_shown(&mut editor), "the language server `sh` stopped (exit status: 3)");
}

#[cfg(unix)]
fn signal(name: &str, process: &str) -> bool {
    let script = format!("kill -{name} {process} 2> /dev/null");
    std::process::Command::new("sh").args(["-c", &script]).status().unwrap().success()
}

#[cfg(unix)]
#[test]
fn a_signal_removes_the_shadow_and_a_deaf_server() {
    const DEAF: &str = r#"echo $$ > pid; head -c 1 > /dev/null
        printf 'Content-Length: 20\r\n\r\n{"id":1,"result":{}}'; exec sleep 600"#;
    let mut editor = Editor::start(Backend::Other(&["sh", "-c", DEAF]), "\n", capabilities("utf-16"));
    assert_eq!(editor.shadows(), 1);
    assert!(signal("TERM", &editor.process.id().to_string()));
    assert!(editor.end().success());
    assert!(!signal("0", editor.sandbox.read("pid").trim()));
}

#[cfg(unix)]
#[test]
#[ignore = "needs ty"]
fn a_server_that_is_killed_fails_requests_and_hangs_nothing() {
    let ty = test_support::tool("ty").display().to_string().leak();
    let command = vec!["sh", "-c", r#"echo $$ > pid; exec "$0" server"#, ty].leak();
    let mut editor = Editor::start(Backend::Other(command), "\n", capabilities("utf-16"));
    editor.open("app.by");
    assert!(editor.ask_at("hover", "app.by", "^LIMIT =").is_object());
    assert!(signal("KILL", editor.sandbox.read("pid").trim()));
    assert!(editor.refused_rename("app.by", "^LIMIT =", "other").contains("stopped"));
    assert!(message_shown(&mut editor).contains("stopped (signal: 9"));
    editor.shut_down();
    assert_eq!(editor.end().code(), Some(0));
}
