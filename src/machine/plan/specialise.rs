//! Functional patterns, specialised at compile time (Antoy and Hanus 2005, end of section 5).
//!
//! A match is run symbolically. Its state is a list of *goals*: patterns, each against a part of the
//! argument. Each state that unfolds a call becomes a function, so a state that comes again becomes a
//! loop. A pattern whose states do not repeat soon is left to the machine's general routine.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::pattern::{Pattern, Reader};
use super::{Arm, Atom, Expr, Local, Plan, Procedure, Relation};
use crate::set_program::{FunctionId, Head, Rules, SetExpr, SetProgram, Var};

const MOST_STATES: usize = 64;
/// The most nodes of one state.
const LARGEST_STATE: usize = 200;
/// The most constructors that a hidden variable is narrowed by.
const MOST_ALTERNATIVES: usize = 16;

type Goals = Vec<(Pattern, Local)>;

/// An expression that matches a pattern, whose hidden variables are numbered up to `hidden`.
pub(super) fn specialise(
    program: &SetProgram,
    plan: &mut Plan,
    (pattern, hidden): (Pattern, u32),
    argument: Local,
) -> Option<Expr> {
    let functions = plan.functions.len();
    let mut specialiser = Specialiser { program, plan, states: FxHashMap::default(), hidden };
    let found = specialiser.solve(vec![(pattern, argument)]);
    if found.is_none() {
        plan.functions.truncate(functions);
    }
    found
}

struct Specialiser<'s> {
    program: &'s SetProgram,
    plan: &'s mut Plan,
    states: FxHashMap<Goals, FunctionId>,
    hidden: u32,
}

impl Specialiser<'_> {
    fn solve(&mut self, mut goals: Goals) -> Option<Expr> {
        if count(&goals, &|_| true) > LARGEST_STATE {
            return None;
        }
        if goals.is_empty() {
            return Some(self.plan.truth(true));
        }
        // A lone variable evaluates nothing, so it may go first. That keeps the states small.
        let is_lone = |pattern: &Pattern| {
            matches!(pattern, Pattern::Hidden(_) | Pattern::Open(_))
                && count(&goals, &|other| other == pattern) == 1
        };
        let place = goals.iter().position(|goal| is_lone(&goal.0)).unwrap_or(0);
        if matches!(goals[place].0, Pattern::Call(..) | Pattern::Choice(_)) {
            return self.call_state(goals);
        }
        let (pattern, argument) = goals.remove(place);
        let provided = |relation: Relation, local: Local, rest: Expr| {
            let operands = [Atom::Local(local), Atom::Local(argument)];
            Expr::If(relation, operands, rest.into(), Expr::Fail.into())
        };
        Some(match pattern {
            Pattern::Hidden(_) => {
                self.solve(replaced(goals, &pattern, &Pattern::Seen(argument)))?
            }
            Pattern::Open(variable) => {
                let rest = self.solve(replaced(goals, &pattern, &Pattern::Seen(argument)))?;
                provided(Relation::MatchLinear, variable, rest)
            }
            Pattern::Seen(earlier) => provided(Relation::Unify, earlier, self.solve(goals)?),
            Pattern::Con(head, parts) => {
                let fields = self.plan.locals(parts.len());
                goals.splice(0..0, parts.into_iter().zip(fields.iter().copied()));
                let arm = Arm { head, fields, body: self.solve(goals)? };
                Expr::Case(Atom::Local(argument), vec![arm], Expr::Fail.into())
            }
            Pattern::Fail => Expr::Fail,
            _ => return None,
        })
    }

    /// A call of the function for a state, which is made if the state is new.
    fn call_state(&mut self, goals: Goals) -> Option<Expr> {
        let (mut locals, mut hidden) = (IndexSet::new(), IndexSet::new());
        let state =
            renamed(goals, &mut |local| Local(locals.insert_full(local).0 as u32), &mut |number| {
                hidden.insert_full(number).0 as u32
            });
        let arguments = locals.iter().map(|local| Atom::Local(*local)).collect();
        if let Some(function) = self.states.get(&state) {
            return Some(Expr::Call(*function, arguments));
        }
        if self.states.len() == MOST_STATES {
            return None;
        }
        let function = self.plan.declare();
        self.states.insert(state.clone(), function);
        let parameters = self.plan.locals(locals.len());
        let first = self.hidden + 1;
        self.hidden += hidden.len() as u32;
        let goals = renamed(state, &mut |local| parameters[local.0 as usize], &mut |n| first + n);
        let body = self.unfold(goals)?;
        self.plan.functions[function.0 as usize] = Procedure { parameters, body };
        Some(Expr::Call(function, arguments))
    }

    /// Takes the step that the first goal's pattern needs.
    fn unfold(&mut self, mut goals: Goals) -> Option<Expr> {
        let program = self.program;
        let redex = needed(program, &mut goals[0].0);
        let (function, arguments) = match &*redex {
            Pattern::Call(function, arguments) => (*function, arguments.clone()),
            _ => {
                let sides = redex.parts().to_vec().into_iter().map(|side| {
                    let mut goals = goals.clone();
                    *needed(program, &mut goals[0].0) = side;
                    self.solve(goals)
                });
                return union(sides.collect::<Option<_>>()?);
            }
        };
        *redex = match &program[function].rules {
            Rules::One(body) => self.instance(body, arguments, None)?,
            Rules::Cases { demanded, cases, otherwise } => match &arguments[demanded.0 as usize] {
                Pattern::Con(head, _) => match cases.get(head) {
                    Some(case) => {
                        self.instance(&case.body, arguments, Some((*demanded, &case.fields)))?
                    }
                    None => self.instance(otherwise, arguments, None)?,
                },
                Pattern::Fail => Pattern::Fail,
                variable => {
                    let heads = cases.iter().map(|(head, case)| (head.clone(), case.fields.len()));
                    let is_partial = *otherwise == SetExpr::FAILURE;
                    return self.narrow(goals, variable, heads.collect(), is_partial);
                }
            },
        };
        self.solve(goals)
    }

    /// The body of a rule for some arguments, one of which may be taken apart into fields.
    fn instance(
        &mut self,
        body: &SetExpr,
        arguments: Vec<Pattern>,
        opened: Option<(Var, &[Var])>,
    ) -> Option<Pattern> {
        let variables = FxHashMap::default();
        let mut reader = Reader { program: self.program, variables, hidden: &mut self.hidden };
        for (parameter, argument) in (0..).map(Var).zip(arguments) {
            if let Some((_, fields)) = opened.filter(|opened| opened.0 == parameter) {
                for (field, part) in fields.iter().zip(argument.parts()) {
                    reader.define(*field, part.clone(), body)?;
                }
                if !argument.is_copyable() {
                    continue;
                }
            }
            reader.define(parameter, argument, body)?;
        }
        reader.set(body)
    }

    /// Goes on with each of the heads, with their arities, in the place of a variable.
    fn narrow(
        &mut self,
        goals: Goals,
        variable: &Pattern,
        mut heads: Vec<(Head, usize)>,
        is_partial: bool,
    ) -> Option<Expr> {
        let data = &self.program.data;
        let is_hidden = matches!(variable, Pattern::Hidden(_));
        let mut others = Some(Expr::Fail);
        match heads[0].0 {
            Head::Con(id) if is_hidden || !is_partial => {
                heads =
                    data.siblings(id).iter().map(|id| (Head::Con(*id), data.arity(*id))).collect();
                others = None;
            }
            _ if !is_partial || is_hidden && count(&goals, &|other| other == variable) > 1 => {
                return None;
            }
            _ => {}
        }
        if heads.len() > MOST_ALTERNATIVES {
            return None;
        }
        let mut arms = Vec::new();
        for (head, arity) in heads {
            let fields = self.plan.locals(arity);
            let parts = fields.iter().map(|field| match variable {
                Pattern::Open(_) => Pattern::Open(*field),
                Pattern::Seen(_) => Pattern::Seen(*field),
                _ => {
                    self.hidden += 1;
                    Pattern::Hidden(self.hidden)
                }
            });
            let term = Pattern::Con(head.clone(), parts.collect());
            // The step that the variable held up is taken at once, so that it makes no state.
            let body = self.unfold(replaced(goals.clone(), variable, &term))?;
            arms.push(Arm { head, fields, body });
        }
        match variable {
            Pattern::Hidden(_) => {
                union(arms.into_iter().map(|arm| arm.body).chain(others).collect())
            }
            Pattern::Open(local) | Pattern::Seen(local) => {
                Some(Expr::Case(Atom::Local(*local), arms, Expr::Fail.into()))
            }
            _ => None,
        }
    }
}

/// The call or union that must be evaluated first.
fn needed<'p>(program: &SetProgram, pattern: &'p mut Pattern) -> &'p mut Pattern {
    let demanded = match &*pattern {
        Pattern::Call(function, arguments) => match &program[*function].rules {
            Rules::Cases { demanded, .. } => Some(demanded.0 as usize)
                .filter(|at| matches!(arguments[*at], Pattern::Call(..) | Pattern::Choice(_))),
            Rules::One(_) => None,
        },
        _ => None,
    };
    match demanded {
        Some(place) => needed(program, &mut pattern.parts_mut()[place]),
        None => pattern,
    }
}

fn union(sides: Vec<Expr>) -> Option<Expr> {
    sides.into_iter().rev().reduce(|rest, side| Expr::Choice(side.into(), rest.into()))
}

fn count(goals: &Goals, test: &impl Fn(&Pattern) -> bool) -> usize {
    goals.iter().map(|goal| goal.0.count(test)).sum()
}

fn replaced(mut goals: Goals, variable: &Pattern, by: &Pattern) -> Goals {
    for (pattern, _) in &mut goals {
        pattern.change_leaves(&mut |leaf| {
            if leaf == variable {
                leaf.clone_from(by);
            }
        });
    }
    goals
}

fn renamed(
    mut goals: Goals,
    local: &mut impl FnMut(Local) -> Local,
    hidden: &mut impl FnMut(u32) -> u32,
) -> Goals {
    for (pattern, argument) in &mut goals {
        *argument = local(*argument);
        pattern.change_leaves(&mut |leaf| match leaf {
            Pattern::Open(variable) | Pattern::Seen(variable) => *variable = local(*variable),
            Pattern::Hidden(number) => *number = hidden(*number),
            _ => {}
        });
    }
    goals
}
