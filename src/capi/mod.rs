//! The C API. `cbindgen` makes `include/agx_swizzle.h` from this folder, comments included.
//!
//! Enumerations cross as plain integers, since a C caller can pass any value. Each struct starts
//! with its own size, which shows if a program was built against another header.
#![allow(unsafe_code)]

// The header follows this order.
mod status;

mod desc;
mod layout;

mod boundary;
mod message;
mod region;

mod copy;
mod probe;
mod shader;
mod tiled;

#[cfg(all(feature = "metal", target_vendor = "apple"))]
mod metal;
