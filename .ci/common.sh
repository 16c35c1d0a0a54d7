# Sourced by each step: strict mode, the project's folder, and ways to get tools.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
root=$PWD
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
export PATH=$PATH:$HOME/.cargo/bin

# Says that a part of this step did not run. `.ci/run` lists those apart from what passed.
left_out() {
    echo "NOT RUN: $1" >&2
    echo "$(basename "$0"): $1" >>"${AGX_CI_LEFT_OUT:-/dev/null}"
}

# The tests run only the back ends that this CPU has. The aarch64 step always covers NEON.
note_missing_back_ends() {
    if [ "$(uname -m)" != x86_64 ]; then
        left_out "the SSE2 and AVX2 back ends, which need an x86-64 CPU"
    elif ! grep -qiw avx2 <<<"$(cat /proc/cpuinfo 2>/dev/null || sysctl -n machdep.cpu.leaf7_features)"; then
        left_out "the AVX2 back end, which this CPU lacks"
    fi
}

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

# Installs the Debian packages that are missing. A name may end in another architecture.
need_packages() {
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    if ! command -v apt-get >/dev/null; then
        echo "this step needs Debian or Ubuntu, for: ${missing[*]}" >&2
        return 1
    fi
    for package in "${missing[@]}"; do
        if [[ $package == *:* ]]; then as_root dpkg --add-architecture "${package#*:}"; fi
    done
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq -y --no-remove --no-install-recommends "${missing[@]}" >/dev/null
}

# Installs a package unless its command is there.
need_command() {
    command -v "$1" >/dev/null || need_packages "$2"
}

rustup_has_target() {
    command -v rustup >/dev/null &&
        { rustup target list --installed | grep -qx "$1" || timeout 120 rustup target add "$1" 2>/dev/null; }
}

# Switches to Debian's own Rust, which has other targets' libraries where rustup cannot get them.
use_debian_rust() {
    need_packages rustc-web cargo-web rust-web-clippy rust-web-src "$@"
    export PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc RUSTDOC=/usr/bin/rustdoc
    export CARGO_TARGET_DIR=$CARGO_TARGET_DIR/debian
    hash -r
}

# Makes cargo build and run for AArch64, under emulation if this is another architecture.
use_aarch64() {
    if [[ $(uname -m) =~ ^(aarch64|arm64)$ ]]; then return; fi
    export CARGO_BUILD_TARGET=aarch64-unknown-linux-gnu
    need_packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    rustup_has_target $CARGO_BUILD_TARGET || use_debian_rust libstd-rust-web-dev:arm64
    # The cross compiler's loader would pick up a system-wide arm64 libc, and hang on the mismatch.
    [ -e /lib/ld-linux-aarch64.so.1 ] || export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
}

use_nightly() {
    rustup toolchain list | grep -q '^nightly' || rustup toolchain install nightly --profile minimal
    RUSTUP_TOOLCHAIN=$(rustup toolchain list | grep -o '^nightly[^ ]*' | sed -n 1p)
    export RUSTUP_TOOLCHAIN
}

make_scratch() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
}

# Makes $scratch a crate of the given name that depends on this one, with any features that follow.
make_dependent() {
    mkdir -p "$scratch/src"
    printf '[package]\nname = "%s"\nedition = "2024"\n[dependencies]\nagx-swizzle = { path = "%s", features = [%s] }\n' \
        "$1" "$root" "${2:-}" >"$scratch/Cargo.toml"
}

use_software_gpu() {
    if [ "$(uname)" = Linux ]; then need_packages mesa-vulkan-drivers libvulkan1; fi
    export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-/tmp}
}

# Prints the folder that holds a dependency's source. The start of its version may follow its name.
source_of() {
    need_command jq jq >&2
    cargo metadata --locked --format-version 1 --all-features |
        jq -r --arg name "$1" --arg version "${2:-}" \
            '.packages[] | select(.name == $name and (.version | startswith($version))) | .manifest_path | rtrimstr("/Cargo.toml")'
}
