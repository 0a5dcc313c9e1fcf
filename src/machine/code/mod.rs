//! The machine's instructions, and their generation from a plan.
//!
//! A function finds its arguments in the first registers and ends by returning, failing or jumping
//! to another function. There is no stack: what must outlive an evaluation goes into a frame on the
//! heap, as its [`Point`] lists.

#[cfg(feature = "native")]
mod addresses;
mod constants;
mod emitter;
mod generate;
mod link;
mod probe;
mod routine;
mod sources;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub(super) use generate::generate;
pub(super) use routine::Routine;

use self::sources::Sources;
use super::memory::{ChoicePoint, Frame, Header, Reg, Registers, WIDTH, Word};
use super::plan::{Purpose, Relation};
use crate::set_program::Primitive;
use crate::value::data::{ConId, TypeId};

/// The address of an instruction.
pub(super) type Pc = u32;

/// A compiled program. A copy shares its parts.
#[derive(Clone)]
pub(super) struct Code {
    pub instructions: Arc<[Instr]>,
    pub points: Arc<[Point]>,
    pub tables: Arc<[Table]>,
    /// The address and the arity of each function, for partial applications.
    pub functions: Arc<[(Pc, usize)]>,
    /// What the constant registers hold.
    pub constants: Arc<[Word]>,
    /// The function of the goal's unknowns that gives its value beside them.
    pub start: Pc,
    /// The type of each unknown.
    pub unknowns: Arc<[Word]>,
    /// Whether a cell can come to demand itself.
    pub has_cycles: bool,
    pub sources: Arc<Sources>,
    #[cfg(feature = "native")]
    pub data: Arc<crate::value::data::DataTypes>,
    /// The continuations that tests begin with: for a head normal form, and for a normal form.
    bottoms: [Frame; 2],
}

impl Code {
    /// The continuation that a test begins with.
    #[inline]
    pub fn bottom(&self, purpose: Purpose) -> Frame {
        self.bottoms[usize::from(purpose.needs_normal_form())]
    }
}

/// A place where evaluation goes on after a return or after backtracking.
#[derive(Debug)]
pub(super) struct Point {
    pub pc: Pc,
    /// Where the returned value goes.
    pub result: Reg,
    /// The registers that are live there.
    pub saved: Box<[Reg]>,
    /// The same, filled up with the spare register, if they are few.
    pub padded: Option<[Reg; WIDTH]>,
    /// The header of a frame that saves them.
    pub frame: Header,
    /// The header of a choice that saves them.
    pub choice: Header,
}

impl Point {
    fn new(number: usize, pc: Pc, result: Reg, saved: &[Reg]) -> Self {
        let frame = Frame::header(number as u32, saved.len());
        let choice = ChoicePoint::header(number as u32, saved.len());
        let padded = std::array::from_fn(|at| *saved.get(at).unwrap_or(&Registers::SPARE));
        let padded = (saved.len() <= WIDTH).then_some(padded);
        Self { pc, result, saved: saved.into(), padded, frame, choice }
    }
}

/// Where each outermost symbol leads, in the order of the rules.
#[derive(Debug, Default)]
pub(super) struct Table {
    /// A constructor is looked up as if it had no arguments.
    pub cases: IndexMap<Word, Pc, FxBuildHasher>,
    pub otherwise: Pc,
    /// Whether `otherwise` is just F, so that narrowing may skip it where F goes unseen.
    pub otherwise_fails: bool,
}

impl Table {
    pub fn has_literals(&self) -> bool {
        self.cases.keys().next().is_some_and(|symbol| symbol.as_constant().is_none())
    }
}

/// One instruction. One that has a `point` may have to evaluate an operand, and goes on there.
#[derive(Debug)]
pub(super) enum Instr {
    Routine(Routine),
    Load {
        to: Reg,
        word: Word,
    },
    /// Allocates a constructor.
    Con {
        to: Reg,
        header: Header,
        arguments: Box<[Reg]>,
    },
    /// Allocates a type that has parameters.
    Type {
        to: Reg,
        id: TypeId,
        arguments: Box<[Reg]>,
    },
    /// Allocates a partial application.
    Partial {
        to: Reg,
        header: Header,
        arguments: Box<[Reg]>,
    },
    /// Allocates a produced variable.
    Thunk {
        to: Reg,
        header: Header,
        arguments: Box<[Reg]>,
    },
    /// Allocates produced variables that mention each other, into consecutive registers.
    Knot {
        first: Reg,
        thunks: Box<[(Header, Box<[Reg]>)]>,
    },
    /// Allocates a free variable.
    Free {
        to: Reg,
        of_type: Reg,
    },
    /// Calculates now if that is quick and safe, and else allocates a produced variable.
    Speculate {
        op: Primitive,
        to: Reg,
        left: Reg,
        right: Reg,
        header: Header,
        arguments: Box<[Reg]>,
    },
    /// Brings a register to head normal form.
    Eval {
        subject: Reg,
        point: u32,
    },
    /// Pushes a frame, so that the code that follows returns to `point`.
    Push {
        point: u32,
    },
    /// Its points are for the left operand, the right operand and a result from the routine.
    Calculate {
        op: Primitive,
        to: Reg,
        left: Reg,
        right: Reg,
        point: u32,
    },
    /// Has points like `Calculate`. A `Branch` follows for the routine's result.
    If {
        relation: Relation,
        left: Reg,
        right: Reg,
        otherwise: Pc,
        point: u32,
    },
    Branch {
        truth: Reg,
        otherwise: Pc,
    },
    /// Jumps by a constructor, counted from `first`, and loads its arguments from `fields` on.
    /// A variable is narrowed by the constructors of `table`.
    Switch {
        subject: Reg,
        fields: Reg,
        point: u32,
        table: u32,
        first: ConId,
        targets: Box<[Pc]>,
        /// Where every object leads, if the type is like a list: one constructor has arguments,
        /// and no more than two.
        pair: Option<Pc>,
    },
    /// The same for literals, and for a few constructors among many. Its second point is for a
    /// variable that was set against the literals, and leads to the `Decided` that follows.
    Lookup {
        subject: Reg,
        fields: Reg,
        point: u32,
        table: u32,
    },
    Decided {
        subject: Reg,
        table: u32,
    },
    /// Evaluates what all sides of a union demand first, if that is seen to make no choice. So it
    /// is done once, and the probes can look at the value.
    Foresee {
        subject: Reg,
        point: u32,
    },
    /// Jumps if their checks show all these sides of a union to be F, and nothing would see that.
    Probe {
        sides: Box<[Box<[Check]>]>,
        failed: Pc,
    },
    /// Makes a choice whose other side starts at `point`.
    Choice {
        point: u32,
    },
    /// Starts a test whose body is the code that follows.
    Begin(Purpose),
    /// Pushes the mark of a site.
    Mark {
        site: u32,
        operands: Box<[Reg]>,
    },

    Call {
        entry: Pc,
        arguments: Box<[Reg]>,
    },
    Apply {
        function: Reg,
        arguments: Box<[Reg]>,
    },
    Primitive {
        op: Primitive,
        left: Reg,
        right: Reg,
    },
    /// Calls through a table. The register holds a function with all its arguments.
    Table {
        call: Reg,
    },
    /// Evaluates a register and returns it.
    Return {
        value: Reg,
    },
    ReturnCon {
        header: Header,
        arguments: Box<[Reg]>,
    },
    Fail,
}

/// Something that a side of a union needs, and that can be seen without evaluating anything.
#[derive(Clone, Copy, Debug)]
pub(super) enum Check {
    /// The subject has this outermost symbol. Its arguments are loaded from `fields` on.
    Is {
        subject: Reg,
        symbol: Word,
        fields: Reg,
    },
    Holds {
        relation: Relation,
        left: Reg,
        right: Reg,
        expected: bool,
    },
    Never,
}

impl Check {
    /// The subject and the symbols of a few sides that each need just a symbol of that one subject.
    pub fn symbols(sides: &[Box<[Self]>]) -> Option<(Reg, [Word; 4])> {
        let [Self::Is { subject: first, symbol, .. }] = **sides.first()? else { return None };
        let mut symbols = [symbol; 4];
        for (place, side) in sides.iter().enumerate() {
            let [Self::Is { subject, symbol, .. }] = **side else { return None };
            *symbols.get_mut(place).filter(|_| subject == first)? = symbol;
        }
        Some((first, symbols))
    }
}
