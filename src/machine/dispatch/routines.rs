//! Which function runs each routine.

use super::{State, Step};
use crate::machine::builtins::{
    apply, conjunction, normal_form, order, primitives, spelling, unknowns,
};
use crate::machine::code::Routine;
use crate::machine::constraints::{settling, splitting, waiting};
use crate::machine::memory::Word;
use crate::machine::store::{equality, matching, narrowing};
use crate::machine::tables;

/// The step for a routine. Its state is in the first registers, and then any result.
pub(super) fn step(routine: Routine) -> Step {
    /// A step that names the parts of the machine which it needs, and the state which it reads.
    macro_rules! step {
        (|$($part:ident),*| $body:expr) => {
            Box::new(|State { $($part,)* .. }: &mut State| $body)
        };
        (|$control:ident $(, $part:ident)*; $state:pat_param| $body:expr) => {
            Box::new(|State { $control, $($part,)* .. }: &mut State| {
                let $state = $control.registers.state();
                $body
            })
        };
    }
    match routine {
        Routine::Update => step!(|control; value| control.give(value)),
        Routine::Marked => {
            step!(|control, search; state| search.observer.pass_mark(control, state))
        }
        Routine::Force => step!(|control; word| control.force(word)),
        Routine::Evaluate => step!(|control; word| control.evaluate(word)),
        Routine::Backtrack => step!(|control, store, search| search.backtrack(control, store)),
        Routine::Trap => Box::new(State::serve_trap),
        Routine::Thaw => step!(|control; frozen| control.thaw(frozen)),
        Routine::Resume => step!(|control; (distance, result)| control.resume(distance, result)),
        Routine::Timeless => step!(|control; (stamp, result)| control.end_timeless(stamp, result)),
        Routine::Found => {
            step!(|control, store, search; value| search.found(control, store, value))
        }
        Routine::Search => step!(|control, store, search| search.continue_test(control, store)),
        Routine::NormaliseResult => step!(|control; term| normal_form::start(control, term, false)),
        Routine::Normalise => step!(|control; state| normal_form::normalise(control, state)),
        Routine::Equal | Routine::EqualCatching => {
            step!(|control, store; state| equality::equal(control, store, state))
        }
        Routine::EqualDecided => step!(|control; state| equality::decided(control, state)),
        Routine::Define => {
            step!(|control, store; (variable, term)| store.bind(control, variable, term, Word::TRUE))
        }
        Routine::Differ => step!(|control, store; pair| store.differ(control, pair)),
        Routine::Wake => step!(|control, store; state| store.wake(control, state)),
        Routine::WakeNext => step!(|control, store; state| store.wake_next(control, state)),
        Routine::Narrow => {
            step!(|control, store; state| narrowing::narrow_next(control, store, state))
        }
        Routine::Literals => {
            step!(|control, store; state| narrowing::try_literal(control, store, state))
        }
        Routine::LiteralsNext => {
            step!(|control, store; state| narrowing::next_literal(control, store, state))
        }
        Routine::Match => step!(|control, store| matching::match_pattern(control, store)),
        Routine::MatchNext => step!(|control; state| matching::match_next(control, state)),
        Routine::Compare => step!(|control, store; state| order::compare(control, store, state)),
        Routine::And | Routine::AndLeft => {
            step!(|control, store; sides| conjunction::conjoin(control, store, sides))
        }
        // The right side has a value while the left one waits.
        Routine::AndRight => {
            step!(|control, store; (left, right)| conjunction::conjoin(control, store, (right, left)))
        }
        Routine::AndCatching => {
            step!(|control, store, search; state| search.weigh_conjunct(control, store, state))
        }
        Routine::AndLast => {
            step!(|control, store; side| conjunction::conclude(control, store, side))
        }
        Routine::Apply => {
            step!(|control; (function, arguments)| apply::apply(control, function, arguments))
        }
        Routine::ApplyResult => {
            step!(|control; (arguments, function)| apply::apply(control, function, arguments))
        }
        Routine::Primitive => {
            step!(|control, store; operation| primitives::run(control, store, operation))
        }
        Routine::LookUp => step!(|control, store, search| {
            let (tables, budget) = search.tables_with_budget();
            tables.look_up(control, store, budget)
        }),
        Routine::Consume => step!(|control, store, search| {
            search.tables.consume(control, store, &mut search.scheduler)
        }),
        Routine::Tested => step!(|control; state| tables::tested(control, state)),
        Routine::Imposed => step!(|control, store; state| tables::imposed(control, store, state)),
        Routine::Exclude => step!(|control, search| search.tables.exclude(control)),
        Routine::Cover => step!(|control, store, search| search.tables.cover(control, store)),
        Routine::Recall => step!(|control, store, search| {
            search.tables.recall(control, store, &search.constraints)
        }),
        Routine::Generate => step!(|control, store, search| search.tables.generate(control, store)),
        Routine::Produce => step!(|control, store, search| {
            let (tables, budget) = search.tables_with_budget();
            tables.produce(control, store, budget)
        }),
        Routine::Record => step!(|control, store, search| {
            let (tables, budget) = search.tables_with_budget();
            tables.record(control, store, budget)
        }),
        Routine::Fault => {
            step!(|control, store, search; fault| search.fault(control, store, fault))
        }
        Routine::NotEmpty => step!(|control; find| control.doubt_value(find)),
        Routine::Effect => step!(|control, store, search| search.effect(control, store)),
        Routine::Spell => {
            step!(|control, store, search| spelling::spell(control, &store.types, search.budget()))
        }
        Routine::OnUnknown => step!(|control, store, search; operation| {
            unknowns::on_unknown(control, store, &mut search.constraints, operation)
        }),
        Routine::CompareUnknown => step!(|control, store, search; state| {
            order::compare_unknown(control, store, &mut search.constraints, state)
        }),
        Routine::CompareLess => step!(|control, store, search; state| {
            order::after_less(control, store, &mut search.constraints, state)
        }),
        Routine::CompareEqual => step!(|control; state| order::after_equal(control, state)),
        Routine::AwaitGround => step!(|control, store, search; state| {
            normal_form::await_ground(control, store, &search.constraints, state)
        }),
        Routine::Truncate => {
            step!(|control, store; state| unknowns::truncate(control, store, state))
        }
        Routine::Equate => {
            step!(|control, store, search; state| search.constraints.equate(control, store, state))
        }
        Routine::Equated => step!(|control; state| splitting::equated(control, state)),
        Routine::Assume => {
            step!(|control, store, search; state| search.constraints.assume(control, store, state))
        }
        Routine::Label => {
            step!(|control, store; variable| waiting::label(control, store, variable))
        }
        Routine::LabelNext => {
            step!(|control, store; state| waiting::label_next(control, store, state))
        }
        Routine::Settle => step!(|control, search| settling::settle(control, search.budget())),
        Routine::Settling => {
            step!(|control, store, search; state| search.constraints.settling(control, store, state))
        }
        Routine::Discard => step!(|control, search| search.discard(control)),
        Routine::FailFromOutside => {
            step!(|control; failure| settling::fail_from_outside(control, failure))
        }
        Routine::Require => step!(|control, store, search; stored| {
        search.constraints.require(control, store, stored)
        }),
    }
}

/// For the routines that evaluate most, a step that pops their frame and goes on with them at once.
pub(super) fn returning(routine: Routine) -> Option<Step> {
    macro_rules! popping {
        (|$control:ident $(, $part:ident)*; $state:pat_param| $body:expr) => {
            Box::new(|State { $control, $($part,)* .. }: &mut State| {
                let $state = $control.pop_routine();
                $body
            })
        };
    }
    Some(match routine {
        Routine::Resume => popping!(|control; (distance, result)| control.resume(distance, result)),
        Routine::Found => {
            popping!(|control, store, search; ((), value)| search.found(control, store, value))
        }
        Routine::NormaliseResult => {
            popping!(|control; ((), term)| normal_form::start(control, term, false))
        }
        Routine::Normalise => {
            popping!(|control; (state, _)| normal_form::normalise(control, state))
        }
        Routine::Equal | Routine::EqualCatching => {
            popping!(|control, store; (state, _)| equality::equal(control, store, state))
        }
        Routine::EqualDecided => {
            popping!(|control; (state, result)| equality::decided(control, (state, result == Word::TRUE)))
        }
        Routine::Define => {
            popping!(|control, store; (variable, term)| store.bind(control, variable, term, Word::TRUE))
        }
        Routine::Compare => {
            popping!(|control, store; (state, _)| order::compare(control, store, state))
        }
        _ => return None,
    })
}
