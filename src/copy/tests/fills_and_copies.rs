//! Fills, and copies between views.

use super::*;
use crate::{Error, ViewMut};

impl Case {
    /// Runs `write` on every back end, and expects just the region to take the `expected` elements.
    fn check_write<B: AsMut<[u8]>>(
        &self,
        allocate: impl Fn(usize) -> B,
        expected: &[&[u8]],
        write: impl Fn(ViewMut<'_>) -> Result<(), Error>,
    ) {
        let (surface, skip) = (self.surface(), self.misalignments[1]);
        let before = noise(skip + surface.size(), 1);
        let (mut after, mut target) = (before.clone(), allocate(before.len()));
        for ((_, offset), element) in self.elements().zip(expected.iter().cycle()) {
            after[skip + offset..][..self.element_bytes].copy_from_slice(element);
        }
        on_every_backend(|backend| {
            target.as_mut().copy_from_slice(&before);
            write(surface.view_mut(self.region(), &mut target.as_mut()[skip..]).unwrap()).unwrap();
            assert!(target.as_mut() == after, "{backend}: {self:?}");
        });
    }

    fn check_fill<B: AsMut<[u8]>>(&self, allocate: impl Fn(usize) -> B) {
        let element = noise(self.element_bytes, 2);
        self.check_write(allocate, &[&element], |mut view| view.fill(&element));
    }

    /// Copies from a surface with these axes, in which the region starts at `start`.
    fn check_copy<B: AsMut<[u8]>>(
        &self,
        allocate: impl Fn(usize) -> B,
        axes: &[usize],
        start: [u32; 3],
    ) {
        let end = [0, 1, 2].map(|axis| start[axis] + self.region().extent()[axis]);
        let from = Self {
            axes: axes.to_vec(),
            start,
            end,
            extent: end.map(|side| side.max(1)),
            ..self.clone()
        };
        let (bytes, skip) = (noise(from.surface().size(), 3), self.misalignments[0]);
        let mut source = allocate(skip + bytes.len());
        source.as_mut()[skip..].copy_from_slice(&bytes);
        let source = from.surface().view(from.region(), &source.as_mut()[skip..]).unwrap();

        let expected: Vec<_> =
            from.elements().map(|(_, at)| &bytes[at..][..self.element_bytes]).collect();
        self.check_write(allocate, &expected, |mut view| view.copy_from(&source));
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn fills_match_the_oracle(case in cases(any_tilings())) {
        case.check_fill(on_the_heap);
        case.check_fill(Guarded::new);
    }

    #[test]
    fn copies_between_any_two_tilings_match_the_oracle(
        case in cases(any_tilings()),
        axes in any_tilings(),
        start in [0..40u32, 0..40u32, 0..2u32],
    ) {
        case.check_copy(on_the_heap, &axes, start);
        case.check_copy(Guarded::new, &axes, start);
    }

    /// Mostly in phase, where whole tiles are copied.
    #[test]
    fn copies_within_one_tiling_match_the_oracle(
        case in cases(any_tilings()),
        shifts in [(); 3].map(|()| prop::sample::select(&[0, 0, 0, 1, 8, 64][..])),
    ) {
        let start = [case.start[0] + shifts[0], case.start[1] + shifts[1], case.start[2] + shifts[2] % 2];
        case.check_copy(on_the_heap, &case.axes, start);
        case.check_copy(Guarded::new, &case.axes, start);
    }
}
