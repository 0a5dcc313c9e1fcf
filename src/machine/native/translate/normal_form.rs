//! Evaluating a term throughout, as [`builtins`](crate::machine::builtins::normal_form) does.
//!
//! It is the one routine in native code, since each test and each definition of a variable ends in
//! it, and it goes back and forth to compiled code at every thunk.

use cranelift_codegen::ir::Value;
use cranelift_codegen::ir::condcodes::IntCC;

use super::writer::{Label, Operand, Path, WORD_BYTES};
use super::{Translator, Way};
use crate::machine::builtins::normal_form::PLAIN;
use crate::machine::code::Routine;
use crate::machine::memory::encoding::{head, word};
use crate::machine::memory::{Frame, Header, Kind, Reg, WIDTH, Word};
use crate::machine::native::liveness::Live;

/// The routines that native code takes returns to.
pub(super) const ROUTINES: [Routine; 3] =
    [Routine::Normalise, Routine::NormaliseResult, Routine::Define];

/// A link of the list of parts that are still to be looked at.
const LINK: Header = Header::new(Kind::Record, 2, 0);

fn frame(routine: Routine) -> Header {
    Frame::header(routine as u32, routine.words())
}

impl Translator<'_> {
    /// Binds a fresh variable to the normal form of a term, and returns to a point.
    pub(super) fn define(&mut self, [variable, term]: [Reg; 2], point: u32) {
        let Some(normalise) = self.labels.normalise else { return self.give_up() };
        let is_observed = self.failure_is_observed();
        self.leave_if(is_observed);
        let point = &self.code.points[point as usize];
        self.push(point.frame, 0.into(), &point.saved);
        self.push(frame(Routine::Define), 0.into(), &[variable]);
        let term = self.value(term);
        self.begin_normalising(normalise, term);
    }

    fn begin_normalising(&mut self, normalise: Label, term: Value) {
        let empty = self.out.value(0);
        self.out.jump(normalise, &[term, term, empty]);
    }

    pub(super) fn normal_form_hub(&mut self) {
        let Some(normalise) = self.labels.normalise else { return };
        let result = self.pop(Routine::NormaliseResult as u32, Live::ALL, true);
        self.begin_normalising(normalise, result);

        self.pop(Routine::Normalise as u32, Live::ALL, true);
        let state @ [root, part, pending, extent] = [0, 1, 2, 3].map(|at| self.value(at));
        self.may_leave(Way::Routine(Routine::Normalise, state.map(Operand::from)));
        let is_other = self.out.differ(extent, PLAIN.bits());
        self.leave_if(is_other);
        self.out.jump(normalise, &[root, part, pending]);

        self.bind_defined();
        self.normalise(normalise);
    }

    /// The return to [`Routine::Define`].
    fn bind_defined(&mut self) {
        let term = self.pop(Routine::Define as u32, Live::ALL, true);
        let variable = self.value(0);
        self.may_leave(Way::Routine(
            Routine::Define,
            [variable, term, term, term].map(Operand::from),
        ));
        let address = self.address(variable);
        let header = self.out.load(address, 0);
        let is_watched = self.out.has_any(header, head::NOT_PLAIN);
        self.leave_if(is_watched);
        self.update(variable, term.into());
        let truth = self.out.value(Word::TRUE.bits());
        self.out.jump(self.labels.give, &[truth]);
    }

    /// One round of the loop.
    fn normalise(&mut self, normalise: Label) {
        let words = self.out.begin(normalise);
        let (root, part, pending) = (words[0], words[1], words[2]);
        let state = [root.into(), part.into(), pending.into(), PLAIN.bits().into()];
        self.may_leave(Way::Routine(Routine::Normalise, state));
        self.need_room();
        let is_cell = self.is_no_value(part);
        let cell = self.out.fork(is_cell);
        let plain = self.out.resume(cell);

        let ([cell, _], (evaluated, value)) = self.follow(part);
        let address = self.address(cell);
        let header = self.out.load(address, 0);
        let is_no_thunk = self.is_not_kind(header, Kind::Thunk);
        let other = self.out.fork(is_no_thunk);
        self.push_words(frame(Routine::Normalise), cell.into(), &state);
        self.out.jump(self.labels.demand, &[cell]);
        self.out.resume(other);
        let is_no_variable = self.is_not_kind(header, Kind::Variable);
        self.leave_if(is_no_variable);
        let mut finished = vec![self.out.path.clone()];

        let [value] = self.out.join_with([(plain, [part]), (evaluated, [value])]);
        let is_atom = self.out.has_any(value, word::NOT_POINTER);
        finished.push(self.out.fork(is_atom));
        let address = self.address(value);
        let header = self.out.load(address, 0);
        let flags = self.out.and(header, head::KIND | Header::GROUND);
        let is_closed = self.out.differ(flags, head::kind(Kind::Con));
        finished.push(self.out.fork(is_closed));
        self.descend(normalise, [root, pending], address, header);

        self.out.join(finished, Live::default());
        let is_last = self.out.equal(pending, 0);
        let last = self.out.fork(is_last);
        let link = self.address(pending);
        let (next, rest) = (self.out.load(link, 1), self.out.load(link, 2));
        self.out.jump(normalise, &[root, next, rest]);
        self.out.resume(last);
        let is_cell = self.is_no_value(root);
        let cell = self.out.fork(is_cell);
        self.out.jump(self.labels.give, &[root]);
        self.out.resume(cell);
        self.out.jump(self.labels.force, &[root]);
    }

    /// Goes on with the first field of a constructor that is not ground, and puts the others aside.
    fn descend(
        &mut self,
        normalise: Label,
        [root, pending]: [Value; 2],
        object: Value,
        header: Value,
    ) {
        let size = self.size(header);
        let is_wide = self.out.compare(IntCC::UnsignedGreaterThan, size, WIDTH as u64);
        self.leave_if(is_wide);
        self.need_fuel();
        self.step();
        let bytes = self.out.shift_left(size, u64::from(WORD_BYTES.ilog2()));
        let (last, none) = (self.out.add(object, bytes), self.out.value(Word::TRUE.bits()));
        let each = self.out.label(3);
        self.out.jump(each, &[last, none, pending]);

        let words = self.out.begin(each);
        let (place, part, pending) = (words[0], words[1], words[2]);
        self.out.path.has_room = true;
        let is_done = self.out.equal(place, object);
        let done = self.out.fork(is_done);
        let (field, earlier) =
            (self.out.load(place, 0), self.out.subtract(place, WORD_BYTES as u64));
        let ground = self.where_ground(field);
        let is_first = self.out.has_any(part, word::NOT_POINTER);
        let first = self.out.fork(is_first);
        let link = self.allocate(LINK.bits().into(), &[part.into(), pending.into()], 0);
        self.out.jump(each, &[earlier, field, link]);
        self.out.resume(first);
        self.out.jump(each, &[earlier, field, pending]);
        self.out.join(ground, Live::default());
        self.out.jump(each, &[earlier, part, pending]);

        self.out.resume(done);
        let is_ground = self.out.has_any(part, word::NOT_POINTER);
        let ground = self.out.fork(is_ground);
        self.out.jump(normalise, &[root, part, pending]);
        self.out.resume(ground);
        let header = self.out.or(header, Header::GROUND);
        self.out.store(object, 0, header);
        self.out.jump(normalise, &[root, part, pending]);
    }

    /// Gives the paths on which a word is known to be ground, and goes on where it is not.
    fn where_ground(&mut self, word: Value) -> Vec<Path> {
        let is_atom = self.out.has_any(word, word::NOT_POINTER);
        let mut ground = vec![self.out.fork(is_atom)];
        // The header of a cell is of another kind.
        let address = self.address(word);
        let header = self.out.load(address, 0);
        let flags = self.out.and(header, head::KIND | Header::GROUND);
        for wanted in [head::kind(Kind::Con) | Header::GROUND, head::kind(Kind::Big)] {
            let is_it = self.out.equal(flags, wanted);
            ground.push(self.out.fork(is_it));
        }
        ground
    }
}
