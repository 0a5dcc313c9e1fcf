//! All tables of a search, and the memory that they hold.

use super::answers::{ANSWER_BYTES, Answer};
use super::conditions::{Conditions, Stock};
use super::table::{Open, Table, TableId};
use super::terms::Term;
use crate::integers::Constraint;

#[derive(Default)]
pub(super) struct Catalogue {
    tables: Vec<Table>,
    /// The newest table for each call, by the number of its node.
    calls: Vec<Option<TableId>>,
    bytes: usize,
}

impl Catalogue {
    pub fn bytes(&self) -> usize {
        self.bytes + size_of_val(self.calls.as_slice())
    }

    /// A table for a call, whose conditions are no stronger than these.
    pub fn find(
        &self,
        call: Term,
        conditions: &Conditions,
        stock: &Stock,
        mut follows: impl FnMut(&Constraint) -> bool,
    ) -> Option<TableId> {
        std::iter::successors(*self.calls.get(call.number())?, |id| self[*id].sibling)
            .find(|id| conditions.imply(&stock[self[*id].conditions], &mut follows))
    }

    /// A new table, in its first round and in a component of its own.
    pub fn add(&mut self, call: Term, conditions: Conditions, stock: &mut Stock) -> TableId {
        let id = TableId(self.tables.len() as u32);
        self.calls.resize(self.calls.len().max(call.number() + 1), None);
        let sibling = self.calls[call.number()].replace(id);
        let mut table = Table::new(call, stock.insert(conditions), sibling);
        let open = Open { is_busy: true, is_in_round: true, ..Open::default() };
        table.open = Some(Box::new(open));
        self.bytes += table.bytes();
        self.tables.push(table);
        id
    }

    /// Changes a table, and counts what that does to its size.
    #[inline]
    pub fn change<T>(&mut self, id: TableId, change: impl FnOnce(&mut Table) -> T) -> T {
        let table = &mut self.tables[id.0 as usize];
        let before = table.bytes();
        let result = change(table);
        self.bytes = self.bytes + table.bytes() - before;
        result
    }

    /// [Adds an answer](Table::insert) to a table.
    #[inline]
    pub fn insert(&mut self, id: TableId, answer: Answer, blame: Option<TableId>) -> bool {
        let is_new = self.tables[id.0 as usize].insert(answer, blame);
        self.bytes += if is_new { ANSWER_BYTES } else { 0 };
        is_new
    }

    /// What a table needs while it is incomplete.
    #[inline]
    pub fn open(&mut self, id: TableId) -> Option<&mut Open> {
        self.tables[id.0 as usize].open.as_deref_mut()
    }
}

impl std::ops::Index<TableId> for Catalogue {
    type Output = Table;

    #[inline]
    fn index(&self, id: TableId) -> &Table {
        &self.tables[id.0 as usize]
    }
}
