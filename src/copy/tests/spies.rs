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

/// A step of a copy, for tests of what it prefetches and when.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Prefetch { addresses: Range<usize> },
    Kernel { name: &'static str, elements: usize },
}

std::thread_local! {
    static EVENTS: RefCell<Option<Vec<Event>>> = const { RefCell::new(None) };
}

fn note(event: impl FnOnce() -> Event) {
    EVENTS.with_borrow_mut(|events| events.as_mut().map(|events| events.push(event())));
}

pub(crate) fn note_prefetch(start: *const u8, bytes: usize) {
    note(|| Event::Prefetch { addresses: start.addr()..start.addr().wrapping_add(bytes) });
}

pub(crate) fn note_kernel<K>(elements: usize) {
    note(|| {
        let path = core::any::type_name::<K>().split('<').next().unwrap();
        Event::Kernel { name: path.rsplit("::").next().unwrap(), elements }
    });
}

/// What `work` does on this thread, in order.
pub(super) fn events_of(work: impl FnOnce()) -> Vec<Event> {
    EVENTS.set(Some(Vec::new()));
    work();
    EVENTS.take().unwrap()
}

/// The number of elements that `work` gives to each kind of kernel, by its name.
pub(super) fn kernels_of(work: impl FnOnce()) -> Vec<(&'static str, usize)> {
    let mut kernels: BTreeMap<&str, usize> = BTreeMap::new();
    for event in events_of(work) {
        if let Event::Kernel { name, elements } = event {
            *kernels.entry(name).or_default() += elements;
        }
    }
    kernels.into_iter().collect()
}
