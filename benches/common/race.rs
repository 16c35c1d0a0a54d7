//! Contenders that do the same work on the same buffers.

use std::cell::RefCell;
use std::hint::black_box;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Apple's page. Both buffers start at one, plus [`Race::skip_bytes`].
const PAGE_BYTES: usize = 16 << 10;

pub const LIBRARY: &str = "agx-swizzle";
pub const MEMCPY: &str = "memcpy";

type Run = Box<dyn FnMut(&[u8], &mut [u8])>;

/// Memory that races read or write, and may share.
pub type Buffer = Rc<RefCell<Vec<u8>>>;

/// Filled, since untouched pages all map to one page of zeros.
pub fn new_buffer(bytes: usize) -> Buffer {
    let mut buffer = vec![0; bytes + 2 * PAGE_BYTES];
    fastrand::Rng::with_seed(1).fill(&mut buffer);
    Rc::new(buffer.into())
}

pub struct Contender {
    pub name: &'static str,
    run: Run,
}

pub struct Race {
    pub contenders: Vec<Contender>,
    /// What one run does: the bytes that it moves, unless the race names another unit.
    pub work: usize,
    /// The rectangles, calls or addresses in one run. Criterion prints the time of one.
    pub items: u64,
    /// This is not timed.
    pub before_each_run: Option<Box<dyn FnMut()>>,
    /// How far past a page the source and the target start.
    pub skip_bytes: [usize; 2],
    source: Buffer,
    target: Buffer,
    /// Each run moves on by its work and wraps at this, to miss the caches. With 0 none moves.
    cycle_bytes: usize,
    position_bytes: usize,
}

impl Race {
    pub fn new(work: usize, buffer_bytes: usize) -> Self {
        Self::with_buffers(work, new_buffer(buffer_bytes), new_buffer(buffer_bytes))
    }

    pub fn with_buffers(work: usize, source: Buffer, target: Buffer) -> Self {
        Self {
            work,
            items: 1,
            before_each_run: None,
            contenders: Vec::new(),
            source,
            target,
            skip_bytes: [0; 2],
            cycle_bytes: 0,
            position_bytes: 0,
        }
    }

    /// A race whose runs never find their bytes in a cache.
    pub fn cold(work: usize, buffer_bytes: usize) -> Self {
        let cycle_bytes = 96 << 20;
        Self { cycle_bytes, ..Self::new(work, cycle_bytes + buffer_bytes) }
    }

    pub fn add(&mut self, name: &'static str, run: impl FnMut(&[u8], &mut [u8]) + 'static) {
        self.contenders.push(Contender { name, run: Box::new(run) });
    }

    /// Adds a `memcpy` of as many bytes.
    pub fn add_memcpy(&mut self) {
        let bytes = self.work;
        self.add(MEMCPY, move |from, to| to[..bytes].copy_from_slice(&from[..bytes]));
    }

    /// Panics unless the two contenders that were added last write the same bytes.
    pub fn assert_last_two_agree(&mut self) {
        let [first, second] = [2, 1].map(|back| {
            self.target.borrow_mut().fill(1);
            self.position_bytes = 0;
            self.run(self.contenders.len() - back, 1);
            self.target.borrow().clone()
        });
        assert!(first == second, "the contenders do different work");
    }

    pub fn time(&mut self, contender: usize, runs: u64) -> Duration {
        let Some(mut prepare) = self.before_each_run.take() else {
            return self.run(contender, runs);
        };
        let run = |_| {
            prepare();
            self.run(contender, 1)
        };
        let total = (0..runs).map(run).sum();
        self.before_each_run = Some(prepare);
        total
    }

    fn run(&mut self, contender: usize, runs: u64) -> Duration {
        let (source, mut target) = (self.source.borrow(), self.target.borrow_mut());
        let start = |buffer: &[u8]| buffer.as_ptr().align_offset(PAGE_BYTES);
        let (from, to) = (start(&source), start(&target));
        let source = &source[from + self.skip_bytes[0]..];
        let target = &mut target[to + self.skip_bytes[1]..];
        let clock = Instant::now();
        for _ in 0..runs {
            let at = self.position_bytes;
            (self.contenders[contender].run)(
                black_box(&source[at..]),
                black_box(&mut target[at..]),
            );
            if self.cycle_bytes != 0 {
                self.position_bytes = (at + self.work) % self.cycle_bytes;
            }
        }
        clock.elapsed()
    }
}
