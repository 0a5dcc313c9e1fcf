//! Tracing a query.

use super::{Document, Query};
use crate::calculus::Derivations;
use crate::completion::complete;
use crate::error::Error;
use crate::options::Options;
use crate::render::trace::{self, Traced};
use crate::render::{Allowance, Style, Subject};
use crate::stack::roomy;

/// Where a trace stops unless the options say otherwise.
const STEPS: u64 = 1000;

impl Query {
    /// The DDSNarr derivations of the query: as text, JSON, LaTeX or HTML.
    ///
    /// Unless [`Options::max_steps`] is set, it stops after 1,000 steps in all. A trace that is cut
    /// short says so. [`Options::max_answers`] counts the derivations that end with a value.
    ///
    /// ```
    /// use setnarr::{Options, Program, Style};
    ///
    /// let query = Program::load("programs/graph.oops")?.query("safe(c)")?;
    /// let trace = query.trace(&Style::default(), &Options::default())?;
    /// assert!(trace.text().contains("Answer: {true}"));
    /// # Ok::<(), setnarr::Error>(())
    /// ```
    pub fn trace(&self, style: &Style, options: &Options) -> Result<Document, Error> {
        let mut allowance = Allowance::new(options);
        roomy(|| {
            let (program, goal) = complete(self.program().checked(), self.checked(), options);
            let derivations = Derivations::new(&program, &goal, &allowance.for_search(STEPS));
            let subject = Subject { query: self.text(), program: &program, goal: &goal };
            let Traced { text, stop, answers } =
                trace::document(subject, &derivations, style, &mut allowance)?;
            Ok(Document { text, stop, answers, stats: derivations.stats })
        })
    }
}
