//! The four differences between `fails` and set functions, and the order in which sets of them are
//! tried as the explanation of a row.

use std::fmt;

use crate::completion::Switches;

/// One way in which `fails` differs from an empty set function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cause {
    /// A failure outside the test counts for `fails`, but makes a set fail.
    FailingArgument,
    /// Argument expressions are inside `fails`, but outside a set function.
    ChoiceInArgument,
    /// A head normal form is a value for `fails`, but a set holds only normal forms.
    PartialValue,
    /// With `fails`, a standard rule whose body fails lets the default rule in.
    FailingBody,
}

impl Cause {
    const ALL: [Self; 4] =
        [Self::FailingArgument, Self::ChoiceInArgument, Self::PartialValue, Self::FailingBody];

    /// All sets of causes: the smallest first, and among equals the one earliest in the table.
    pub(super) fn subsets() -> Vec<Vec<Self>> {
        let subset =
            |bits: u8| Self::ALL.into_iter().filter(|c| bits >> *c as u8 & 1 == 1).collect();
        let mut subsets: Vec<Vec<Self>> = (0..1 << Self::ALL.len()).map(subset).collect();
        subsets.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
        subsets
    }

    /// The set-function reading with these causes switched on.
    pub(super) fn switches(causes: &[Self]) -> Switches {
        Switches {
            failing_argument: causes.contains(&Self::FailingArgument),
            choice_in_argument: causes.contains(&Self::ChoiceInArgument),
            partial_value: causes.contains(&Self::PartialValue),
            failing_body: causes.contains(&Self::FailingBody),
        }
    }
}

/// Writes the name that `setnarr compare` prints, such as `failing-argument`.
impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::FailingArgument => "failing-argument",
            Self::ChoiceInArgument => "choice-in-argument",
            Self::PartialValue => "partial-value",
            Self::FailingBody => "failing-body",
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn smaller_and_earlier_sets_come_first() {
        let digits = |causes: Vec<Cause>| causes.iter().map(|c| (*c as u8).to_string()).collect();
        let order: Vec<String> = Cause::subsets().into_iter().map(digits).collect();
        assert_eq!(order.join(" "), " 0 1 2 3 01 02 03 12 13 23 012 013 023 123 0123");
    }
}
