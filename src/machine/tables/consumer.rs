//! Calling a tabled function: finding its table, and taking the answers one after another.

use super::Tables;
use super::answers::{Answer, Answers, Known, Outcome};
use super::conditions::{Conditions, Obligations, Role, impose};
use super::exclusion::Exclusion;
use super::faults::{Fault, FaultId};
use super::table::{Consumer, TableId};
use super::terms::{self, Term, Terms};
use crate::machine::builtins::normal_form;
use crate::machine::code::{Pc, Routine};
use crate::machine::constraints::Constraints;
use crate::machine::constraints::numbers::refreshed;
use crate::machine::constraints::settling::solve;
use crate::machine::constraints::terms::Numbering;
use crate::machine::control::{Control, Doubt, Frozen, Scheduler, Trap, Waiter};
use crate::machine::memory::{Heap, Layout, Ptr, Word, layout};
use crate::machine::plan::Purpose;
use crate::machine::store::{Disequalities, Store};
use crate::search::Budget;
use crate::value::data::{ConId, TypeId};

/// So many of a call's unknowns are looked at to pass over answers that cannot agree with them.
const FILTERED: usize = 4;

layout! {
    /// A call of a table.
    pub(super) struct Call {
        pub table: TableId,
        /// The function with all its arguments.
        pub term: Word,
        /// The [tuple](terms::tuple) of its free variables, and their number.
        pub unknowns: Word,
        pub count: usize,
    }
}

layout! {
    /// The state of [`Routine::Consume`]: how many answers of each list it has taken.
    pub(in crate::machine) struct Cursor {
        call: Ptr<Call>,
        certain: usize,
        possible: usize,
        previous: usize,
    }
}

/// One of a table's lists of answers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Certain,
    Possible,
    Previous,
}

/// Calls a tabled function, given as a partial application to all its arguments. With `may_fail`,
/// it is F where it has no value; otherwise the branch is void there.
pub(in crate::machine) fn call(control: &mut Control, term: Word, may_fail: bool) -> Pc {
    control.push_routine(Routine::LookUp, may_fail);
    normal_form::start_through_functions(control, term)
}

/// [`Routine::Tested`].
pub(in crate::machine) fn tested(control: &mut Control, (cursor, is_empty): (Cursor, bool)) -> Pc {
    if is_empty { control.fail_here() } else { control.jump(Routine::Consume, cursor) }
}

impl Tables {
    /// [`Routine::LookUp`].
    pub fn look_up(&mut self, control: &mut Control, store: &mut Store, budget: &mut Budget) -> Pc {
        let ((may_fail, term), mut all): ((bool, Word), _) =
            (control.registers.state(), Numbering::default());
        let Some(key) = self.terms.read(control, term, &mut all) else {
            return call(control, term, may_fail);
        };
        let (unknowns, count) = (terms::tuple(control, all.iter().map(|it| it.word())), all.len());
        // A weaker call is as good: the caller's own conditions still hold of each answer.
        let (conditions, _) = Conditions::read(control, store, &mut self.terms, all, Role::Demand);
        let (found, conditions) = if conditions.constraints().is_empty() {
            (self.catalogue.find(key, &conditions, &self.stock, |_| false), conditions)
        } else {
            match solve(control, budget, |fuel| self.find_weaker(key, &conditions, fuel)) {
                Ok(Some(found)) => found,
                Ok(None) => return Routine::Discard as Pc,
                Err(stop) => return control.raise(Trap::Stop(stop)),
            }
        };
        let table = found.unwrap_or_else(|| {
            let table = self.catalogue.add(key, conditions, &mut self.stock);
            self.components.found(&mut self.catalogue, table, control.clock.steps());
            table
        });
        self.note_bindings(control);
        let call = Ptr::new(&mut control.heap, Call { table, term, unknowns, count });
        let cursor = Cursor { call, certain: 0, possible: 0, previous: 0 };
        if may_fail && control.failure_is_observed() {
            control.push_routine(Routine::Tested, cursor);
            control.begin(Purpose::FAILS);
        }
        control.jump(Routine::Consume, cursor)
    }

    /// [`Routine::Consume`].
    pub fn consume(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        scheduler: &mut Scheduler,
    ) -> Pc {
        let mut cursor: Cursor = control.registers.state();
        if control.clock.spend(1) {
            return control.tick_in(Routine::Consume, cursor);
        }
        if control.doubt().is_some_and(|doubt| self.is_in_vain(control, doubt)) {
            return Routine::Backtrack as Pc;
        }
        let call = cursor.call.get(&control.heap);
        if let Some(answer) = self.advance(control, call, Bound::Certain, &mut cursor.certain) {
            return self.take(control, store, cursor, answer, Bound::Certain);
        }
        if self.catalogue[call.table].is_exact() {
            return Routine::Backtrack as Pc;
        }
        let is_in_cycle = self.components.joins(&mut self.catalogue, call.table);
        if let Some(open) = self.catalogue.open(call.table).filter(|_| !is_in_cycle) {
            let component = open.component;
            control.registers.set_state(cursor);
            return self.wait_for(
                control,
                scheduler,
                component,
                (Routine::Consume as Pc, Cursor::WORDS),
            );
        }
        let is_in_test = control.levels.running() > 0;
        if is_in_cycle {
            self.depend(call.table, is_in_test);
        }
        if self.is_in_vain(control, Doubt::possible(call.table.0)) {
            return Routine::Backtrack as Pc;
        }
        if let Some(answer) = self.advance(control, call, Bound::Possible, &mut cursor.possible) {
            return self.take(control, store, cursor, answer, Bound::Possible);
        }
        let Some(open) = self.catalogue.open(call.table).filter(|open| open.is_in_round) else {
            return Routine::Backtrack as Pc;
        };
        if !is_in_test {
            return self.park(control, call.table, cursor);
        }
        let is_first_round = open.previous.is_none();
        if self.is_in_vain(control, Doubt::unsupported(call.table.0)) {
            return Routine::Backtrack as Pc;
        }
        if is_first_round {
            control.add_doubt(Doubt::unsupported(call.table.0));
            return control.jump(Routine::Fault, FaultId::UNFINISHED);
        }
        match self.advance(control, call, Bound::Previous, &mut cursor.previous) {
            Some(answer) => self.take(control, store, cursor, answer, Bound::Previous),
            None => Routine::Backtrack as Pc,
        }
    }

    /// Whether a branch with this doubt could tell its test nothing new, since another has ended in a
    /// value with no more. It would only split the test's unknowns, and so the answers of each round.
    /// Outside a cycle through failure it goes on, because an error there would count.
    #[inline]
    fn is_in_vain(&mut self, control: &Control, doubt: Doubt) -> bool {
        let test = control.levels.test();
        test.find().is_some_and(|find| doubt.is_unsupported() || !find.is_unsupported())
            && matches!(test.purpose, Purpose::Emptiness(..))
            && self.is_generating()
            && self.components.top().has_tests
    }

    /// Notes that the running generator relies on the present bounds of a table in its component.
    fn depend(&mut self, table: TableId, is_in_test: bool) {
        let Some((open, running)) = self.catalogue.open(table).zip(self.running) else { return };
        let add = |tables: &mut Vec<TableId>| {
            if tables.last() != Some(&running) {
                tables.push(running);
            }
        };
        add(&mut open.dependents);
        if is_in_test {
            open.is_in_round.then(|| add(&mut open.watchers));
            self.components.top().has_tests = true;
        }
    }

    /// Keeps the running branch until the table has grown.
    fn park(&mut self, control: &mut Control, table: TableId, cursor: Cursor) -> Pc {
        let owner = self.running.expect("only a generator is in a cycle");
        let next = control.delay(Routine::Consume, cursor).word();
        let branch = control.save_alone(&control.agenda(), Frozen::of(next));
        let own = self.catalogue.open(owner).expect("a running table is open");
        own.has_parked = true;
        let run = own.run;
        let consumer = Consumer { owner, run, branch: control.heap.pin(branch) };
        self.catalogue.open(table).expect("it is in a round").consumers.push(consumer);
        Routine::Backtrack as Pc
    }

    /// The next answer of a list that may agree with the call's unknowns, and moves `taken` past it.
    #[inline]
    fn advance(
        &mut self,
        control: &mut Control,
        call: Call,
        bound: Bound,
        taken: &mut usize,
    ) -> Option<Answer> {
        let table = &self.catalogue[call.table];
        let answers = match bound {
            Bound::Certain => &table.certain,
            Bound::Possible => &table.possible,
            Bound::Previous => table.open.as_ref()?.previous.as_ref()?,
        };
        if *taken == answers.len() || call.count == 0 {
            let answer = (*taken < answers.len()).then(|| answers[*taken])?;
            *taken += 1;
            return Some(answer);
        }
        let (known, terms) = (self.known(control, call), &self.terms);
        self.catalogue.change(call.table, |table| {
            let answers = match bound {
                Bound::Certain => &mut table.certain,
                Bound::Possible => &mut table.possible,
                Bound::Previous => table.open.as_mut()?.previous.as_mut()?,
            };
            let before = *taken;
            let found = seek(&control.heap, terms, (answers, *taken), call, known);
            *taken = found.map_or(answers.len(), |place| place + 1);
            control.clock.spend(if known.is_none() { (*taken - before) / 16 } else { 0 });
            found.map(|place| answers[place])
        })
    }

    /// The first of a call's unknowns that has been bound to a ground term since.
    fn known(&mut self, control: &mut Control, call: Call) -> Option<Known> {
        let heap = &control.heap;
        let unknowns = terms::components(heap, call.unknowns, call.count).take(FILTERED);
        let (place, word) =
            unknowns.map(|it| heap.resolve(it)).enumerate().find(|it| heap.is_ground(it.1))?;
        let term = self.terms.read(control, word, &mut Numbering::default())?;
        Some(Known { place, among: call.count, term })
    }

    /// Goes on with an answer. `cursor` is past it.
    #[inline]
    fn take(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        cursor: Cursor,
        answer: Answer,
        bound: Bound,
    ) -> Pc {
        let call = cursor.call.get(&control.heap);
        let table = &self.catalogue[call.table];
        let (certain, possible) = (table.certain.len(), table.possible.len());
        if table.open.is_some() || cursor.certain < certain || cursor.possible < possible {
            control.choose_routine(Routine::Consume, cursor);
        }
        let is_plain =
            bound == Bound::Certain && call.count == 0 && table.certain.open().is_empty();
        if let (Outcome::Value(value), true) = (answer.outcome, is_plain) {
            let value = self.terms.write(control, value, &[]);
            return control.give(value);
        }
        let doubt = match bound {
            Bound::Certain => None,
            Bound::Possible => Some(Doubt::possible(call.table.0)),
            Bound::Previous => Some(Doubt::unsupported(call.table.0)),
        };
        let (variables, obligations) = self.instance(control, store, call, answer);
        match answer.outcome {
            Outcome::Fault(fault) if matches!(self.faults[fault], Fault::Waiting(_)) => {
                let variables = terms::tuple(control, variables.iter().copied());
                let count = self.stock[answer.conditions].variables();
                control.push_routine(Routine::Recall, ((cursor.call, fault), (variables, count)));
                return impose(control, store, obligations);
            }
            Outcome::Fault(fault) => control.push_routine(Routine::Fault, fault),
            Outcome::Value(value) => {
                if self.counts_values(control) && bound != Bound::Previous {
                    let place = cursor.certain - usize::from(bound == Bound::Certain);
                    let place = if doubt.is_some() { place + cursor.possible - 1 } else { place };
                    let exclusion = Exclusion { call: cursor.call, place, is_own: true };
                    control.push_routine(Routine::Exclude, exclusion);
                }
                let value = self.terms.write(control, value, &variables);
                control.push_routine(Routine::Force, value);
            }
        }
        doubt.into_iter().for_each(|doubt| control.add_doubt(doubt));
        impose(control, store, obligations)
    }

    /// New variables for those of an answer, and what the call must meet to be an instance of it.
    pub(super) fn instance(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        call: Call,
        answer: Answer,
    ) -> (Vec<Word>, Obligations) {
        let (variables, mut obligations) =
            self.stock[answer.conditions].write(control, store, &mut self.terms);
        if call.count > 0 {
            let bindings = self.terms.write(control, answer.bindings, &variables);
            obligations.equal.push(&mut control.heap, (call.unknowns, bindings));
        }
        (variables, obligations)
    }

    /// What has waited in a table, if the newest frame waits as that did.
    pub fn waiter(&self, control: &Control) -> Option<Waiter> {
        let frame = control.branch.continuation();
        (control.routine_of(frame) == Some(Routine::Recall)).then_some(())?;
        let (_, fault): (Ptr<Call>, FaultId) = frame.state(&control.heap);
        if let Fault::Waiting(waiter) = self.faults[fault] { Some(waiter) } else { None }
    }

    /// [`Routine::Recall`]: waits as the table has, and calls again once more is known.
    pub fn recall(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        constraints: &Constraints,
    ) -> Pc {
        let state @ ((called, fault), (tuple, count)): ((Ptr<Call>, FaultId), (Word, usize)) =
            control.registers.state();
        let Call { table, term, .. } = called.get(&control.heap);
        let words: Vec<Word> = terms::components(&control.heap, tuple, count).collect();
        let variables = words.into_iter().map(|word| {
            let word = refreshed(control, word);
            control.heap.unbound(word)
        });
        let variables = variables.collect::<Option<Numbering>>().filter(|all| all.len() == count);
        if let (Some(variables), &Fault::Waiting(waiter)) = (variables, &self.faults[fault]) {
            let is_provisional =
                self.catalogue[table].open.is_some() && control.levels.running() > 0;
            if is_provisional && !self.components.top().lets_tests_wait {
                return self.found_in_doubt(control, Doubt::possible(table.0));
            }
            let mut variables: Vec<_> = variables.into_iter().collect();
            // With none, the table has waited for a variable of its own, which nothing binds.
            if variables.is_empty() {
                variables.push(store.fresh(control, Word::constant(ConId(TypeId::BOOL.0))));
            }
            return constraints.wait(
                control,
                store,
                &variables,
                (waiter.operation, Routine::Recall, state),
            );
        }
        if self.counts_values(control) {
            let place = self.catalogue[table].certain.len();
            control
                .push_routine(Routine::Exclude, Exclusion { call: called, place, is_own: false });
        }
        call(control, term, false)
    }
}

/// The first place from `start` on whose answer is not seen to disagree with a call's unknowns.
fn seek(
    heap: &Heap,
    terms: &Terms,
    (answers, mut start): (&mut Answers, usize),
    call: Call,
    known: Option<Known>,
) -> Option<usize> {
    let disagrees = |(unknown, binding): (Word, Term)| {
        let (unknown, Some(ground)) = (heap.resolve(unknown), terms.on_heap(binding)) else {
            return false;
        };
        match heap.unbound(unknown) {
            Some(variable) => Disequalities::of(heap, variable).contains(heap, ground, usize::MAX),
            None => unknown != ground && (unknown.is_atom() || ground.is_atom()),
        }
    };
    let mut rejected = None;
    loop {
        let place = answers.seek(start, known, terms)?;
        let bindings = answers[place].bindings;
        if rejected != Some(bindings) {
            let unknowns = terms::components(heap, call.unknowns, call.count).take(FILTERED);
            if !unknowns.zip(terms.components(bindings, call.count)).any(disagrees) {
                return Some(place);
            }
        }
        (start, rejected) = (place + 1, Some(bindings));
    }
}
