//! The expressions of a plan.

use std::cmp::Ordering;
use std::num::NonZeroU16;

use crate::set_program::{FunctionId, Head, Primitive, Test};
use crate::value::data::{ConId, TypeId};

/// A variable. No binder lies within the scope of another for the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(in crate::machine) struct Local(pub u32);

/// An operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machine) enum Atom {
    Local(Local),
    Constant(usize),
}

/// What a value is built from. At run time a type is laid out like a constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::machine) enum Symbol {
    Con(ConId),
    Type(TypeId),
    Partial(FunctionId),
}

/// An operation whose result is a truth value. The last four are true or else fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Relation {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unify,
    /// `Unify`, of a free variable that nothing else can reach yet.
    Define,
    /// A match whose argument leads to no variable of its pattern. Others stay primitives.
    Match,
    MatchLinear,
}

/// What a test makes of its branches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Purpose {
    /// With the number of its [watch](super::Plan::watches), if it has one.
    Emptiness(Test, Option<NonZeroU16>),
    Collect,
    /// The first value that is found, or F.
    First,
}

/// Something that evaluates to a head normal form.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::machine) enum Expr {
    #[default]
    Fail,
    Atom(Atom),
    Build(Symbol, Vec<Atom>),
    /// A fresh free variable of a type.
    Free(Atom),
    Call(FunctionId, Vec<Atom>),
    /// The function, then its arguments.
    Apply(Vec<Atom>),
    Primitive(Primitive, Vec<Atom>),
    /// The values in the table for a call, which is a partial application with all its arguments.
    Table(Atom),
    /// A produced variable, evaluated when it is demanded.
    Let(Local, Box<Expr>, Box<Expr>),
    /// A produced variable that is demanded at once, and so needs no cell.
    Force(Local, Box<Expr>, Box<Expr>),
    /// Evaluates an operand before going on.
    Eval(Atom, Box<Expr>),
    Recursive(Vec<(Local, Expr)>, Box<Expr>),
    /// The arms, and what all other symbols give.
    Case(Atom, Vec<Arm>, Box<Expr>),
    If(Relation, [Atom; 2], Box<Expr>, Box<Expr>),
    Choice(Box<Expr>, Box<Expr>),
    Test(Purpose, Box<Expr>),
    /// Evaluates an expression under a [mark](super::Marks) of a site, which keeps the atoms.
    Marked(u32, Vec<Atom>, Box<Expr>),
}

#[derive(Clone, Debug, PartialEq)]
pub(in crate::machine) struct Arm {
    pub head: Head,
    pub fields: Vec<Local>,
    pub body: Expr,
}

impl Atom {
    pub fn local(self) -> Option<Local> {
        match self {
            Self::Local(local) => Some(local),
            Self::Constant(_) => None,
        }
    }
}

impl Relation {
    const PRIMITIVES: [(Self, Primitive); 7] = [
        (Self::Less, Primitive::Less),
        (Self::LessOrEqual, Primitive::LessOrEqual),
        (Self::Greater, Primitive::Greater),
        (Self::GreaterOrEqual, Primitive::GreaterOrEqual),
        (Self::Unify, Primitive::Unify),
        (Self::Match, Primitive::Match),
        (Self::MatchLinear, Primitive::MatchLinear),
    ];

    pub fn of(primitive: Primitive) -> Option<Self> {
        Self::PRIMITIVES.iter().find(|pair| pair.1 == primitive).map(|pair| pair.0)
    }

    /// `Equal` and `Define` are no primitives.
    #[inline]
    pub fn primitive(self) -> Option<Primitive> {
        Self::PRIMITIVES.iter().find(|pair| pair.0 == self).map(|pair| pair.1)
    }

    /// Whether it begins by evaluating both operands. A match may leave its argument alone.
    #[inline]
    pub fn is_strict(self) -> bool {
        !matches!(self, Self::Match | Self::MatchLinear)
    }

    /// Whether it holds between two normal forms that are in this order.
    #[inline(always)]
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            _ => order.is_eq(),
        }
    }

    pub fn can_be_false(self) -> bool {
        self.is_strict() && !matches!(self, Self::Unify | Self::Define)
    }
}

impl Purpose {
    pub const FAILS: Self = Self::Emptiness(Test::FAILS, None);

    pub fn name(self) -> &'static str {
        match self {
            Self::Emptiness(Test::FAILS, _) => "fails",
            Self::Emptiness(..) => "is-empty",
            Self::Collect => "collect",
            Self::First => "first",
        }
    }

    pub fn needs_normal_form(self) -> bool {
        !matches!(self, Self::Emptiness(Test { partial_values: true, .. }, _))
    }

    /// Whether it tells a failure from outside from its own.
    pub fn sees_depth(self) -> bool {
        !matches!(self, Self::Emptiness(Test { outer_failures_count: true, .. }, _))
    }

    pub fn number(self) -> u64 {
        match self {
            Self::Emptiness(test, watch) => {
                u64::from(watch.map_or(0, NonZeroU16::get)) << 3
                    | u64::from(test.partial_values)
                    | u64::from(test.outer_failures_count) << 1
            }
            Self::Collect => 4,
            Self::First => 5,
        }
    }

    pub fn numbered(number: u64) -> Self {
        let test = Test { partial_values: number & 1 != 0, outer_failures_count: number & 2 != 0 };
        match number {
            4 => Self::Collect,
            5 => Self::First,
            _ => Self::Emptiness(test, NonZeroU16::new((number >> 3) as u16)),
        }
    }
}

/// Defines the two views of an expression's parts, for shared and for unique references alike.
macro_rules! parts {
    ($operands:ident, $children:ident, $iter:ident, $slice:path $(, $mutable:tt)?) => {
        /// The atoms of the expression itself.
        pub fn $operands(&$($mutable)? self) -> &$($mutable)? [Atom] {
            match self {
                Self::Atom(atom)
                | Self::Free(atom)
                | Self::Table(atom)
                | Self::Eval(atom, _)
                | Self::Case(atom, ..) => $slice(atom),
                Self::Build(_, atoms)
                | Self::Call(_, atoms)
                | Self::Apply(atoms)
                | Self::Marked(_, atoms, _)
                | Self::Primitive(_, atoms) => atoms,
                Self::If(_, atoms, ..) => atoms,
                _ => &$($mutable)? [],
            }
        }

        /// The expressions directly within it.
        pub fn $children(&$($mutable)? self) -> impl Iterator<Item = &$($mutable)? Expr> {
            let (mut bindings, mut arms) = (None, None);
            let (first, second) = match self {
                Self::Let(_, first, second)
                | Self::Force(_, first, second)
                | Self::If(_, _, first, second)
                | Self::Choice(first, second) => (Some(first), Some(second)),
                Self::Eval(_, only) | Self::Test(_, only) | Self::Marked(_, _, only) => (Some(only), None),
                Self::Recursive(group, body) => {
                    bindings = Some(group.$iter().map(|binding| &$($mutable)? binding.1));
                    (Some(body), None)
                }
                Self::Case(_, cases, otherwise) => {
                    arms = Some(cases.$iter().map(|arm| &$($mutable)? arm.body));
                    (Some(otherwise), None)
                }
                _ => (None, None),
            };
            let boxed = first.into_iter().chain(second).map(|child| &$($mutable)? **child);
            bindings.into_iter().flatten().chain(arms.into_iter().flatten()).chain(boxed)
        }
    };
}

impl Expr {
    parts!(operands, children, iter, std::slice::from_ref);
    parts!(operands_mut, children_mut, iter_mut, std::slice::from_mut, mut);

    /// Visits it and all within it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        self.children().for_each(|child| child.walk(visit));
    }

    /// Whether it has no more than so many nodes. It looks at no more than that.
    pub fn is_within(&self, mut nodes: usize) -> bool {
        self.fits(&mut nodes)
    }

    fn fits(&self, nodes: &mut usize) -> bool {
        nodes.checked_sub(1).is_some_and(|left| {
            *nodes = left;
            self.children().all(|child| child.fits(nodes))
        })
    }

    /// Arithmetic on two atoms, which can be tried on the spot instead of being delayed. `toEnum`
    /// counts, since ranges of integers call it for each element.
    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Self::Primitive(op, _) if op.is_arithmetic() || *op == Primitive::ToEnum)
    }

    /// Whether it is a head normal form as it stands.
    pub fn is_allocation(&self) -> bool {
        matches!(self, Self::Build(..) | Self::Free(_))
    }
}
