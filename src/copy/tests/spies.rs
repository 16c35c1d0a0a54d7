//! What the engine shows to its tests, and lets them choose.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::ops::Range;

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

std::thread_local! {
    static PREFETCHES: RefCell<Option<Vec<Range<usize>>>> = const { RefCell::new(None) };
    static KERNELS: RefCell<BTreeMap<&'static str, usize>> = const { RefCell::new(BTreeMap::new()) };
}

pub(crate) fn note_prefetch(start: *const u8, bytes: usize) {
    let addresses = start.addr()..start.addr().wrapping_add(bytes);
    PREFETCHES.with_borrow_mut(|all| all.as_mut().map(|all| all.push(addresses)));
}

/// The addresses that `work` prefetches on this thread, in order.
pub(crate) fn prefetches_of(work: impl FnOnce()) -> Vec<Range<usize>> {
    PREFETCHES.set(Some(Vec::new()));
    work();
    PREFETCHES.take().unwrap()
}

pub(crate) fn note_kernel<K>(elements: usize) {
    let path = core::any::type_name::<K>().split('<').next().unwrap();
    let name = path.rsplit("::").next().unwrap();
    KERNELS.with_borrow_mut(|kernels| *kernels.entry(name).or_default() += elements);
}

/// The number of elements that `work` gives to each kind of kernel, by its name.
pub(super) fn kernels_of(work: impl FnOnce()) -> Vec<(&'static str, usize)> {
    KERNELS.take();
    work();
    KERNELS.take().into_iter().collect()
}
