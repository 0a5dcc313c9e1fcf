//! The registers. There are as many as a [`Reg`] can name, so that no access needs a check.

use super::{Layout, Word};

/// The name of a register.
pub(in crate::machine) type Reg = u16;

const COUNT: usize = 1 << Reg::BITS;

/// How many words move from the heap to the registers in one go. Moving this many whatever the
/// object's size is much faster than a loop, and few objects are larger.
pub(in crate::machine) const WIDTH: usize = 4;

/// The arguments and local variables of the running function, and the program's constants.
pub(in crate::machine) struct Registers(pub(super) Box<[u64; COUNT]>);

impl Registers {
    /// Registers from this one up hold constants. Below it is a spare one, which takes what
    /// nothing needs.
    pub const FIRST_CONSTANT: Reg = 3 << (Reg::BITS - 2);
    pub const SPARE: Reg = Self::FIRST_CONSTANT - 1;

    pub fn new(constants: &[Word]) -> Self {
        // Zeroed pages cost nothing until they are touched.
        let words = vec![0; COUNT].into_boxed_slice().try_into().expect("the length is COUNT");
        let mut registers = Self(words);
        registers.fill(Self::FIRST_CONSTANT, constants.iter().copied());
        registers
    }

    #[inline]
    pub fn get(&self, register: Reg) -> Word {
        Word(self.0[usize::from(register)])
    }

    #[inline]
    pub fn set(&mut self, register: Reg, word: Word) {
        self.0[usize::from(register)] = word.0;
    }

    /// The state of a routine, from the first registers.
    #[inline(always)]
    pub fn state<T: Layout>(&self) -> T {
        T::load(&self.0[..T::WORDS])
    }

    #[inline(always)]
    pub fn set_state<T: Layout>(&mut self, state: T) {
        state.store(&mut self.0[..T::WORDS]);
    }

    /// The first `count` registers.
    pub fn arguments(&self, count: usize) -> impl ExactSizeIterator<Item = Word> {
        self.0[..count].iter().map(|bits| Word(*bits))
    }

    /// Writes consecutive registers.
    #[inline(always)]
    pub fn store<const N: usize>(&mut self, from: Reg, words: [Word; N]) {
        // No list reaches the constants, and saying so spares a check.
        let from = usize::from(from) % (COUNT / 2);
        for (slot, word) in self.0[from..from + N].iter_mut().zip(words) {
            *slot = word.0;
        }
    }

    #[inline(always)]
    pub fn gather<const N: usize>(&self, registers: &[Reg; N]) -> [Word; N] {
        std::array::from_fn(|at| self.get(registers[at]))
    }

    #[inline(always)]
    pub fn scatter<const N: usize>(&mut self, registers: &[Reg; N], words: [Word; N]) {
        for at in 0..N {
            self.set(registers[at], words[at]);
        }
    }

    pub fn list(&self, registers: &[Reg]) -> impl ExactSizeIterator<Item = Word> {
        registers.iter().map(|register| self.get(*register))
    }

    #[inline(never)]
    pub fn assign(&mut self, registers: &[Reg], words: impl Iterator<Item = Word>) {
        registers.iter().zip(words).for_each(|(register, word)| self.set(*register, word));
    }

    /// Writes any number of consecutive registers.
    pub fn fill(&mut self, from: Reg, words: impl IntoIterator<Item = Word>) {
        let mut register = from;
        for word in words {
            self.set(register, word);
            register = register.wrapping_add(1);
        }
    }
}
