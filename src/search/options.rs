//! How a query is read and searched, and where the search must stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::World;
use super::memory::Pool;
use crate::search::stats::{Progress, Stats};

/// The order in which branches are explored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Mostly depth-first, but every branch gets its turn.
    #[default]
    Fair,
    /// Plain depth-first search.
    Depth,
}

/// What evaluates a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The compiled machine.
    #[default]
    Machine,
    /// DDSNarr, one rule a step.
    Calculus,
}

/// When the machine compiles to native code. It changes no answer and no count of steps.
///
/// Without the Cargo feature `native`, or where the system refuses such code, all are like `Off`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Native {
    /// Once some code has run long enough to repay it.
    #[default]
    Auto,
    /// Never.
    Off,
    /// As soon as some code is reached.
    Always,
}

/// How tests and default rules are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Semantics {
    /// Each as it is written.
    #[default]
    Written,
    /// Empty sets and default rules are read with `fails`.
    Fails,
    /// `fails` is read with set functions.
    Sets,
}

/// The scheme by which default rules are compiled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DefaultRules {
    /// `Replace` where it applies, else `Continuation`.
    #[default]
    Automatic,
    /// Test whether a standard rule applies, then apply it.
    Test,
    /// Collect the bodies of the standard rules that apply.
    Continuation,
    /// Turn the default rule into standard rules, where that applies.
    Replace,
}

/// What arithmetic does with a free variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Integers {
    /// It waits until the variable is bound, as in Curry.
    #[default]
    Wait,
    /// It constrains the variable.
    Solve,
}

/// A flag by which another thread, or a signal handler, stops a search.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Asks every search that holds this flag to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets later searches run again.
    pub fn clear(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The settings of a search. Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The order in which branches are explored.
    pub strategy: Strategy,
    /// What evaluates the query.
    pub engine: Engine,
    /// When the machine compiles to native code.
    pub native: Native,
    /// How tests and default rules are read.
    pub semantics: Semantics,
    /// How default rules are compiled.
    pub default_rules: DefaultRules,
    /// Functions that are tabled, besides those that the program marks or names in its pragma.
    pub tables: Vec<String>,
    /// What arithmetic does with a free variable. If it is not set, the program's pragma says.
    pub integers: Option<Integers>,
    /// Stop at this many answers.
    pub max_answers: Option<u64>,
    /// Stop after this many steps of the engine.
    pub max_steps: Option<u64>,
    /// Stop after this much time.
    pub timeout: Option<Duration>,
    /// Stop rather than use more than this many bytes.
    pub memory: usize,
    /// Stop when this is raised.
    pub interrupt: Interrupt,
    /// Kept up to date while the search runs.
    pub progress: Progress,
    /// Settings that change no set of values, for the tests that check just that.
    pub(crate) tuning: Tuning,
    /// Who else counts towards `memory`.
    pub(crate) pool: Pool,
    /// What effects act on.
    pub(crate) world: World,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            strategy: Strategy::default(),
            engine: Engine::default(),
            native: Native::default(),
            semantics: Semantics::default(),
            default_rules: DefaultRules::default(),
            tables: Vec::new(),
            integers: None,
            max_answers: None,
            max_steps: None,
            timeout: None,
            memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX),
            interrupt: Interrupt::default(),
            progress: Progress::default(),
            tuning: Tuning::default(),
            pool: Pool::default(),
            world: World::default(),
        }
    }
}

impl Options {
    /// The same for a search that counts towards no other's progress or memory.
    pub(crate) fn unobserved(&self) -> Self {
        Self { progress: Progress::default(), pool: Pool::default(), ..self.clone() }
    }

    /// The same, with what is left of the timeout once `elapsed` has passed.
    pub(crate) fn after(&self, elapsed: Duration) -> Self {
        Self { timeout: self.timeout.map(|all| all.saturating_sub(elapsed)), ..self.clone() }
    }

    /// The same, with what is left of the limits once other searches have `used` some.
    pub(crate) fn less(&self, used: &Stats) -> Self {
        let max_steps = self.max_steps.map(|all| all.saturating_sub(used.steps));
        Self { max_steps, ..self.after(used.elapsed) }
    }

    /// Sets the limit on steps that suits the engine, unless there is one.
    pub(crate) fn bound_steps(&mut self, on_machine: u64, in_calculus: u64) {
        self.max_steps.get_or_insert(match self.engine {
            Engine::Machine => on_machine,
            Engine::Calculus => in_calculus,
        });
    }
}

/// The machine's inner settings.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The steps of the shortest turn in fair search.
    pub slice: u64,
    /// The most steps between two of the machine's ticks, where that is fewer than usual.
    pub stride: u64,
    /// Collect the heap every few steps.
    pub collect_always: bool,
    /// Rewrite the program before compiling it.
    pub optimise: bool,
    /// Run the common case of each instruction by a closure, and not all by the interpreter.
    pub closures: bool,
    /// Take code for hot once it has run a few times.
    #[cfg_attr(not(feature = "native"), expect(dead_code, reason = "only the native tier asks"))]
    pub hasty: bool,
    /// Check the machine's invariants after each collection and at each backtrack.
    pub verify: bool,
    /// Stop a `DET` operation at its first value, which loses none if its claim holds.
    pub cut_det: bool,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            slice: 1 << 9,
            stride: u64::MAX,
            collect_always: false,
            optimise: true,
            closures: true,
            hasty: false,
            verify: cfg!(test),
            cut_det: true,
        }
    }
}
