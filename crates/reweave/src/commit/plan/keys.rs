//! Of the edits of one operation with one key, only the first is written, and their texts must agree.
//!
//! The keys of prepends and appends are remembered, for as long as their text lasts; see [`crate::woven::Keys`].

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::{Arriving, Plan, Reach, Side, TangledId};
use crate::Operation;
use crate::commit::{Excess, Fault, Faults, KeyClash, write};
use crate::woven::{Fingerprint, Key, KeyText, Written};

#[derive(Default)]
pub(in crate::commit) struct SettledKeys {
    /// The keys to remember.
    pub(in crate::commit) new: Vec<(Key, Written)>,
    /// Texts of earlier phases, because of which something is not written.
    pub(in crate::commit) relied_on: Vec<KeyText>,
    /// Texts that count as equal, although their white space parts them into different words.
    pub(in crate::commit) doubts: Vec<KeyClash>,
}

/// Takes out of `arriving`, which is in order, what its key makes needless.
pub(super) fn keep_first_of_each(
    plan: &Plan<'_>,
    reach: &Reach,
    arriving: &mut Vec<Arriving>,
) -> Result<SettledKeys, Faults> {
    let mut by_key: IndexMap<_, SmallVec<[usize; 2]>, FxBuildHasher> = IndexMap::default();
    for (index, it) in arriving.iter().enumerate() {
        if let Some(key) = &plan.placement(it).key {
            by_key.entry((it.op, key)).or_default().push(index);
        }
    }
    let mut texts = Texts { plan, reach, known: FxHashMap::default() };
    let (mut settled, mut faults, mut is_needless) =
        (SettledKeys::default(), Vec::new(), vec![false; arriving.len()]);
    for ((op, key), users) in by_key {
        let (key, first) = ((op, key.clone()), arriving[users[0]]);
        let written = plan.known_keys.get(&key);
        users[usize::from(written.is_none())..].iter().for_each(|&user| is_needless[user] = true);
        if written.is_some() || users.len() > 1 {
            let doubt = texts.compare(written, users.iter().map(|&user| arriving[user]), &mut faults)?;
            settled.doubts.extend(doubt);
        }
        match written {
            Some(written) => settled.relied_on.extend(written.lasts_as()),
            None if matches!(op, Operation::Prepend | Operation::Append) => {
                let (pass, is_listed) =
                    (plan.edits.pass_of(first.edit), plan.placement(&first).list.is_some());
                let written =
                    plan.woven.keys.describe_next(settled.new.len(), texts.of(first)?, pass, is_listed);
                arriving[users[0]].remembered_as = Some([written.text, written.with_list]);
                settled.new.push((key, written));
            }
            None => {}
        }
    }
    let mut is_needless = is_needless.into_iter();
    arriving.retain(|_| is_needless.next() == Some(false));
    Faults::check(faults).map(|()| settled)
}

struct Texts<'a> {
    plan: &'a Plan<'a>,
    reach: &'a Reach,
    known: FxHashMap<TangledId, Fingerprint>,
}

impl Texts<'_> {
    /// Holds the users of one key to the text of an earlier phase, or else of the user that was issued first.
    fn compare(
        &mut self,
        written: Option<&Written>,
        users: impl Iterator<Item = Arriving> + Clone,
        faults: &mut Vec<Fault>,
    ) -> Result<Option<KeyClash>, Excess> {
        let (first, expected) = match (written, users.clone().min_by_key(|user| user.edit)) {
            (Some(written), _) => (None, written.fingerprint),
            (None, Some(earliest)) => (Some(earliest.edit), self.of(earliest)?),
            (None, None) => return Ok(None),
        };
        let mut doubt = None;
        for user in users {
            let (found, keyed) = (self.of(user)?, self.plan.tangled[user.tangled].placement);
            let clash = keyed.map(|keyed| KeyClash { first, second: user.edit, keyed });
            if found.without_white_space != expected.without_white_space {
                faults.extend(clash.map(Fault::KeyConflict));
            } else if found.words != expected.words {
                doubt = doubt.or(clash);
            }
        }
        Ok(doubt)
    }

    fn of(&mut self, Arriving { tangled, edit, .. }: Arriving) -> Result<Fingerprint, Excess> {
        if let Some(&known) = self.known.get(&tangled) {
            return Ok(known);
        }
        self.plan.budget.afford(self.reach.cost_of(tangled, Side::There))?;
        let text = write::text_of(self.plan, self.plan.template(tangled, edit, Side::There))?;
        Ok(*self.known.entry(tangled).or_insert(Fingerprint::of(&text)))
    }
}
