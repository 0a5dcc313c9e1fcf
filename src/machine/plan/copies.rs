//! Copies of higher-order loops, such as `map` and `filter`, for the functions that they are given.
//!
//! A copy takes the arguments that the function has been applied to so far, in place of the
//! function. So its applications become calls, which can be inlined.

use rustc_hash::FxHashMap;

use super::{Atom, Expr, Plan, Procedure, Symbol};
use crate::set_program::FunctionId;

/// The most nodes of a loop that is copied.
const LARGEST: usize = 80;
const MOST_COPIES: usize = 256;

#[derive(Default)]
pub(super) struct Copies {
    /// For each loop, the place of a parameter that it applies, and passes on to itself unchanged.
    loops: FxHashMap<FunctionId, usize>,
    /// By the loop, the function that it is given, and how many arguments that has already.
    made: FxHashMap<(FunctionId, FunctionId, usize), FunctionId>,
}

impl Copies {
    /// Notes whether a function, which is now as simple as it gets, is worth copying.
    pub fn consider(&mut self, plan: &Plan, id: FunctionId) {
        let Procedure { parameters, body } = &plan.functions[id.0 as usize];
        let is_fixed_function = |place: &usize| {
            let parameter = Atom::Local(parameters[*place]);
            let (mut is_applied, mut is_fixed) = (false, true);
            body.walk(&mut |expression| match expression {
                Expr::Apply(atoms) => is_applied |= atoms[0] == parameter,
                Expr::Call(callee, atoms) if *callee == id => {
                    is_fixed &= atoms[*place] == parameter
                }
                _ => {}
            });
            is_applied && is_fixed
        };
        if body.is_within(LARGEST) {
            self.loops.extend((0..parameters.len()).find(is_fixed_function).map(|at| (id, at)));
        }
    }

    /// The place of the parameter for which a function may be copied.
    pub fn applied(&self, function: FunctionId) -> Option<usize> {
        self.loops.get(&function).copied()
    }

    /// The copy of a loop for a function with so many arguments, which are its first parameters.
    pub fn copy(
        &mut self,
        plan: &mut Plan,
        original: FunctionId,
        given: FunctionId,
        arguments: usize,
    ) -> Option<FunctionId> {
        let key = (original, given, arguments);
        if !self.made.contains_key(&key) && self.made.len() < MOST_COPIES {
            let Procedure { mut parameters, body } = plan.functions[original.0 as usize].clone();
            let (function, first) =
                (parameters.remove(self.applied(original)?), plan.locals(arguments));
            let value = Expr::Build(
                Symbol::Partial(given),
                first.iter().copied().map(Atom::Local).collect(),
            );
            let copy = plan.declare();
            plan.functions[copy.0 as usize] = Procedure {
                parameters: [first, parameters].concat(),
                body: Expr::Let(function, value.into(), body.into()),
            };
            self.made.insert(key, copy);
        }
        self.made.get(&key).copied()
    }
}
