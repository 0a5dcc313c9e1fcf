//! Filling a table: running its function's rules on variables of its own, and recording the answers.

use super::Tables;
use super::answers::{Answer, Outcome};
use super::conditions::{Conditions, ConditionsId, Role, impose};
use super::faults::FaultId;
use super::table::TableId;
use super::terms::{self, Term};
use crate::machine::builtins::normal_form;
use crate::machine::code::{Pc, Routine};
use crate::machine::constraints::settling::is_open;
use crate::machine::constraints::terms::Numbering;
use crate::machine::control::{Control, Trap};
use crate::machine::memory::{Cell, Header, Kind, Variable, Word};
use crate::machine::store::{Store, narrowing};
use crate::search::Budget;

impl Tables {
    /// [`Routine::Generate`]: the beginning of a generator's search.
    pub fn generate(&mut self, control: &mut Control, store: &mut Store) -> Pc {
        let running = self.generator();
        let table = &self.catalogue[running];
        let (variables, obligations) =
            self.stock[table.conditions].write(control, store, &mut self.terms);
        // So `=:<=` binds them only to normal forms.
        for word in &variables {
            let variable = control.heap.unbound(*word).expect("it is new");
            control.branch.mark_constrained(&mut control.heap, variable);
        }
        let call = self.terms.write(control, table.call, &variables);
        let unknowns = terms::tuple(control, variables.into_iter());
        let bindings = Cell::token(&mut control.heap, control.branch.stamp()).word();
        let open = self.catalogue.open(running).expect("a running table is open");
        (open.unknowns, open.bindings) = (control.heap.pin(unknowns), control.heap.pin(bindings));
        control.push_routine(Routine::Produce, unknowns);
        let no_more = control.heap.build(Header::new(Kind::Record, 0, 0), []);
        control.push_routine(Routine::Apply, (call, no_more));
        impose(control, store, obligations)
    }

    /// [`Routine::Produce`]: the rules have given a head normal form.
    #[inline]
    pub fn produce(&mut self, control: &mut Control, store: &mut Store, budget: &mut Budget) -> Pc {
        let (unknowns, value): (Word, Word) = control.registers.state();
        if control.heap.is_ground(value) {
            return self.record(control, store, budget);
        }
        control.push_routine(Routine::Record, unknowns);
        normal_form::start_through_functions(control, value)
    }

    /// [`Routine::Record`]: the rules have given a normal form.
    #[inline]
    pub fn record(&mut self, control: &mut Control, store: &mut Store, budget: &mut Budget) -> Pc {
        let ((unknowns, value), mut all): ((Word, Word), _) =
            (control.registers.state(), Numbering::default());
        if is_open(control, 0) {
            control.push_routine(Routine::Produce, unknowns);
            control.push_routine(Routine::Force, value);
            return Routine::Settle as Pc;
        }
        let bindings = self.bindings(control, unknowns, &mut all);
        let Some(term) = self.terms.read(control, value, &mut all) else {
            return self.produce(control, store, budget);
        };
        let conditions = match self.conditions(control, store, all, Role::Answer) {
            (conditions, None) => conditions,
            (_, Some(hidden)) => {
                control.push_routine(Routine::Produce, unknowns);
                control.push_routine(Routine::Force, value);
                return narrowing::narrow(control, store, hidden, None);
            }
        };
        let blame = control.doubt().map(|doubt| TableId(doubt.source()));
        self.add(control, budget, (bindings, Outcome::Value(term)), conditions, blame)
    }

    /// Ends a branch of the generator itself with a fault, for the instances that it has come to.
    pub(super) fn record_fault(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        budget: &mut Budget,
        fault: FaultId,
        blame: Option<TableId>,
    ) -> Pc {
        let open = self.catalogue.open(self.generator()).expect("a running table is open");
        let (unknowns, mut all) = (open.unknowns.get(), Numbering::default());
        let bindings = self.bindings(control, unknowns, &mut all);
        let (conditions, _) = self.conditions(control, store, all, Role::Demand);
        self.add(control, budget, (bindings, Outcome::Fault(fault)), conditions, blame)
    }

    #[inline]
    fn bindings(&mut self, control: &mut Control, unknowns: Word, all: &mut Numbering) -> Term {
        let open =
            self.running.filter(|_| !unknowns.is_atom()).and_then(|it| self.catalogue.open(it));
        match open.map(|open| control.heap.resolve(open.bindings.get())) {
            Some(known) if known.is_integer() => Term::from_word(known),
            _ => self
                .terms
                .read(control, unknowns, all)
                .expect("an unknown is bound to a normal form"),
        }
    }

    /// The running generator, if any, has left out a branch that nothing supports yet.
    pub fn note_omission(&mut self) {
        let open = self.running.and_then(|it| self.catalogue.open(it));
        open.into_iter().for_each(|open| open.has_omitted = true);
    }

    /// Notes the generator's bindings if they are ground, before a table gives its branch many values.
    pub(super) fn note_bindings(&mut self, control: &mut Control) {
        let Some(open) = self.running.and_then(|it| self.catalogue.open(it)) else { return };
        let (unknowns, cell) = (open.unknowns.get(), control.heap.resolve(open.bindings.get()));
        if control.levels.running() == 0 && cell.is_cell() && !unknowns.is_atom() {
            let term = self.bindings(control, unknowns, &mut Numbering::default());
            if term.is_ground() {
                control.branch.update(&mut control.heap, Cell::at(cell), term.word());
            }
        }
    }

    #[inline]
    fn conditions(
        &mut self,
        control: &mut Control,
        store: &mut Store,
        all: Numbering,
        role: Role,
    ) -> (Option<Conditions>, Option<Variable>) {
        if all.is_empty() {
            return (None, None);
        }
        let (conditions, hidden) = Conditions::read(control, store, &mut self.terms, all, role);
        (Some(conditions), hidden)
    }

    /// Ends the branch with an answer. No conditions are those of terms without variables.
    #[inline]
    fn add(
        &mut self,
        control: &mut Control,
        budget: &mut Budget,
        (bindings, outcome): (Term, Outcome),
        conditions: Option<Conditions>,
        blame: Option<TableId>,
    ) -> Pc {
        let answer = |conditions| Answer { bindings, outcome, conditions };
        let has_numbers = conditions.as_ref().is_some_and(|it| !it.constraints().is_empty());
        if !has_numbers && !self.stock.has_constraints() {
            let conditions = conditions.map_or(ConditionsId::NONE, |it| self.stock.insert(it));
            self.insert(answer(conditions), blame);
            return Routine::Backtrack as Pc;
        }
        match self.new_cases(control, budget, (bindings, outcome), conditions.unwrap_or_default()) {
            Ok(cases) => cases.into_iter().for_each(|case| self.insert(answer(case), blame)),
            Err(stop) => return control.raise(Trap::Stop(stop)),
        }
        Routine::Backtrack as Pc
    }

    #[inline]
    fn insert(&mut self, answer: Answer, blame: Option<TableId>) {
        let running = self.generator();
        if self.catalogue.insert(running, answer, blame) {
            self.components.wake(&mut self.catalogue, running);
        }
    }
}
