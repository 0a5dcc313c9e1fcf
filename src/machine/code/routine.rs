//! The operations that the machine has built in.
//!
//! A routine is called like a function, with its state in the first registers. To evaluate
//! something it pushes a frame that holds that state, so it can be paused, backtracked into and
//! collected like compiled code. The result of that evaluation arrives in the next register.

/// A built-in operation. Its number is both its address and its return point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Routine {
    /// Returns the result, so that a frame can update a cell and do nothing else.
    Update,
    /// Evaluates a word and returns it.
    Force,
    /// Propagates a failure.
    Fail,
    /// Takes the next alternative of the running test.
    Backtrack,
    /// Goes on with an evaluation that was paused.
    Thaw,
    /// Hands the result back to the inner test that asked for it.
    Resume,
    /// Ends the evaluation of a timeless cell.
    Timeless,
    /// Ends a branch of a test with a value.
    Found,
    /// Goes on with a test that was suspended.
    Search,
    /// Brings the result to normal form.
    NormaliseResult,
    Normalise,
    Equal,
    /// [`Self::Equal`], after a part whose failure must not end the comparison.
    EqualCatching,
    /// [`Self::Equal`], after a variable was set against a term.
    EqualDecided,
    /// Binds a fresh variable to the normal form that it was set against.
    Define,
    /// The second side of the choice between `x = t` and `x /= t`.
    Differ,
    /// Judges the disequalities of a variable that has been bound.
    Wake,
    WakeNext,
    /// Chooses a constructor for a variable.
    Narrow,
    /// Sets a variable against the literals of a table, one after another.
    Literals,
    LiteralsNext,
    Match,
    MatchNext,
    Compare,
    /// `&`.
    And,
    AndLeft,
    AndRight,
    /// Applies a function value to a record of arguments.
    Apply,
    /// Applies the result to the arguments that were left over.
    ApplyResult,
    /// Any primitive, on operands of any sort.
    Primitive,
}

impl Routine {
    /// Every routine, in order, with the number of registers that its state takes.
    pub const ALL: [(Self, usize); 30] = [
        (Self::Update, 0),
        (Self::Force, 1),
        (Self::Fail, 1),
        (Self::Backtrack, 0),
        (Self::Thaw, 2),
        (Self::Resume, 1),
        (Self::Timeless, 1),
        (Self::Found, 0),
        (Self::Search, 2),
        (Self::NormaliseResult, 0),
        (Self::Normalise, 4),
        (Self::Equal, 5),
        (Self::EqualCatching, 5),
        (Self::EqualDecided, 3),
        (Self::Define, 1),
        (Self::Differ, 2),
        (Self::Wake, 3),
        (Self::WakeNext, 3),
        (Self::Narrow, 3),
        (Self::Literals, 3),
        (Self::LiteralsNext, 3),
        (Self::Match, 5),
        (Self::MatchNext, 3),
        (Self::Compare, 4),
        (Self::And, 2),
        (Self::AndLeft, 3),
        (Self::AndRight, 3),
        (Self::Apply, 2),
        (Self::ApplyResult, 1),
        (Self::Primitive, 3),
    ];

    /// The routine whose return point has this number, if it is not one of compiled code.
    #[inline]
    pub fn at(point: u32) -> Option<Self> {
        Self::ALL.get(point as usize).map(|entry| entry.0)
    }

    /// Whether a frame of this routine takes F as a result.
    #[inline]
    pub fn catches(self) -> bool {
        matches!(self, Self::Resume | Self::Timeless | Self::EqualCatching)
    }
}
