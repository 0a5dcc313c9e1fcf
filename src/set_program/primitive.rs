//! The operations that the libraries cannot define by rules.
//!
//! Unless it says otherwise, an operation evaluates its operands to head normal form from left to
//! right, is the first failure that it meets, and then waits if an operand is a free variable.

/// A built-in operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Primitive {
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Quot,
    Rem,
    /// The structural order: by constructor, then by the fields from left to right, lazily.
    Compare,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// An integer itself, a character's code, or a constructor's place in its type.
    FromEnum,
    /// Takes a type and inverts `FromEnum`. Out of range is a run-time error.
    ToEnum,
    /// Takes a type and an operand that it ignores: how many values `ToEnum` has, or -1 for `Int`.
    EnumSize,
    /// Takes a type and a ground normal form: its text.
    Show,
    /// Takes a string in ground normal form and ends the query with it.
    Error,
    /// Its second operand, once the first is a head normal form or a free variable.
    Seq,
    /// Its operand, in head normal form.
    EnsureNotFree,
    /// Its operand, in normal form. Free variables may stay.
    NormalForm,
    /// Its operand, in normal form with no free variable.
    GroundForm,
    /// `=:=`: true where `==` is true, and F elsewhere.
    Unify,
    /// `=:<=`: matches a functional pattern, whose linearity is judged as it is evaluated.
    Match,
    /// `=:<<=`: the same for a pattern whose values are all linear.
    MatchLinear,
    /// `&`: evaluates both operands, each while the other waits, and narrows them. It is F as soon
    /// as either is, and otherwise their conjunction.
    And,
    /// The empty set: a branch that does not exist, and so is not even F. It may stand only where
    /// another side of a union has a member for every instance.
    Void,
}

impl Primitive {
    /// Each operation with the name under which a library declares it `external`, and its arity.
    /// The arity includes the type of an operation that [takes one](Self::takes_type).
    const TABLE: [(Self, &'static str, usize); 26] = [
        (Self::Add, "+", 2),
        (Self::Subtract, "-", 2),
        (Self::Multiply, "*", 2),
        (Self::Div, "div", 2),
        (Self::Mod, "mod", 2),
        (Self::Quot, "quot", 2),
        (Self::Rem, "rem", 2),
        (Self::Compare, "compare", 2),
        (Self::Less, "<", 2),
        (Self::LessOrEqual, "<=", 2),
        (Self::Greater, ">", 2),
        (Self::GreaterOrEqual, ">=", 2),
        (Self::FromEnum, "fromEnum", 1),
        (Self::ToEnum, "toEnum", 2),
        (Self::EnumSize, "enumSize", 2),
        (Self::Show, "showGround", 2),
        (Self::Error, "raise", 1),
        (Self::Seq, "seq", 2),
        (Self::EnsureNotFree, "ensureNotFree", 1),
        (Self::NormalForm, "normalForm", 1),
        (Self::GroundForm, "groundNormalForm", 1),
        (Self::Unify, "=:=", 2),
        (Self::Match, "=:<=", 2),
        (Self::MatchLinear, "=:<<=", 2),
        (Self::And, "&", 2),
        (Self::Void, "noBranch", 0),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::TABLE.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }

    /// The inverse of `as usize`.
    pub fn numbered(number: usize) -> Self {
        Self::TABLE[number].0
    }

    pub fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    pub fn arity(self) -> usize {
        Self::TABLE[self as usize].2
    }

    /// Whether the first operand is the type that the one variable of its signature stands for.
    pub fn takes_type(self) -> bool {
        matches!(self, Self::ToEnum | Self::EnumSize | Self::Show)
    }
}
