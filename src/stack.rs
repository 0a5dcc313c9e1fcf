//! Room for recursion over source text.
//!
//! The passes from the parser to the compiler recurse over trees whose depth the nesting limit
//! bounds. They run, and those trees are dropped, on a stack that holds that depth whatever thread
//! calls the library. Only the pages that are touched cost memory.

const STACK_BYTES: usize = 1 << 30;

/// Runs `work` on a large stack, unless it is on one already.
pub(crate) fn roomy<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, work)
}
