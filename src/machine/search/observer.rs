//! What a search notes for the messages that tell a user where to look.
//!
//! Any run samples where its steps go, and notes each `fails` that an outer failure has decided. The
//! rest needs code with [marks](crate::machine::plan::Marks).

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::machine::builtins::marks::{self, Mark};
use crate::machine::code::Pc;
use crate::machine::control::{Clock, Control, Waiter};
use crate::machine::memory::{Heap, Variable, View, Word};
use crate::machine::plan::Marks;
use crate::machine::store::Types;
use crate::search::options::Integers;
use crate::search::{Place, Stop};
use crate::set_program::Head;
use crate::value::{Node, Value};

/// How many frames are looked through for the user's function that a library works for, and for calls.
const FRAMES_FOR_SAMPLE: usize = 32;
const FRAMES_FOR_CALLS: usize = 512;
const RETURNS_PER_LOOK: u64 = 101;
/// Comparing calls may look at so many frames and symbols, and at two more for each step.
const FIRST_WORK: u64 = 5_000;
/// A call with more symbols than this is not compared with others.
const LARGEST_CALL: usize = 200;

#[derive(Default)]
pub(in crate::machine) struct Observer {
    /// The steps of each function of the set-program, as far as ticks have shown them.
    steps: FxHashMap<u32, u64>,
    /// The step of the last sample, and the first at which another is worth its time.
    sampled: u64,
    next_sample: u64,
    /// Each watch whose `fails` an outer failure has made true, and which of its variables failed.
    pub outer_failures: IndexMap<u32, Option<usize>>,
    returns: u64,
    /// The frames and symbols that comparing calls has looked at.
    work: u64,
    calls: IndexMap<(u32, Vec<Value>), Repetition>,
}

/// How a call has come again.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Repetition {
    /// Whether it was made while the same call was under way.
    is_nested: bool,
    count: u64,
    /// The step of the last such call.
    last: u64,
}

impl Observer {
    /// Gives the steps since the last tick to the function that is about to run, or else to the
    /// one whose table is being filled.
    pub(super) fn sample(&mut self, control: &Control, entry: Pc, tabled: Option<u32>) {
        let (code, now) = (control.code(), control.clock.steps());
        if now < self.next_sample && code.sources.marks == Marks::None {
            return;
        }
        self.next_sample = now + (now / 64).min(Clock::STRIDE);
        let returns = marks::frames(control).take(FRAMES_FOR_SAMPLE);
        let mut addresses =
            returns.map(|frame| code.points[frame.point(&control.heap) as usize].pc);
        let steps = now - std::mem::replace(&mut self.sampled, now);
        let owner = |pc: Pc| code.sources.owner(pc);
        if let Some(function) = owner(entry).or_else(|| addresses.find_map(owner)).or(tabled) {
            *self.steps.entry(function).or_default() += steps;
        }
        if code.sources.marks == Marks::Calls {
            self.note_calls(control);
        }
    }

    pub fn profile(&self, control: &Control) -> Vec<(Place, u64)> {
        let place = |function: &u32| control.code().sources.places[*function as usize].clone();
        self.steps.iter().filter_map(|(function, steps)| Some((place(function)?, *steps))).collect()
    }

    /// [`Routine::Marked`](crate::machine::code::Routine::Marked). A call's arguments are often evaluated
    /// only just before it returns, so calls are also compared then: at first always, and later rarely.
    pub fn pass_mark(&mut self, control: &mut Control, (_, result): (Mark, Word)) -> Pc {
        self.returns += 1;
        let is_due =
            self.returns < RETURNS_PER_LOOK || self.returns.is_multiple_of(RETURNS_PER_LOOK);
        if is_due && control.code().sources.marks == Marks::Calls {
            self.note_calls(control);
        }
        control.give(result)
    }

    fn note_calls(&mut self, control: &Control) {
        if self.work > FIRST_WORK + 2 * control.clock.steps() {
            return;
        }
        let (heap, mut under_way) = (&control.heap, Vec::new());
        self.work += marks::frames(control).take(FRAMES_FOR_CALLS).count() as u64;
        for Mark { site, operands, step } in marks::marks(control, FRAMES_FOR_CALLS) {
            let arguments =
                heap.fields(operands).map(|argument| evaluated(heap, argument, &mut self.work));
            let Some(arguments) = arguments.collect::<Option<Vec<Value>>>() else { continue };
            let entry = self.calls.entry((site, arguments));
            let is_nested = under_way.contains(&entry.index());
            under_way.push(entry.index());
            let seen = entry.or_default();
            seen.is_nested |= is_nested;
            if step > seen.last {
                (seen.count, seen.last) = (seen.count + 1, step);
            }
        }
    }

    /// The call that most clearly came again, and its function.
    pub fn repeated(&self, control: &Control, types: &Types) -> Option<(Place, Option<String>)> {
        let again = self.calls.iter().rev().filter(|(_, seen)| seen.is_nested || seen.count > 2);
        let ((site, arguments), _) = again.max_by_key(|(_, seen)| (seen.is_nested, seen.count))?;
        let place = control.code().sources.sites[*site as usize].place.clone()?;
        let is_shown = arguments.iter().all(|it| !it.nodes().contains(&Node::Function));
        let text = is_shown.then(|| types.printer().call(place.function(), arguments));
        Some((place, text))
    }

    /// A watched `fails` is true, and a branch of it has ended in a failure from outside.
    #[cold]
    pub(super) fn note_outer_failure(&mut self, control: &Control, watch: u32) {
        let heap = &control.heap;
        let mark = marks::marks(control, 1)
            .next()
            .filter(|_| control.code().sources.marks == Marks::Steps);
        let failed = mark
            .and_then(|it| heap.fields(it.operands).position(|it| heap.resolve(it).is_failure()));
        self.outer_failures.entry(watch).or_insert(failed);
    }
}

/// Adds what marks tell to an operation that waits for a variable.
pub(super) fn locate(
    control: &Control,
    mut waiter: Waiter,
    variable: Variable,
    is_query: bool,
) -> Waiter {
    let (heap, sources) = (&control.heap, &control.code().sources);
    if sources.marks != Marks::Steps {
        return waiter;
    }
    let mut marks = marks::marks(control, FRAMES_FOR_CALLS).peekable();
    waiter.site = waiter.site.or(marks.peek().map(|mark| mark.site));
    let operand = |mark: Mark| {
        let place =
            heap.fields(mark.operands).position(|it| heap.resolve(it) == variable.word())?;
        Some((mark.site, place))
    };
    // The unknowns of the query are the oldest variables, and the first site has their names.
    let unknown = Some(variable.age(heap) as usize - 1)
        .filter(|it| is_query && *it < control.code().unknowns.len());
    waiter.variable =
        unknown.map(|place| (0, place)).or(waiter.variable).or_else(|| marks.find_map(operand));
    waiter
}

/// Why a search ends that has left a branch waiting.
pub(super) fn suspension(control: &Control, waiter: Waiter, integers: Integers) -> Stop {
    let sites = &control.code().sources.sites;
    let name = waiter.variable.map(|(site, place)| sites[site as usize].names[place].as_str());
    let operation = waiter.operation.map_or("application", |operation| operation.name());
    let place = waiter.site.and_then(|site| sites[site as usize].place.as_ref());
    Stop::waiting(operation, name.filter(|name| !name.is_empty()), integers).at(place)
}

/// The place of the innermost step of the user's that is under way, if marks tell.
pub(super) fn place(control: &Control) -> Option<&Place> {
    let sources = &control.code().sources;
    let depth = if sources.marks == Marks::Steps { usize::MAX } else { 0 };
    sources.sites[marks::marks(control, depth).next()?.site as usize].place.as_ref()
}

/// The value of a word, if it is small and evaluated throughout. All variables count as one.
fn evaluated(heap: &Heap, word: Word, work: &mut u64) -> Option<Value> {
    let (mut nodes, mut rest) = (Vec::new(), vec![word]);
    while let Some(word) = rest.pop() {
        *work += 1;
        nodes.push(match heap.view(word) {
            _ if nodes.len() == LARGEST_CALL => return None,
            View::Pending(_) | View::Failure(_) => return None,
            View::Variable(_) => Node::Var(0),
            View::Value(value) => match heap.head(value) {
                Some(Head::Con(constructor)) => {
                    rest.extend((0..heap.arity(value)).rev().map(|index| heap.field(value, index)));
                    Node::Con(constructor)
                }
                Some(Head::Int(integer)) => Node::Int(integer),
                Some(Head::Char(character)) => Node::Char(character),
                None => Node::Function,
            },
        });
    }
    Some(Value::new(nodes))
}
