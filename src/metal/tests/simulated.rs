//! GPUs whose memory is laid out by the oracle. They panic where Metal would abort.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::common::oracle::Oracle;
use crate::metal::gpu::{Footprint, Gpu, HeapTraits, Traits, Upload};
use crate::metal::request::{Memory, Request};
use crate::texture::MetalShape;
use crate::{ElementCoord, Error, Format, StorageMode, TextureDesc, TextureKind};

pub const SHARED: Memory =
    Memory { storage: StorageMode::Shared, is_write_combined: false, is_tracked: None };
pub const APPLE_SILICON: Traits = Traits {
    is_simulator: false,
    is_mac: true,
    has_bc: true,
    knows_families: true,
    has_apple2: true,
    has_apple3: true,
    has_apple6: true,
    has_apple7: true,
    has_apple10: false,
};
const BUFFER_ALIGN_BYTES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quirk {
    None,
    UnknownTiling,
    /// Even with `allowGPUOptimizedContents` off.
    Compresses,
    /// Pads the slices of all but 2D textures, so that the probe does not see it.
    WrongSize,
    /// Its buffers do not show its textures.
    DoesNotAlias,
    /// Aborts if it is asked about a heap.
    NoHeaps,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    NewHeap,
    Place,
    NewTexture,
    ReplaceRegion,
    Blit,
}

#[derive(Clone)]
pub struct Simulated {
    pub traits: Traits,
    pub platform: String,
    pub quirk: Quirk,
    pub failing: Rc<Cell<Option<Call>>>,
    pub calls: Rc<RefCell<Vec<Call>>>,
}

#[derive(Clone, Copy)]
pub struct Descriptor {
    pub request: Request,
}

#[derive(Clone)]
pub struct Heap {
    pub traits: HeapTraits,
    allocation: Rc<[Cell<u8>]>,
}

pub struct Texture {
    pub heap: Heap,
    offset_bytes: usize,
    pub descriptor: Descriptor,
}

pub struct Buffer {
    heap: Heap,
    range: std::ops::Range<usize>,
}

impl Descriptor {
    pub fn new(
        pixel_format: u32,
        texture_type: u32,
        extent: [u32; 3],
        array_length: u32,
        levels: u32,
    ) -> Self {
        let shape = MetalShape { texture_type, extent, array_length, levels, samples: 1 };
        Self { request: Request::new(pixel_format, shape) }
    }

    pub fn with(mut self, change: impl FnOnce(&mut Request)) -> Self {
        change(&mut self.request);
        self
    }

    /// A format that the crate does not know is given the shape of 4:2:2.
    pub fn desc(&self) -> TextureDesc {
        let format = Format::from_metal(self.request.pixel_format).unwrap_or(Format::SUBSAMPLED);
        self.request.shape.desc(format).unwrap_or(TextureDesc::d2(format, 1, 1))
    }
}

impl Heap {
    /// It starts out dirty, as a real one may.
    pub fn new(size_bytes: usize, memory: Memory) -> Self {
        Self {
            traits: HeapTraits { can_place: true, size_bytes, memory },
            allocation: vec![Cell::new(0xEE); size_bytes + BUFFER_ALIGN_BYTES].into(),
        }
    }

    /// They are aligned as a real heap's are, since that decides whether a write streams.
    pub fn bytes(&self) -> &[Cell<u8>] {
        let start = self.allocation.as_ptr().align_offset(BUFFER_ALIGN_BYTES);
        &self.allocation[start..][..self.traits.size_bytes]
    }
}

impl Simulated {
    pub fn new(platform: &str, quirk: Quirk) -> Self {
        Self {
            traits: APPLE_SILICON,
            platform: platform.into(),
            quirk,
            failing: Rc::default(),
            calls: Rc::default(),
        }
    }

    /// The bytes that a shader would see at each element.
    pub fn show(&self, texture: &Texture, elements: &[ElementCoord]) -> Vec<u8> {
        let oracle = Oracle::new(texture.descriptor.desc(), &self.platform);
        let cells = elements.iter().flat_map(|&at| self.cells(texture, &oracle, at));
        cells.map(|cell| cell.get() ^ self.scramble(texture)).collect()
    }

    fn call(&self, call: Call) -> Option<()> {
        self.calls.borrow_mut().push(call);
        (self.failing.get() != Some(call)).then_some(())
    }

    /// Stands in for compression.
    fn scramble(&self, texture: &Texture) -> u8 {
        if self.quirk == Quirk::Compresses || texture.descriptor.request.is_optimized {
            0xA5
        } else {
            0
        }
    }

    fn slice_padding_bytes(&self, desc: TextureDesc) -> usize {
        if self.quirk == Quirk::WrongSize && desc.kind() != TextureKind::D2 { 128 } else { 0 }
    }

    fn size_bytes(&self, desc: TextureDesc) -> usize {
        Oracle::new(desc, &self.platform).size as usize
            + self.slice_padding_bytes(desc) * desc.extent()[2] as usize
    }

    fn cells<'a>(&self, texture: &'a Texture, oracle: &Oracle, at: ElementCoord) -> &'a [Cell<u8>] {
        let desc = texture.descriptor.desc();
        let mut offset = oracle.offset(at) + at.slice as usize * self.slice_padding_bytes(desc);
        if self.quirk == Quirk::UnknownTiling {
            offset ^= (offset & 16) << 1;
        }
        &texture.heap.bytes()[texture.offset_bytes + offset..][..desc.format().element_bytes()]
    }

    fn store(&self, texture: &Texture, oracle: &Oracle, upload: Upload, data: &[u8]) {
        let (desc, Upload { level, origin, extent, .. }) = (texture.descriptor.desc(), upload);
        let (block, bytes) = (desc.format().block_extent(), desc.format().element_bytes());
        for axis in 0..2 {
            let (end, limit) = (origin[axis] + extent[axis], (desc.extent()[axis] >> level).max(1));
            assert!(origin[axis] % block[axis] == 0 && extent[axis] > 0 && end <= limit);
            assert!(end % block[axis] == 0 || end == limit);
        }
        let rows = extent[1].div_ceil(block[1]);
        let is_3d = desc.kind() == TextureKind::D3;
        assert_eq!(if is_3d { upload.slice } else { origin[2] }, 0);
        assert_eq!(upload.image_bytes, if is_3d { upload.row_bytes * rows as usize } else { 0 });
        for (x, y) in (0..rows).flat_map(|y| (0..extent[0].div_ceil(block[0])).map(move |x| (x, y)))
        {
            let from = upload.offset_bytes + y as usize * upload.row_bytes + x as usize * bytes;
            let at = ElementCoord {
                x: origin[0] / block[0] + x,
                y: origin[1] / block[1] + y,
                slice: upload.slice + origin[2],
                level,
            };
            for (cell, byte) in
                self.cells(texture, oracle, at).iter().zip(&data[from..from + bytes])
            {
                cell.set(byte ^ self.scramble(texture));
            }
        }
    }
}

impl Gpu for Simulated {
    type Descriptor = Descriptor;
    type Heap = Heap;
    type Texture = Texture;
    type Buffer = Buffer;

    fn traits(&self) -> Traits {
        self.traits
    }

    fn read(descriptor: &Descriptor) -> Result<Request, Error> {
        Ok(descriptor.request)
    }

    fn has_sample_count(&self, samples: u32) -> bool {
        [2, 4, 8].contains(&samples)
    }

    fn descriptor(&request: &Request) -> Descriptor {
        Descriptor { request }
    }

    fn for_aliasing(descriptor: &Descriptor, storage: StorageMode) -> Descriptor {
        descriptor.with(|it| {
            (it.is_optimized, it.memory.storage, it.memory.is_tracked) = (false, storage, None)
        })
    }

    fn new_texture(&self, &descriptor: &Descriptor) -> Option<Texture> {
        self.call(Call::NewTexture)?;
        let heap = Heap::new(self.size_bytes(descriptor.desc()), descriptor.request.memory);
        Some(Texture { heap, offset_bytes: 0, descriptor })
    }

    fn texture_footprint(&self, descriptor: &Descriptor) -> Footprint {
        assert_ne!(self.quirk, Quirk::NoHeaps);
        Footprint { size_bytes: self.size_bytes(descriptor.desc()), align_bytes: 128 }
    }

    fn buffer_footprint(&self, _: &Descriptor, len_bytes: usize) -> Footprint {
        Footprint {
            size_bytes: len_bytes.next_multiple_of(BUFFER_ALIGN_BYTES),
            align_bytes: BUFFER_ALIGN_BYTES,
        }
    }

    fn new_heap(&self, size_bytes: usize, memory: Memory) -> Option<Heap> {
        assert_ne!(self.quirk, Quirk::NoHeaps);
        assert!(matches!(memory.storage, StorageMode::Shared | StorageMode::Private));
        self.call(Call::NewHeap).map(|()| Heap::new(size_bytes, memory))
    }

    fn heap_traits(&self, heap: &Heap) -> Result<HeapTraits, Error> {
        Ok(heap.traits)
    }

    unsafe fn place(
        &self,
        heap: &Heap,
        offset_bytes: usize,
        &descriptor: &Descriptor,
        len_bytes: usize,
    ) -> Option<(Texture, Buffer)> {
        let HeapTraits { can_place, size_bytes, memory } = heap.traits;
        assert!(can_place && Memory { is_tracked: None, ..memory } == descriptor.request.memory);
        assert_eq!(offset_bytes % BUFFER_ALIGN_BYTES, 0);
        assert!(offset_bytes + len_bytes.next_multiple_of(BUFFER_ALIGN_BYTES) <= size_bytes);
        self.call(Call::Place)?;
        let seen = if self.quirk == Quirk::DoesNotAlias {
            Heap::new(size_bytes, memory)
        } else {
            heap.clone()
        };
        Some((
            Texture { heap: heap.clone(), offset_bytes, descriptor },
            Buffer { heap: seen, range: offset_bytes..offset_bytes + len_bytes },
        ))
    }

    unsafe fn contents(buffer: &mut Buffer) -> &mut [u8] {
        assert_eq!(buffer.heap.traits.memory.storage, StorageMode::Shared);
        let cells = &buffer.heap.bytes()[buffer.range.clone()];
        // SAFETY: cells may be written through a shared pointer, and the caller keeps the GPU off.
        unsafe { std::slice::from_raw_parts_mut(cells.as_ptr().cast_mut().cast(), cells.len()) }
    }

    unsafe fn replace_region(&self, texture: &Texture, upload: Upload, data: &[u8]) {
        assert!(matches!(
            texture.heap.traits.memory.storage,
            StorageMode::Shared | StorageMode::Managed
        ));
        self.call(Call::ReplaceRegion);
        self.store(texture, &Oracle::new(texture.descriptor.desc(), &self.platform), upload, data);
    }

    /// Only an aliased texture shows macOS 26's disagreement; an ordinary one is Metal's to get right.
    unsafe fn blit(&self, texture: &Texture, uploads: &[Upload], data: &[u8]) -> Result<(), Error> {
        assert!(!data.is_empty());
        self.call(Call::Blit).ok_or(Error::Device { what: "complete a blit" })?;
        let place =
            if texture.descriptor.request.is_optimized { Oracle::new } else { Oracle::by_blit };
        let oracle = place(texture.descriptor.desc(), &self.platform);
        uploads.iter().for_each(|&upload| self.store(texture, &oracle, upload, data));
        Ok(())
    }
}
