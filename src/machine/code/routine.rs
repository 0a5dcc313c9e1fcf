//! The operations that the machine has built in.
//!
//! A routine is called like a function, with its state in the first registers. To evaluate
//! something it pushes a frame that holds that state, so it can be paused, backtracked into and
//! collected like compiled code. The result of that evaluation arrives in the next register.

/// Declares the routines, each with the number of words in its state.
macro_rules! routines {
    ($($(#[$meta:meta])* $name:ident: $words:literal,)*) => {
        /// A built-in operation. Its number is both its address and its return point.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::machine) enum Routine {
            $($(#[$meta])* $name,)*
        }

        impl Routine {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The number of registers that its state takes.
            pub const fn words(self) -> usize {
                match self {
                    $(Self::$name => $words,)*
                }
            }
        }
    };
}

routines! {
    /// The update frame: it returns the result, and does nothing else.
    Update: 0,
    /// Evaluates a word and returns it.
    Force: 1,
    /// Evaluates a word for the frame that was just pushed.
    Evaluate: 1,
    /// Takes the next alternative of the running test.
    Backtrack: 0,
    /// Serves the [trap](crate::machine::control::Trap) that was raised.
    Trap: 0,
    /// Goes on with an evaluation that was paused.
    Thaw: 2,
    /// Hands the result back to the inner test that asked for it.
    Resume: 1,
    /// Ends the evaluation of a timeless cell.
    Timeless: 1,
    /// Ends a branch of a test with a value.
    Found: 0,
    /// Goes on with a test that has left the stack.
    Search: 2,
    /// Brings the result to normal form.
    NormaliseResult: 0,
    Normalise: 4,
    Equal: 5,
    /// [`Self::Equal`], after a part whose failure must not end the comparison.
    EqualCatching: 5,
    /// [`Self::Equal`], after a variable was set against a term.
    EqualDecided: 3,
    /// Binds a fresh variable to the normal form that it was set against.
    Define: 1,
    /// The second side of the choice between `x = t` and `x /= t`.
    Differ: 2,
    /// Judges the disequalities of a variable that has been bound.
    Wake: 3,
    WakeNext: 3,
    /// Chooses a constructor for a variable.
    Narrow: 3,
    /// Sets a variable against the literals of a table, one after another.
    Literals: 3,
    LiteralsNext: 3,
    Match: 5,
    MatchNext: 3,
    Compare: 4,
    /// `&`.
    And: 2,
    AndLeft: 4,
    AndRight: 4,
    /// [`Self::AndRight`], where a failure may have to wait for the left side.
    AndCatching: 4,
    AndLast: 1,
    /// Applies a function value to a record of arguments.
    Apply: 2,
    /// Applies the result to the arguments that were left over.
    ApplyResult: 1,
    /// Any primitive, on operands of any sort.
    Primitive: 3,
    /// `show` or `error`.
    Spell: 3,
    /// Asks the world for an effect.
    Effect: 3,
    /// [`Self::Primitive`] and [`Self::Compare`], where an operand is a variable.
    OnUnknown: 3,
    CompareUnknown: 4,
    /// [`Self::Compare`], once it is known whether a number is less than another, or equal to it.
    CompareLess: 4,
    CompareEqual: 4,
    /// [`Self::Normalise`], where a variable stands in the way of a ground normal form.
    AwaitGround: 4,
    /// `quot` or `rem` of a linear term.
    Truncate: 3,
    /// Sets a variable with integer constraints against a normal form.
    Equate: 3,
    Equated: 2,
    /// The second side of the choice between a constraint and its negation.
    Assume: 2,
    /// Tries the values of a variable with a finite domain.
    Label: 1,
    LabelNext: 2,
    /// Eliminates the running test's own variables from its constraints.
    Settle: 0,
    Settling: 2,
    /// Ends a branch whose constraints have no solution.
    Discard: 0,
    /// Ends a branch that has constraints in an F from outside its test.
    FailFromOutside: 1,
    /// Makes the branch meet a constraint of a table.
    Require: 1,
    /// A [mark](crate::machine::builtins::marks): it returns the result.
    Marked: 3,
    /// Finds the table for a call, which has come to normal form.
    LookUp: 1,
    /// Takes the next answer of a table.
    Consume: 4,
    /// [`Self::Consume`], after a test whether there is any.
    Tested: 4,
    /// Goes on imposing an answer or a call's conditions, after one comparison.
    Imposed: 4,
    /// Leaves out the instances for which an earlier answer has given the same value.
    Exclude: 3,
    Cover: 3,
    /// Calls a table anew that has waited for an unknown.
    Recall: 4,
    /// Begins the search that fills a table.
    Generate: 0,
    /// Ends a branch of that search with a value.
    Produce: 1,
    Record: 1,
    /// Ends a branch with an error, or with work that is given up.
    Fault: 1,
    /// The second side of a test whose values are all in doubt.
    NotEmpty: 1,
}

impl Routine {
    /// The routine whose return point has this number, if it is not one of compiled code.
    #[inline]
    pub fn at(point: u32) -> Option<Self> {
        Self::ALL.get(point as usize).copied()
    }

    /// Whether a frame of this routine takes F as a result.
    #[inline]
    pub fn catches(self) -> bool {
        matches!(self, Self::Resume | Self::Timeless | Self::EqualCatching | Self::AndCatching)
    }
}
