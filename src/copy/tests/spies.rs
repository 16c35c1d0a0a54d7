//! What the engine shows to its tests, and lets them choose.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use crate::copy::cpu::backend::Backend;

std::thread_local! {
    /// What `Backend::current` gives on this thread, in place of the CPU's best.
    pub(crate) static CHOSEN_BACKEND: Cell<Option<Backend>> = const { Cell::new(None) };
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Counts {
    pub(crate) streamed_bytes: usize,
    pub(crate) fences: usize,
    /// What has been streamed since the last fence.
    pub(super) unfenced_bytes: usize,
}

pub(super) const NOTHING: Counts = Counts { streamed_bytes: 0, fences: 0, unfenced_bytes: 0 };

std::thread_local! {
    static COUNTS: Cell<Counts> = const { Cell::new(NOTHING) };
}

pub(crate) fn count_streamed(bytes: usize) {
    let Counts { streamed_bytes, fences, unfenced_bytes } = COUNTS.get();
    let (streamed_bytes, unfenced_bytes) = (streamed_bytes + bytes, unfenced_bytes + bytes);
    COUNTS.set(Counts { streamed_bytes, fences, unfenced_bytes });
}

pub(crate) fn count_fence() {
    let before = COUNTS.get();
    COUNTS.set(Counts { fences: before.fences + 1, unfenced_bytes: 0, ..before });
}

/// What `work` runs on this thread.
pub(crate) fn counted(work: impl FnOnce()) -> Counts {
    COUNTS.set(NOTHING);
    work();
    COUNTS.get()
}

/// The number of elements that each kind of kernel was given.
type Kernels = BTreeMap<&'static str, usize>;

std::thread_local! {
    static KERNELS: RefCell<Option<Kernels>> = const { RefCell::new(None) };
}

pub(crate) fn note_kernel<K>(elements: usize) {
    KERNELS.with_borrow_mut(|kernels| {
        let Some(kernels) = kernels else { return };
        let path = core::any::type_name::<K>().split('<').next().unwrap();
        *kernels.entry(path.rsplit("::").next().unwrap()).or_default() += elements;
    });
}

/// The kernels that `work` runs on this thread, by name.
pub(super) fn kernels_of(work: impl FnOnce()) -> Vec<(&'static str, usize)> {
    KERNELS.set(Some(Kernels::new()));
    work();
    KERNELS.take().unwrap().into_iter().collect()
}
