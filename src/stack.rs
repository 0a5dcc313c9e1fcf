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

/// A tree that outlives the pass that made it, and is dropped on a large stack.
pub(crate) struct Deep<T>(Option<T>);

impl<T> Deep<T> {
    pub fn new(tree: T) -> Self {
        Self(Some(tree))
    }
}

impl<T> std::ops::Deref for Deep<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only the drop takes the tree")
    }
}

impl<T> std::ops::DerefMut for Deep<T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.as_mut().expect("only the drop takes the tree")
    }
}

impl<T> Drop for Deep<T> {
    fn drop(&mut self) {
        roomy(|| drop(self.0.take()));
    }
}
