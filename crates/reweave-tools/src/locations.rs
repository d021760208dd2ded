//! The places that a command is asked about: `LINE:COL` and `--offset N`, in the order typed.

use std::path::Path;

use anyhow::anyhow;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, FromArgMatches};
use reweave_formats::Query;
use reweave_map::OneBased;

/// Written by hand, because the derive would keep the two forms in lists of their own.
pub(crate) struct Locations(pub(crate) Vec<Query>);

const IDS: [&str; 2] = ["position", "offset"];

impl clap::Args for Locations {
    fn augment_args(command: Command) -> Command {
        let [position, offset] = IDS.map(|id| Arg::new(id).action(ArgAction::Append));
        command
            .arg(
                position
                    .value_name("LINE:COL")
                    .value_parser(parse_position)
                    .help("A position, counted from 1"),
            )
            .arg(
                offset
                    .long("offset")
                    .value_name("N")
                    .value_parser(parse_offset)
                    .help("A byte offset, counted from 0"),
            )
            .group(ArgGroup::new("locations").args(IDS).multiple(true).required(true))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Locations {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let typed = |id| Some(matches.indices_of(id)?.zip(matches.get_many::<Query>(id)?));
        let mut all: Vec<_> = IDS.into_iter().filter_map(typed).flatten().collect();
        all.sort_by_key(|&(index, _)| index);
        Ok(Self(all.into_iter().map(|(_, location)| *location).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

fn parse_position(text: &str) -> Result<Query, &'static str> {
    let numbers = text.split_once(':').and_then(|(line, column)| line.parse().ok().zip(column.parse().ok()));
    let (line, column) =
        numbers.ok_or("expected LINE:COL, such as 12:5; a byte offset goes after --offset")?;
    let position = OneBased::new(line, column).ok_or("lines and columns count from 1")?;
    Ok(Query::LineCol(position.zero_based()))
}

fn parse_offset(text: &str) -> Result<Query, std::num::ParseIntError> {
    text.parse::<u32>().map(|offset| Query::Offset(offset.into()))
}

/// Which of `names` the user means: by its path, by a map's `spelling` of it, or by the end of its path.
pub(crate) fn pick_file<'a>(
    names: &[&str],
    spelling: impl Fn(usize) -> Option<&'a str>,
    wanted: &str,
) -> anyhow::Result<usize> {
    let real = Path::new(wanted).canonicalize().ok();
    let tests: [&dyn Fn(usize) -> bool; 4] = [
        &|index| names[index] == wanted,
        &|index| spelling(index) == Some(wanted),
        &|index| real.is_some() && Path::new(names[index]).canonicalize().ok() == real,
        &|index| Path::new(names[index]).ends_with(wanted),
    ];
    let mut matches =
        tests.iter().map(|test| (0..names.len()).filter(|&index| test(index)).collect::<Vec<_>>());
    match matches.find(|found| !found.is_empty()) {
        Some(found) if found.iter().all(|&index| names[index] == names[found[0]]) => Ok(found[0]),
        Some(found) => {
            let found: Vec<_> = found.iter().map(|&index| names[index]).collect();
            Err(anyhow!("`{wanted}` could be any of {}", list_files(&found)))
        }
        None => Err(anyhow!("the map has no source `{wanted}`; it has {}", list_files(names))),
    }
}

/// The first few of `names`, for a message.
pub(crate) fn list_files(names: &[&str]) -> String {
    let shown: Vec<_> =
        names.iter().take(10).map(|name| format!("`{}`", crate::terminal::printable(name))).collect();
    shown.join(", ") + if names.len() > shown.len() { ", …" } else { "" }
}
