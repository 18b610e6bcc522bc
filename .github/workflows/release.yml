# Pushing a tag such as v0.1.0 tests and builds the program for each platform, and attaches it to a release.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # The C runtime is linked in, so that the one file runs on any Windows machine.
          - { os: windows-latest, target: x86_64-pc-windows-msvc, flags: -C target-feature=+crt-static }
          - { os: macos-latest, target: aarch64-apple-darwin }
          - { os: macos-15-intel, target: x86_64-apple-darwin }
          - { os: ubuntu-latest, target: x86_64-unknown-linux-musl }
    runs-on: ${{ matrix.os }}
    env:
      CARGO_BUILD_TARGET: ${{ matrix.target }}
      RUSTFLAGS: ${{ matrix.flags }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup default stable && rustup target add "$CARGO_BUILD_TARGET"
      - run: cargo test --locked
      - run: cargo build --release --locked
      - name: Gather the libraries' licence texts
        run: |
          cargo vendor --locked --versioned-dirs target/vendor > /dev/null
          cargo tree --locked --edges normal --prefix none | awk 'NR > 1 { print $1 "-" substr($2, 2) }' | sort -u |
            (cd target/vendor && xargs -I CRATE find CRATE -maxdepth 1 -type f) |
            grep -iE '/(licen[cs]e|copying|copyright|notice)' |
            (cd target/vendor && xargs tail -n +1) > LIBRARY-LICENSES.txt
      - name: Pack
        run: |
          name="pipewright-$CARGO_BUILD_TARGET"
          mkdir "$name" packed
          cp -R README.md LICENSE NOTICE.md LIBRARY-LICENSES.txt templates/fonts/OFL.txt docs samples "$name"
          if [ "$RUNNER_OS" = Windows ]; then
            cp "target/$CARGO_BUILD_TARGET/release/pipewright.exe" "$name"
            7z a "packed/$name.zip" "$name"
          else
            cp "target/$CARGO_BUILD_TARGET/release/pipewright" "$name"
            tar czf "packed/$name.tar.gz" "$name"
          fi
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: packed/*

  publish:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: packed
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" packed/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
