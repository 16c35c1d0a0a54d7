//! The layouts that Apple's devices are known to use.

use core::fmt;
use core::str::FromStr;

use crate::error::Error;
use crate::morton::MortonOrder;

/// A version of Apple's layout rules. There is no default, since the versions place small mips
/// differently.
///
/// The system's release changes the rules, as [one M3 Max on both releases][both] shows. The chip
/// may change them too. Under Metal, places are measured on an M3 Max, an M4 and, for 25 textures,
/// an A18 Pro, but not on an M1, an M2 or an M5. So probe, and do not choose by version.
///
/// [`probe::identify`](crate::probe::identify) finds the running device's. A platform prints and
/// parses as `macos26`, `macos27` or `early-ios`, followed by `-y-first` if it has that order.
///
/// ```
/// use agx_swizzle::{MortonOrder, Platform};
///
/// assert_eq!("macos27".parse(), Ok(Platform::MACOS_27));
/// assert_eq!(Platform::MACOS_26.with_order(MortonOrder::YFirst).to_string(), "macos26-y-first");
/// ```
///
/// [both]: https://github.com/YahiaAngelo/metal2vulkan/blob/6fe4bffca320a1ae8447d3520737f0ff7bbdc942/crates/metal2vulkan-runtime/src/metal_level.rs
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Platform {
    pub(super) rules: Rules,
    order: MortonOrder,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Rules {
    Macos26,
    Macos27,
    EarlyIos,
}

impl Platform {
    /// The rules that are measured on macOS 26.7. For earlier releases only sizes and the offsets of
    /// levels are measured, so the rest is inferred.
    pub const MACOS_26: Self = Self { rules: Rules::Macos26, order: MortonOrder::XFirst };

    /// The rules that are measured on macOS 27.0.1, which places some small levels of BC, ETC2 and EAC
    /// differently.
    pub const MACOS_27: Self = Self { rules: Rules::Macos27, order: MortonOrder::XFirst };

    /// Every platform, each with both Morton orders.
    pub const KNOWN: &'static [Self] = &[
        Self::MACOS_27,
        Self::MACOS_26,
        Self::MACOS_27.with_order(MortonOrder::YFirst),
        Self::MACOS_26.with_order(MortonOrder::YFirst),
        Self::early_ios(MortonOrder::XFirst),
        Self::early_ios(MortonOrder::YFirst),
    ];

    /// Early iOS devices, which pad a texture to powers of two and have no 16 KiB tiles.
    ///
    /// Only the sizes are measured, and only of one level and one slice. That the texture is a
    /// single Morton curve is inferred.
    #[must_use]
    pub const fn early_ios(order: MortonOrder) -> Self {
        Self { rules: Rules::EarlyIos, order }
    }

    /// The same rules with another order inside each tile. Some iOS devices are reported to have
    /// one, but no texture whose order starts with y has been measured.
    #[must_use]
    pub const fn with_order(self, order: MortonOrder) -> Self {
        Self { order, ..self }
    }

    /// The order inside each tile.
    #[must_use]
    pub const fn order(self) -> MortonOrder {
        self.order
    }

    const fn name(self) -> &'static str {
        match (self.rules, self.order) {
            (Rules::Macos26, MortonOrder::XFirst) => "macos26",
            (Rules::Macos27, MortonOrder::XFirst) => "macos27",
            (Rules::EarlyIos, MortonOrder::XFirst) => "early-ios",
            (Rules::Macos26, MortonOrder::YFirst) => "macos26-y-first",
            (Rules::Macos27, MortonOrder::YFirst) => "macos27-y-first",
            (Rules::EarlyIos, MortonOrder::YFirst) => "early-ios-y-first",
        }
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Platform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Platform({self})")
    }
}

impl FromStr for Platform {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::KNOWN.iter().copied().find(|known| known.name() == name).ok_or(Error::UnknownPlatform)
    }
}
