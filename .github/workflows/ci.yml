name: ci

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  # The peer tests need root, Debian's packages, and namespaces of their own.
  test:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    container:
      image: node:20-bookworm
      options: --privileged --init
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run

  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 20, cache: npm }
      - run: npm run release -- --out "$RUNNER_TEMP/release"
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: ${{ runner.temp }}/release

  # Each file that would be published does some work with every command, on its own system.
  tour:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { system: ubuntu-24.04, file: opsbox-linux-x64 }
          - { system: ubuntu-24.04-arm, file: opsbox-linux-arm64 }
          - { system: macos-15-intel, file: opsbox-darwin-x64 }
          - { system: macos-15, file: opsbox-darwin-arm64 }
          - { system: windows-2025, file: opsbox-windows-x64.exe }
          - { system: windows-11-arm, file: opsbox-windows-arm64.exe }
    runs-on: ${{ matrix.system }}
    timeout-minutes: 30
    env:
      OPSBOX_EXECUTABLE: release/${{ matrix.file }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: actions/download-artifact@v4
        with: { name: release, path: release }
      - run: chmod +x "$OPSBOX_EXECUTABLE"
      - if: runner.os == 'macOS'
        run: codesign --verify --verbose "$OPSBOX_EXECUTABLE"
      - run: npm test -- test/tour.test.ts

  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: [test, tour]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { name: release }
      - name: The tag is the version of the files
        run: test "$(node opsbox.js --version)" = "opsbox (opsbox) ${GITHUB_REF_NAME#v}"
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
