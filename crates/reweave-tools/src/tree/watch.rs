//! Rebuilds what changes. It polls, which works alike through links, on network mounts and with
//! editors that save by renaming.

use std::collections::{HashMap, HashSet};
use std::fs::Metadata;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;

use super::destination::Destination;
use super::jobs::Job;
use super::{Build, Mode, Survey};
use crate::terminal;

const SHORTEST_PAUSE: Duration = Duration::from_millis(150);

/// What was built from each input, by its relative path.
type Built = HashMap<PathBuf, (Stamp, Vec<PathBuf>)>;

impl Build<'_> {
    /// Runs until it is interrupted, or the source folder goes away.
    pub(crate) fn watch(&self) -> Result<()> {
        let mut built = Built::new();
        let mut last_notices = None;
        loop {
            let started = Instant::now();
            let Survey { jobs, inputs, mut report } = self.survey()?;
            // A large tree is looked at less often, to keep to a tenth of one core.
            let pause = SHORTEST_PAUSE.max(started.elapsed() * 10);

            let entry = |job: &Job| {
                (job.source.relative.clone(), (Stamp::of(&job.source.metadata), job.outputs().collect()))
            };
            let now: Built = jobs.iter().map(entry).collect();
            let notices = Some(report.messages().to_vec());
            if now != built || notices != last_notices {
                let is_new = |job: &&Job| built.get(&job.source.relative) != now.get(&job.source.relative);
                let destination = self.destination(&inputs);
                self.perform(jobs.iter().filter(is_new), &destination, &mut report);
                report.removed = self.remove_orphans(&built, &now, &destination);
                report.show(self.quiet);
                if last_notices.is_none() && !self.quiet {
                    terminal::message(format_args!("watching {} (Ctrl-C stops)", self.source.display()));
                }
                (built, last_notices) = (now, notices);
            }
            thread::sleep(pause);
        }
    }

    /// Removes the outputs of inputs that have gone since the last round, and counts those inputs.
    fn remove_orphans(&self, before: &Built, now: &Built, destination: &Destination) -> usize {
        let Mode::Write(folder) = self.mode else { return 0 };
        let claimed: HashSet<_> = now.values().flat_map(|(_, outputs)| outputs).collect();
        let mut removed = 0;
        for (_, (_, outputs)) in before.iter().filter(|(input, _)| !self.source.join(input).exists()) {
            let orphans =
                outputs.iter().filter(|output| !claimed.contains(output)).map(|output| folder.join(output));
            let count = orphans.filter(|path| destination.remove(path)).count();
            removed += usize::from(count > 0);
        }
        removed
    }
}

/// Differs whenever a file may have changed.
#[derive(PartialEq, Eq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    /// Unlike `modified`, this moves when a file is replaced by an older one or its mode changes.
    #[cfg(unix)]
    changed: (i64, i64),
}

impl Stamp {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        use std::os::unix::fs::MetadataExt;
        Self {
            length: metadata.len(),
            modified: metadata.modified().ok(),
            #[cfg(unix)]
            changed: (metadata.ctime(), metadata.ctime_nsec()),
        }
    }
}
