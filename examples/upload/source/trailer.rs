//! What may follow a texture in a file that has no index. Any other surplus may just as well lie
//! among the texels, and shift them.

/// The zeros after `end_bytes`, or `None` if the data is too short or holds anything else there.
/// CryEngine's chunk marks its own two ends, so it counts as nothing.
pub fn spare_zeros(data: &[u8], end_bytes: u64) -> Option<usize> {
    match data.get(end_bytes.try_into().ok()?..)? {
        [b'C', b'E', b'x', b't', .., b'C', b'E', b'n', b'd'] => Some(0),
        rest => rest.iter().all(|&byte| byte == 0).then_some(rest.len()),
    }
}

/// Why a file is refused whose texture ends at `end_bytes` of `data`, which is its last part.
pub fn too_long(file: &[u8], data: &[u8], end_bytes: u64) -> String {
    let spare_bytes = data.len() - end_bytes as usize;
    format!(
        "the file has {spare_bytes} bytes that nothing describes, which may lie among the texels; \
         if they are only a trailer, cut the file to {} bytes",
        file.len() - spare_bytes
    )
}
