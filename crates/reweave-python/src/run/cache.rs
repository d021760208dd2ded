//! The folder that holds the Python half and the code that it compiles.
//!
//! Whoever can write there can run code as the user, so it must be the user's alone.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs, io};

use anyhow::{Result, bail};

use super::package;

const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// Returns the script that starts the Python half, and the folder for compiled code.
pub(super) fn prepare() -> Result<(PathBuf, PathBuf)> {
    let mut failures = Vec::new();
    for folder in candidates() {
        match fill(&folder) {
            Ok(paths) => return Ok(paths),
            Err(error) => failures.push(format!("{}: {error}", folder.display())),
        }
    }
    bail!("there is no place for the cache; set REWEAVE_CACHE_DIR to one ({})", failures.join("; "))
}

fn candidates() -> Vec<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if let Some(chosen) = variable("REWEAVE_CACHE_DIR") {
        return vec![chosen.join("run")];
    }
    let home = || Some(env::home_dir()?.join(".cache"));
    let usual = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" });
    let usual = usual.filter(|folder| folder.is_absolute()).or_else(home);
    // Services and containers often have no home to write to.
    let fallback = env::temp_dir().join(format!("reweave-run-{}", user()));
    usual.map(|folder| folder.join("reweave/run")).into_iter().chain([fallback]).collect()
}

fn fill(folder: &Path) -> io::Result<(PathBuf, PathBuf)> {
    let folder = std::path::absolute(folder)?;
    // Child interpreters find the Python half through a list of paths.
    env::join_paths([&folder]).map_err(io::Error::other)?;
    make_private(&folder)?;
    let code = folder.join("code");
    fs::create_dir_all(&code)?;
    // Sweeping is only tidiness, and races with other runs.
    sweep(&folder.join("swept"), &code).ok();
    Ok((package::unpack(&folder)?, code))
}

/// Once a day, removes code that was compiled over a month ago: most is for files that are gone.
fn sweep(stamp: &Path, code: &Path) -> io::Result<()> {
    let age = |path: &Path| path.metadata().ok()?.modified().ok()?.elapsed().ok();
    if age(stamp).is_some_and(|age| age < DAY) {
        return Ok(());
    }
    fs::write(stamp, "\n")?;
    for entry in fs::read_dir(code)? {
        let path = entry?.path();
        if age(&path).is_some_and(|age| age > 30 * DAY) {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

#[cfg(unix)]
fn make_private(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, MetadataExt};

    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    let found = folder.symlink_metadata()?;
    if found.is_dir() && found.uid() == user() && found.mode() & 0o077 == 0 {
        return Ok(());
    }
    Err(io::Error::other("it is not a folder that only you can use"))
}

#[cfg(unix)]
fn user() -> u32 {
    rustix::process::geteuid().as_raw()
}

/// Both usual places are in the user's profile.
#[cfg(not(unix))]
fn make_private(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

#[cfg(not(unix))]
fn user() -> u32 {
    0
}
