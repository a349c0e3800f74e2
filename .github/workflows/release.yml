# A version tag builds every addon, runs each on its platform, and publishes the one package that holds them all.
# docs/install.md says how the first version is published.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

env:
  MACOSX_DEPLOYMENT_TARGET: "11.0"

jobs:
  version:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - name: The tag names the package's version
        run: test "$GITHUB_REF_NAME" = "v$(jq --raw-output .version package.json)"

  macos:
    needs: version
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
    # The tests kill processes, which only an init reaps.
    container: { image: "node:20-bookworm", options: --init }
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with: { init-shell: none }
      - run: git config --global --add safe.directory "$PWD" && .ci/run
      - run: apt-get update && apt-get install -y --no-install-recommends musl-tools wine wine64
      - run: npm run check:platforms
      - uses: actions/download-artifact@v4
        with: { pattern: "prebuilds-*", path: prebuilds, merge-multiple: true }
      - name: Name the repository, which npm checks against the one that publishes
        run: npm pkg set repository.type=git "repository.url=git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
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
      - name: Publish as a trusted publisher, or with a token while npm does not know the package
        env:
          NPM_TOKEN: ${{ secrets.NPM_TOKEN }}
        run: |
          registry=$(npm config get registry)
          if [[ -n $NPM_TOKEN ]]; then npm config set "${registry#https:}:_authToken" "$NPM_TOKEN"; fi
          if [[ $GITHUB_REF_NAME == *-* ]]; then tag=next; else tag=latest; fi
          npm publish --tag "$tag" ./mcflow-*.tgz
