//! What may follow a texture in a file that has no index. Any other surplus may just as well lie
//! among the texels, and shift them.

/// All that follows a file's header.
#[derive(Clone, Copy)]
pub struct Body<'a> {
    pub bytes: &'a [u8],
    header_bytes: usize,
    trailing_zeros: usize,
}

impl<'a> Body<'a> {
    /// `bytes` is the last part of `file`.
    pub fn new(file: &[u8], bytes: &'a [u8]) -> Self {
        let trailing_zeros = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
        Self { bytes, header_bytes: file.len() - bytes.len(), trailing_zeros }
    }

    /// The zeros after `end_bytes`, or `None` if the body is too short or holds anything else there.
    /// CryEngine's chunk marks its own two ends, so it counts as nothing.
    pub fn spare_zeros(self, end_bytes: u64) -> Option<usize> {
        match self.bytes.get(end_bytes.try_into().ok()?..)? {
            [b'C', b'E', b'x', b't', .., b'C', b'E', b'n', b'd'] => Some(0),
            rest => (rest.len() <= self.trailing_zeros).then_some(rest.len()),
        }
    }

    /// Why a file is refused whose texture ends at `end_bytes`.
    pub fn too_long(self, end_bytes: u64) -> String {
        format!(
            "the file has {} bytes that nothing describes, which may lie among the texels; \
             if they are only a trailer, cut the file to {} bytes",
            self.bytes.len() - end_bytes as usize,
            self.header_bytes + end_bytes as usize
        )
    }
}
