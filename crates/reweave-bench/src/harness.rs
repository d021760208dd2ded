//! Checks that the contenders of a workload agree, then times them in turns.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::report::{self, Figures, Row, Table};

/// How long a contender may take for one run.
const PATIENCE: Duration = Duration::from_secs(10);

pub(crate) struct Bench {
    filters: Vec<String>,
    only: Option<String>,
    smoke: bool,
    time_each: Duration,
    tables: Vec<Table>,
}

/// One way to do a workload. `T` is the answer that all must agree on.
pub(crate) struct Contender<'a, T> {
    name: &'static str,
    note: String,
    /// Gives no answer if it passed its deadline.
    run: Box<dyn FnMut(Deadline) -> Option<T> + 'a>,
}

impl<'a, T> Contender<'a, T> {
    pub(crate) fn new(name: &'static str, mut run: impl FnMut() -> T + 'a) -> Self {
        Self::patient(name, move |_| Some(run()))
    }

    /// A contender that may be too slow to wait for, and so watches its deadline.
    pub(crate) fn patient(name: &'static str, run: impl FnMut(Deadline) -> Option<T> + 'a) -> Self {
        Self { name, note: String::new(), run: Box::new(run) }
    }

    pub(crate) fn note(self, note: impl Into<String>) -> Self {
        Self { note: note.into(), ..self }
    }

    fn time(&mut self) -> Duration {
        let start = Instant::now();
        drop(black_box((self.run)(Deadline::from_now())));
        start.elapsed()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Deadline(Instant);

impl Deadline {
    pub(crate) fn from_now() -> Self {
        Self(Instant::now() + PATIENCE)
    }

    /// Reads the clock only at every 1,024th step, so that watching it costs nothing.
    #[inline]
    pub(crate) fn check(self, step: usize) -> Option<()> {
        (step % 1024 != 1023 || Instant::now() < self.0).then_some(())
    }
}

impl Bench {
    pub(crate) fn new(filters: Vec<String>, only: Option<String>, smoke: bool, time_each: Duration) -> Self {
        Self { filters, only, smoke, time_each, tables: Vec::new() }
    }

    /// Whether to use the smallest inputs.
    pub(crate) fn is_smoke(&self) -> bool {
        self.smoke
    }

    /// Whether a workload was asked for. Ask before preparing costly input.
    pub(crate) fn wants(&self, title: &str) -> bool {
        self.filters.is_empty() || self.filters.iter().any(|filter| title.contains(filter))
    }

    /// Runs a workload and prints its table. Ratios are to the first contender, which is ours.
    pub(crate) fn compare<T: PartialEq>(&mut self, title: &str, mut contenders: Vec<Contender<'_, T>>) {
        contenders.retain(|contender| self.only.as_ref().is_none_or(|only| contender.name.contains(only)));
        if !self.wants(title) || contenders.is_empty() {
            return;
        }
        let mut figures = check_answers(title, &mut contenders);
        let start = Instant::now();
        while !self.smoke && start.elapsed() < self.time_each {
            // Taking turns spreads the machine's noise over all. The second run finds its own memory warm.
            let quick = contenders
                .iter_mut()
                .zip(&mut figures)
                .filter_map(|(contender, figures)| Some((contender, figures.as_mut()?)));
            for (contender, figures) in quick.filter(|(_, figures)| figures.best < PATIENCE / 2) {
                let runs = if figures.best < self.time_each / 20 { 3 } else { 1 };
                figures.best = (0..runs).map(|_| contender.time()).fold(figures.best, Duration::min);
            }
        }
        let row = |(Contender { name, note, .. }, figures)| Row { name, note, figures };
        let table =
            Table { title: title.to_owned(), rows: contenders.into_iter().zip(figures).map(row).collect() };
        report::print(&table);
        self.tables.push(table);
    }

    pub(crate) fn finish(self) -> Vec<Table> {
        self.tables
    }
}

/// Runs each contender once, counting its memory. One that gives up has no figures.
fn check_answers<T: PartialEq>(title: &str, contenders: &mut [Contender<'_, T>]) -> Vec<Option<Figures>> {
    let mut expected: Option<(&str, T)> = None;
    let check = |contender: &mut Contender<'_, T>| {
        let start = Instant::now();
        let (answer, peak_heap) = crate::heap::peak_of(|| (contender.run)(Deadline::from_now()));
        let (answer, best) = (answer?, start.elapsed());
        match &expected {
            Some((first, known)) => {
                assert!(answer == *known, "{title}: {} and {first} disagree", contender.name)
            }
            None => expected = Some((contender.name, answer)),
        }
        Some(Figures { best, peak_heap })
    };
    contenders.iter_mut().map(check).collect()
}
