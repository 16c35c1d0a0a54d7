//! Finds the instruction set of the running CPU.

use super::backend::Backend;
use super::native;

impl Backend {
    /// The instruction set that copies use on this CPU.
    ///
    /// Without the `std` feature, AVX2 is used only if the build enables it.
    #[inline]
    #[must_use]
    pub fn current() -> Self {
        #[cfg(test)]
        if let Some(backend) = crate::copy::tests::spies::CHOSEN_BACKEND.get() {
            return backend;
        }
        native::backend()
    }
}
