# A version tag builds every addon, runs each on its platform, and publishes the one package that holds them all.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  MACOSX_DEPLOYMENT_TARGET: "11.0"

jobs:
  macos:
    strategy:
      matrix:
        runner: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - run: npm ci --ignore-scripts && npm run build
      - run: node test/kernels/fixtures/parity.js
      - uses: actions/upload-artifact@v4
        with: { name: "prebuilds-${{ matrix.runner }}", path: prebuilds }

  pack:
    needs: macos
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD" && .ci/run
      - run: apt-get install -y --no-install-recommends musl-tools wine wine64
      - run: npm run check:platforms
      - uses: actions/download-artifact@v4
        with: { pattern: "prebuilds-*", path: prebuilds, merge-multiple: true }
      - run: npm pack
        env: { MCFLOW_PREBUILDS: "linux-arm64,linux-x64-musl,win32-x64" }
      - uses: actions/upload-artifact@v4
        with: { name: package, path: "mcflow-*.tgz" }

  try:
    needs: pack
    strategy:
      matrix:
        include:
          - { runner: windows-latest }
          - { runner: macos-15 }
          - { runner: ubuntu-24.04-arm }
          - { runner: ubuntu-latest, prefix: "docker run --rm -v $PWD:/try -w /try node:22-alpine" }
    runs-on: ${{ matrix.runner }}
    defaults:
      run: { shell: bash }
    steps:
      - uses: actions/checkout@v4
        with: { path: source }
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: |
          cp source/test/kernels/fixtures/{flows,parity}.js .
          echo '{ "type": "module" }' > package.json
          npm install --ignore-scripts ./mcflow-*.tgz
          ${{ matrix.prefix }} node parity.js

  publish:
    needs: try
    runs-on: ubuntu-latest
    permissions:
      id-token: write
    steps:
      - uses: actions/setup-node@v4
        with: { node-version: 24 }
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: npm publish ./mcflow-*.tgz
