//! Uploads a texture with the `metal` feature, and hands it to `wgpu`.
//!
//! This program is type-checked but **has never been run**.

#[cfg(target_vendor = "apple")]
mod import;

#[cfg(target_vendor = "apple")]
fn main() -> anyhow::Result<()> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, _queue) = pollster::block_on(adapter.request_device(&Default::default()))?;

    let uploader = import::uploader(&device)?;
    let texture = import::upload(&device, &uploader, [256, 256], &[0xFF00_7FFF; 256 * 256])?;
    let _view = texture.create_view(&Default::default());
    println!("{uploader:?} gave wgpu a texture of {}x{}", texture.width(), texture.height());
    Ok(())
}

#[cfg(not(target_vendor = "apple"))]
fn main() -> anyhow::Result<()> {
    anyhow::bail!("this program needs Metal; run it on a Mac")
}
