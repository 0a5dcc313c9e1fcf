//! What waits, and what is done when a whole branch does.
//!
//! An operation that waits says so in the ledgers of its variables. When nothing else in a branch
//! can run, the comparisons that have given way to an `&` go on. Failing that, a variable that is
//! waited for takes each of its values.

use super::Constraints;
use super::ledger::{Ledger, Waits};
use super::numbers::{self, Unknown};
use super::propagation::Propagation;
use super::settling::{System, is_open, solve};
use super::terms::{self, Numbering, atom_of};
use crate::integers::{self, Interval};
use crate::machine::code::{Pc, Routine};
use crate::machine::control::{Control, Frozen, Trap};
use crate::machine::memory::{Layout, Variable, Word};
use crate::machine::store::Store;
use crate::search::{Budget, Stop};
use crate::set_program::Primitive;

impl Constraints {
    /// Waits until something is learnt of one of these variables, and then goes on with a routine.
    pub fn wait(
        &self,
        control: &mut Control,
        store: &Store,
        variables: &[Variable],
        (operation, routine, state): (impl Into<Option<Primitive>>, Routine, impl Layout),
    ) -> Pc {
        let mut awaited = Numbering::default();
        for variable in variables {
            if numbers::defined_as(&control.heap, *variable, &mut awaited).is_none() {
                awaited.insert(*variable);
            }
        }
        let first = awaited[0];
        awaited.iter().for_each(|variable| variable.mark_awaited(&mut control.heap));
        awaited.retain(|variable| self.solves() && numbers::is_number(&control.heap, *variable));
        for variable in &awaited {
            if terms::is_character(&control.heap, *variable) {
                numbers::enrol(control, *variable);
            }
        }
        let owned = awaited.iter().map(|variable| (variable.owner(&control.heap), *variable));
        let owned: Vec<(u32, Variable)> = owned.collect();
        for run in owned.chunk_by(|one, other| one.0 == other.0) {
            change_waits(control, store, run[0].0, |control, waits| {
                run.iter().for_each(|(_, it)| waits.variables.push(&mut control.heap, it.word()));
            });
        }
        control.wait(first, operation.into(), routine, state)
    }

    /// Waits in place of a choice on these variables, if an `&` has work that might bind one.
    pub fn defer<I: Iterator<Item = Variable>>(
        &mut self,
        control: &mut Control,
        store: &Store,
        variables: impl Fn() -> I,
        (operation, routine, state): (Primitive, Routine, impl Layout),
    ) -> Option<Pc> {
        let outermost = variables().min_by_key(|variable| variable.owner(&control.heap))?;
        let depth = outermost.owner(&control.heap);
        let levels = control.levels.ancestor(depth)..control.levels.len();
        if Ledger::at(control, outermost_conjunction(control, levels)?).stalled_at
            == Some(store.stirs())
        {
            return None;
        }
        self.has_deferred = true;
        variables().for_each(|variable| variable.mark_awaited(&mut control.heap));
        change_waits(control, store, depth, |_, waits| waits.is_deferred = true);
        // The choice would give way to the `&` even if all other variables were bound.
        let deepest = variables().max_by_key(|variable| variable.owner(&control.heap))?;
        Some(control.wait(deepest, Some(operation), routine, state))
    }

    /// Nothing in the running branch can run, and it is paused as `frozen`. Gives what runs now,
    /// unless the branch must be left waiting.
    pub fn stall(
        &mut self,
        (control, store): (&mut Control, &mut Store),
        budget: &mut Budget,
        frozen: Frozen,
    ) -> Option<Pc> {
        let running = control.levels.running();
        if let Some(level) = self.innermost_deferral(control, store) {
            // The `&` further out gets its turn first, and comes back here if that is no help.
            outermost_conjunction(control, level..running).is_none().then_some(())?;
            let depth = control.levels[level].depth();
            change_waits(control, store, depth, |_, waits| waits.is_deferred = false);
            let mut ledger = Ledger::of(control);
            ledger.stalled_at = Some(store.stirs());
            ledger.save(control);
            return Some(control.thaw(frozen));
        }
        control.levels.test().ledger()?;
        let heap = &control.heap;
        let awaited = Ledger::of(control).waits(store.wakings()).variables;
        let mut awaited: Vec<Variable> =
            awaited.iter(heap).filter_map(|it| heap.unbound(it)).collect();
        awaited.reverse();
        let counted = |it: &Variable| Some((Unknown::of(heap, *it)?.domain.count(heap)?, *it));
        let fewest = awaited.iter().filter_map(counted).min_by(|one, other| one.0.cmp(&other.0));
        let next = match fewest {
            Some((_, variable)) => control.jump(Routine::Label, variable),
            None => match find_bounds(control, store, budget, &awaited) {
                Ok(None) if is_open(control, running) => Routine::Settle as Pc,
                Ok(next) => next?,
                Err(stop) => control.raise(Trap::Stop(stop)),
            },
        };
        control.push_routine(Routine::Thaw, frozen);
        Some(next)
    }

    /// The running level or the nearest around it for whose variables a comparison has given way.
    fn innermost_deferral(&self, control: &Control, store: &Store) -> Option<usize> {
        let first = Some(control.levels.running()).filter(|_| self.has_deferred);
        std::iter::successors(first, |level| (*level > 0).then(|| control.levels.parent(*level)))
            .find(|level| Ledger::at(control, *level).waits(store.wakings()).is_deferred)
    }
}

/// [`Routine::Label`]: gives a variable with finitely many values the least.
pub(in crate::machine) fn label(
    control: &mut Control,
    store: &mut Store,
    variable: Variable,
) -> Pc {
    let least = numbers::domain(&control.heap, variable).low.expect("it is bounded");
    control.choose_routine(Routine::LabelNext, (variable, least));
    match Propagation::run(control, store, |all| all.confine(variable, None, Some(least))) {
        Ok(()) => control.give(Word::TRUE),
        Err(_) => Routine::Backtrack as Pc,
    }
}

/// [`Routine::LabelNext`].
pub(in crate::machine) fn label_next(
    control: &mut Control,
    store: &mut Store,
    (variable, tried): (Variable, Word),
) -> Pc {
    match Propagation::run(control, store, |all| all.remove(variable, tried)) {
        Ok(()) if control.heap.unbound(variable.word()).is_none() => control.give(Word::TRUE),
        Ok(()) => label(control, store, variable),
        Err(_) => Routine::Backtrack as Pc,
    }
}

fn outermost_conjunction(control: &Control, mut levels: std::ops::Range<usize>) -> Option<usize> {
    levels.find(|level| control.branch_of(*level).is_conjoined())
}

fn change_waits(
    control: &mut Control,
    store: &Store,
    depth: u32,
    change: impl FnOnce(&mut Control, &mut Waits),
) {
    control.as_owner(depth, |owner| {
        let mut ledger = Ledger::of(owner);
        change(owner, ledger.waits(store.wakings()));
        ledger.save(owner);
    });
}

/// Asks the solver for the bounds that propagation has missed, and narrows the first variable that
/// has both. Gives what runs next, if there is one or if the branch does not exist.
fn find_bounds(
    control: &mut Control,
    store: &mut Store,
    budget: &mut Budget,
    awaited: &[Variable],
) -> Result<Option<Pc>, Stop> {
    let System { constraints, mut numbering, is_outer } =
        System::in_context(control, control.levels.running());
    for variable in awaited {
        if !numbering.contains(variable) {
            continue;
        }
        // What is learnt of an outer variable may yet bound this one.
        let outer = numbering.iter().zip(&is_outer).filter(|(_, is_outer)| **is_outer);
        outer.for_each(|(variable, _)| variable.mark_awaited(&mut control.heap));
        let term = atom_of(&control.heap, *variable, &mut numbering).into();
        let range = solve(control, budget, |fuel| integers::bounds(&constraints, &term, fuel))?;
        let Some(range) = range else { return Ok(Some(Routine::Discard as Pc)) };
        let interval = Interval { low: range.low().cloned(), high: range.high().cloned() };
        if range.count().is_some() {
            let narrowed =
                Propagation::run(control, store, |all| all.keep_within(*variable, interval));
            let next = narrowed.map(|()| control.jump(Routine::Force, Word::TRUE));
            return Ok(Some(next.unwrap_or(Routine::Backtrack as Pc)));
        }
    }
    Ok(None)
}
