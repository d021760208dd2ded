//! Help, completions and manual pages.

use crate::harness::Sandbox;

pub(crate) fn command_names() -> Vec<String> {
    let help = Sandbox::new().run(&["--help"]).success();
    let listed =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<_> = names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect();
    assert!(names.contains(&"completions".to_owned()), "{help}");
    names
}

#[test]
fn every_command_shows_an_example_of_itself() {
    for name in command_names() {
        let help = Sandbox::new().run(&[&name, "--help"]).success();
        let examples = help.split_once("Examples:").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("reweave {name}")), "`{name}` has no example:\n{help}");
    }
}

#[test]
fn wrong_usage_is_status_2() {
    let sandbox = Sandbox::new();
    sandbox.run(&[]).failure(2, &["Usage: reweave"]);
    sandbox.run(&["completion"]).failure(2, &["similar subcommand", "completions"]);
    sandbox.run(&["completions", "cmd"]).failure(2, &["bash", "zsh"]);
}

#[test]
fn completions_know_every_command() {
    let names = command_names();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Sandbox::new().run(&["completions", shell]).success();
        assert!(names.iter().all(|name| script.contains(name)), "{shell}");
    }
}

#[test]
fn every_command_has_a_manual_page() {
    let sandbox = Sandbox::new();
    sandbox.run(&["man", "-o", "man1"]).success();
    assert_eq!(sandbox.read("man1/reweave.1"), sandbox.run(&["man"]).success());
    for name in command_names() {
        assert!(sandbox.read(&format!("man1/reweave-{name}.1")).contains(&format!(".TH reweave-{name} 1")));
    }
}
