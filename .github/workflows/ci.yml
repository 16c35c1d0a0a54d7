# This workflow has not run yet.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - run: .ci/run

  miri-and-semver:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
        with:
          fetch-depth: 0
      - run: .ci/run miri semver

  # A runner's GPU is virtual and lacks the Apple7 family, so no texture takes the direct route here.
  metal:
    runs-on: macos-15
    defaults:
      run:
        working-directory: examples/metal-heap
    steps:
      - uses: actions/checkout@v6
      - name: Compile the MSL with Apple's compiler
        run: |
          cat ../../src/shader/addressing.metal src/kernels.metal >"$RUNNER_TEMP/all.metal"
          xcrun -sdk macosx metal -c "$RUNNER_TEMP/all.metal" -o "$RUNNER_TEMP/all.air"
      - name: Link metal-heap
        if: ${{ !cancelled() }}
        run: cargo build --locked
      - name: Test the metal feature's fallback, and print its route
        if: ${{ !cancelled() }}
        run: MTL_DEBUG_LAYER=1 cargo test --locked -- --nocapture
      - name: Sample what the wgpu-31 feature's fallback makes
        if: ${{ !cancelled() }}
        run: cargo run --locked --manifest-path ../metal-wgpu/Cargo.toml
      - name: Sample what the wgpu-30 feature's fallback makes
        if: ${{ !cancelled() }}
        run: cargo run --locked --manifest-path ../metal-wgpu/Cargo.toml --features wgpu-30

  apple-silicon:
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v6
      - run: .ci/run test aarch64 macos-check examples
      # The figures are wanted even if a newer clippy has failed the step above.
      - if: ${{ !cancelled() }}
        run: cargo bench --bench ratios -- --chart ratios.svg | tee -a "$GITHUB_STEP_SUMMARY"
        shell: bash
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: ratios
          path: ratios.svg
