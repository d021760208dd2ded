//! Fits the help of every command to one program and its language.

use clap::builder::StyledStr;
use clap::{Arg, Command};

use crate::Language;

pub(super) fn fill_in(root: Command, language: &Language) -> Command {
    let program = root.get_name().to_owned();
    // Our own help is written for `reweave`, and reads better so in its source.
    let own = root.get_subcommands().map(Command::get_name);
    let mut words: Vec<_> =
        own.map(|name| (format!("reweave {name}"), format!("{program} {name}"))).collect();
    let places = [
        ("{program}", &*program),
        ("{source}", language.source_extension()),
        ("{target}", language.target_extension()),
        ("{server}", &language.server_command().join(" ")),
    ];
    words.extend(places.map(|(from, to)| (from.to_owned(), to.to_owned())));
    let wording = Wording { words, has_reverse: language.reverse.is_some() };
    wording.command(root).mut_subcommands(|command| wording.command(command))
}

struct Wording {
    words: Vec<(String, String)>,
    has_reverse: bool,
}

impl Wording {
    fn command(&self, command: Command) -> Command {
        let [about, long_about, usage] =
            [command.get_about(), command.get_long_about(), command.get_overridden_usage()]
                .map(|text| self.text(text));
        let examples = self.text(command.get_after_help()).map(|text| self.examples(&text));
        let command = about.into_iter().fold(command, Command::about);
        let command = long_about.into_iter().fold(command, Command::long_about);
        let command = usage.into_iter().fold(command, Command::override_usage);
        examples.into_iter().fold(command, Command::after_help).mut_args(|argument| {
            let [help, long_help] = [argument.get_help(), argument.get_long_help()].map(|it| self.text(it));
            long_help.into_iter().fold(help.into_iter().fold(argument, Arg::help), Arg::long_help)
        })
    }

    fn text(&self, text: Option<&StyledStr>) -> Option<String> {
        let text = text?.ansi().to_string();
        // This runs at every start, and few texts have any of the words.
        let words = if text.contains('{') || text.contains("reweave ") { &self.words[..] } else { &[] };
        Some(words.iter().fold(text, |text, (from, to)| match text.contains(from) {
            true => text.replace(from, to),
            false => text,
        }))
    }

    /// Lines up what follows a tab, and drops the examples that the language cannot serve.
    fn examples(&self, text: &str) -> String {
        let is_served = |line: &&str| self.has_reverse || !line.contains("--reverse\t");
        let lines = text.lines().filter(is_served);
        let width = lines.clone().filter_map(|line| line.find('\t')).max().unwrap_or(0);
        let aligned = lines.map(|line| match line.split_once('\t') {
            Some((example, comment)) => format!("{example:width$}   {comment}"),
            None => line.to_owned(),
        });
        aligned.collect::<Vec<_>>().join("\n")
    }
}
