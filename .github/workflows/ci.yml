# This workflow has not run yet.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run

  apple-silicon:
    runs-on: macos-15
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run test aarch64 macos-check examples
      - run: cargo bench --bench ratios -- --chart ratios.svg | tee -a "$GITHUB_STEP_SUMMARY"
        shell: bash
      - uses: actions/upload-artifact@v4
        with:
          name: ratios
          path: ratios.svg
