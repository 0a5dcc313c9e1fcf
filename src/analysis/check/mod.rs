//! What `setnarr check` finds out: missing cases, the sources of non-determinism, and whether the
//! `DET` claims hold (Antoy and Hanus, *Eliminating Irrelevant Non-determinism in Functional Logic
//! Programs*, sections 3 and 6).

mod claims;
mod facts;
mod missing;
mod overlap;
mod relevant;
mod shape;

pub use claims::{DetClaim, DetVerdict};
pub(crate) use claims::{Judge, claimants};
pub use missing::FunctionSummary;
pub(crate) use missing::summary;
pub(crate) use relevant::relevant;
pub use relevant::{Nondeterminism, NondeterminismKind, Reach};
