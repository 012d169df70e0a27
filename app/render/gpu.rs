//! Finds a graphics device.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, OnceLock};

use anyhow::Context;

const NO_ADAPTER: &str = "no graphics adapter was found. Install your card's Vulkan driver, or a software one; \
                          on Debian or Ubuntu: sudo apt install libvulkan1 mesa-vulkan-drivers";

/// Clones share the device.
#[derive(Clone)]
pub struct Gpu {
    pub adapter: wgpu::Adapter,
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    fault: Arc<OnceLock<String>>,
}

impl Gpu {
    /// A headless device.
    pub fn offscreen() -> anyhow::Result<Self> {
        Self::new(&wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env()), None)
    }

    pub fn new(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> anyhow::Result<Self> {
        let options = wgpu::RequestAdapterOptions { compatible_surface: surface, ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options)).ok().context(NO_ADAPTER)?;
        let name = adapter.get_info().name;
        anyhow::ensure!(
            adapter.get_downlevel_capabilities().flags.contains(wgpu::DownlevelFlags::VERTEX_STORAGE),
            "{name} has no storage buffers in vertex shaders; a Vulkan, Metal or Direct3D 12 driver has them"
        );
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .with_context(|| format!("{name} cannot be used"))?;

        // Record errors, because wgpu's default handler panics.
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (Arc::clone(&fault), Arc::clone(&fault));
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| drop(on_error.set(error.to_string()))));
        device.set_device_lost_callback(move |_, message| drop(on_loss.set(format!("it was lost: {message}"))));
        Ok(Self { adapter, device, queue, fault })
    }

    /// Fails once the device has reported a fault.
    pub fn check(&self) -> anyhow::Result<()> {
        self.fault.get().map_or(Ok(()), |fault| anyhow::bail!("the graphics device failed: {fault}"))
    }

    /// A buffer that holds `bytes`, or an error if the device cannot bind so many.
    pub(super) fn buffer(&self, usage: wgpu::BufferUsages, bytes: &[u8]) -> anyhow::Result<wgpu::Buffer> {
        let buffer = self.empty_buffer(usage, bytes.len())?;
        self.queue.write_buffer(&buffer, 0, bytes);
        Ok(buffer)
    }

    pub(super) fn empty_buffer(&self, usage: wgpu::BufferUsages, bytes: usize) -> anyhow::Result<wgpu::Buffer> {
        let limits = self.device.limits();
        let is_storage = usage.contains(wgpu::BufferUsages::STORAGE);
        let limit =
            limits.max_buffer_size.min(if is_storage { limits.max_storage_buffer_binding_size } else { u64::MAX });
        // A binding may not be empty.
        let size = (bytes as u64).max(16);
        anyhow::ensure!(
            size <= limit,
            "drawing this needs a buffer of {size} bytes; the graphics device allows {limit}"
        );
        let usage = usage | wgpu::BufferUsages::COPY_DST;
        Ok(self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false }))
    }

    pub(super) fn texture(
        &self,
        [width, height]: [u32; 2],
        format: wgpu::TextureFormat,
        sample_count: u32,
        mip_level_count: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::TextureView {
        let size = wgpu::Extent3d { width, height, depth_or_array_layers: 1 };
        let dimension = wgpu::TextureDimension::D2;
        let descriptor = wgpu::TextureDescriptor {
            label: None,
            size,
            mip_level_count,
            sample_count,
            dimension,
            format,
            usage,
            view_formats: &[],
        };
        self.device.create_texture(&descriptor).create_view(&Default::default())
    }

    /// The resources are bound in order, from 0.
    pub(super) fn bind<const N: usize>(
        &self,
        layout: &wgpu::BindGroupLayout,
        resources: [wgpu::BindingResource<'_>; N],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> =
            (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }

    /// Waits for the device, and maps a buffer made with `MAP_READ`.
    pub(super) fn download(&self, buffer: &wgpu::Buffer) -> anyhow::Result<wgpu::BufferView> {
        self.check()?;
        buffer.map_async(wgpu::MapMode::Read, .., |_| {});
        // wgpu panics if the device is lost during the wait, as it is on a driver reset.
        let waited = panic::catch_unwind(AssertUnwindSafe(|| self.device.poll(wgpu::PollType::wait_indefinitely())));
        self.check()?;
        waited.ok().context("the graphics device failed while it was drawing")??;
        Ok(buffer.get_mapped_range(..)?)
    }
}
