//! Restates the bindings of the inputs in terms of the output.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::iter::successors;
use std::sync::Arc;

use super::identifiers::{Fate, substitute, variables};
use super::layer::change_points;
use super::stretches::Stretch;
use super::{Budget, Coordinate, World};
use crate::scopes::{Binding, ScopesError};

type Expression = Option<Arc<str>>;

pub(super) struct Binder<'a, P> {
    world: &'a World<'a, P>,
    /// The new name, if it is known, of a variable that a node's bindings mention.
    renames: HashMap<(usize, &'a str), Option<&'a str>>,
    /// The number of each variable in each of the step's own scopes.
    own_variables: HashMap<(usize, &'a str), usize>,
}

impl<'a, P: Coordinate> Binder<'a, P> {
    pub(super) fn new(world: &'a World<'a, P>, budget: &mut Budget) -> Result<Self, ScopesError> {
        let mut own_variables = HashMap::new();
        for (index, scope) in world.step.own.iter().flat_map(|own| own.originals.iter().enumerate()) {
            own_variables.extend(scope.variables().enumerate().map(|(nth, name)| ((index, name), nth)));
        }
        Ok(Self { world, renames: find_renames(world, budget)?, own_variables })
    }

    pub(super) fn bindings(
        &self,
        stretch: &Stretch,
        budget: &mut Budget,
    ) -> Result<Vec<Binding<P>>, ScopesError> {
        let count = self.world.input_range(stretch.node).bindings.len();
        let mut bindings: Vec<Binding<P>> = Vec::with_capacity(count);
        for (output, input) in self.moments(stretch, budget)? {
            for nth in 0..count {
                let value = self.value(stretch, nth, output, input, budget)?;
                match bindings.get_mut(nth) {
                    None => bindings.push(Binding { initial: value, changes: Vec::new() }),
                    Some(binding) if binding.shared_at(output) != value.as_ref() => {
                        binding.change_at(output, value)
                    }
                    Some(_) => {}
                }
            }
        }
        Ok(bindings)
    }

    /// The start of the stretch and each place in it where a binding may change, in the output and the input.
    fn moments(&self, stretch: &Stretch, budget: &mut Budget) -> Result<Vec<(P, P)>, ScopesError> {
        let world = self.world;
        let mut parts = &world.parts[stretch.parts.clone()];
        let changes = change_points(std::slice::from_ref(world.input_range(stretch.node)));
        let own_changes = |part: usize| world.own.changes_until(parts[part].start);
        if changes.is_empty() && own_changes(0) == own_changes(parts.len() - 1) {
            parts = &parts[..1];
        }
        let mut moments = Vec::new();
        for part in parts {
            // Text that was quoted into the range stands, as far as the range knows, at its site.
            let (mut context, mut input) = (part.context, part.origin.start);
            while let Some(inner) = context.filter(|_| context != world.nodes[stretch.node].context) {
                budget.spend(1)?;
                (context, input) = (world.contexts[inner].outer, world.contexts[inner].site.start);
            }
            moments.push((part.start, input));
        }
        budget.spend(parts.len() + changes.len())?;
        moments.dedup_by_key(|&mut (output, input)| {
            (world.own.changes_until(output), changes.partition_point(|&change| change <= input))
        });
        Ok(moments)
    }

    /// The expression at `output` for variable `nth`, given what it was at `input`.
    fn value(
        &self,
        stretch: &Stretch,
        nth: usize,
        output: P,
        input: P,
        budget: &mut Budget,
    ) -> Result<Expression, ScopesError> {
        let world = self.world;
        let (node, range) = (&world.nodes[stretch.node], world.input_range(stretch.node));
        let name = range.definition.map(|definition| &world.originals[definition].variables[nth]);
        let argument = node.inlined_at.and_then(|site| world.step.calls.get(&site)?.get(name?));
        let (expression, innermost) = match argument {
            // An argument is an expression of the caller's.
            Some(argument) => (argument.as_ref(), node.parent),
            None => (range.bindings[nth].shared_at(input), Some(stretch.node)),
        };
        budget.spend(1 + expression.map_or(0, |expression| expression.len() / 64))?;
        let Some(expression) = expression else { return Ok(None) };
        // A variable under its own name shadows those further out, whatever became of them.
        let reach = if argument.is_none() && name == Some(expression) { 1 } else { usize::MAX };
        let rewritten = substitute(expression, |variable| {
            let fate = match self.by_own_scopes(stretch, variable, output, budget)? {
                Some(fate) => fate,
                None => self.by_renames(innermost, reach, variable, budget)?,
            };
            budget.spend(if let Fate::Now(new) = fate { new.len() / 16 } else { 0 })?;
            Ok(fate)
        })?;
        Ok(rewritten.map(|rewritten| match rewritten {
            Cow::Borrowed(_) => expression.clone(),
            Cow::Owned(rewritten) => rewritten.into(),
        }))
    }

    fn by_own_scopes(
        &self,
        stretch: &Stretch,
        variable: &'a str,
        output: P,
        budget: &mut Budget,
    ) -> Result<Option<Fate<'a>>, ScopesError> {
        let own = self.world.own;
        for range in own.around(stretch.own_range).map(|index| &own.ranges[index]) {
            budget.spend(1)?;
            if let Some(&nth) = range.definition.and_then(|scope| self.own_variables.get(&(scope, variable)))
            {
                let expression = range.bindings.get(nth).and_then(|binding| binding.at(output));
                return Ok(Some(expression.map_or(Fate::Unavailable, Fate::Now)));
            }
        }
        Ok(None)
    }

    fn by_renames(
        &self,
        innermost: Option<usize>,
        reach: usize,
        variable: &'a str,
        budget: &mut Budget,
    ) -> Result<Fate<'a>, ScopesError> {
        for node in successors(innermost, |&node| self.world.nodes[node].parent).take(reach) {
            budget.spend(1)?;
            if let Some(new) = self.renames.get(&(node, variable)) {
                return Ok(new.map_or(Fate::Unavailable, Fate::Now));
            }
        }
        Ok(Fate::Unchanged)
    }
}

/// Credits each rename to the innermost node around it whose bindings mention the old name.
fn find_renames<'a, P: Coordinate>(
    world: &'a World<'a, P>,
    budget: &mut Budget,
) -> Result<HashMap<(usize, &'a str), Option<&'a str>>, ScopesError> {
    let mut renames = HashMap::new();
    if world.step.pieces.iter().all(|piece| piece.rename.is_none()) {
        return Ok(renames);
    }
    let mentions = find_mentions(world, budget)?;
    let mentioned: HashSet<_> = mentions.iter().map(|&(_, _, name)| name).collect();
    for (part, &innermost) in world.parts.iter().zip(&world.placed) {
        let rename = world.step.pieces[part.piece].rename;
        let Some((old, new)) = rename.filter(|(old, _)| mentioned.contains(old)) else { continue };
        for index in successors(innermost, |&node| world.nodes[node].parent) {
            budget.spend(1)?;
            let node = &world.nodes[index];
            if mentions.contains(&(node.input, node.range, old)) {
                renames.entry((index, old)).or_insert(new);
                break;
            }
        }
    }
    Ok(renames)
}

/// Each variable that the bindings of a range mention, after its input and the index of the range.
fn find_mentions<'a, P: Coordinate>(
    world: &'a World<'a, P>,
    budget: &mut Budget,
) -> Result<HashSet<(u32, usize, &'a str)>, ScopesError> {
    let mut mentions = HashSet::new();
    for (input, layer) in (0..).zip(world.layers) {
        for (index, range) in layer.ranges.iter().enumerate() {
            let all =
                |it: &'a Binding<P>| it.initial().into_iter().chain(it.changes().filter_map(|(_, it)| it));
            for expression in range.bindings.iter().flat_map(all) {
                budget.spend(expression.len() / 16)?;
                mentions.extend(variables(expression).map(|place| (input, index, &expression[place])));
            }
        }
    }
    Ok(mentions)
}
