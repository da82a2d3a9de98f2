name: CI

on:
  pull_request:

permissions:
  contents: read

jobs:
  run:
    runs-on: ubuntu-24.04
    # Ubuntu's Chromium is a snap, which the browser tests cannot drive.
    container: node:22-bookworm
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - name: Install Rust and Python
        run: |
          apt-get update -qq
          apt-get install -qq -y python3-pip
          curl --proto '=https' -sSf https://sh.rustup.rs | sh -s -- -y --profile minimal
          echo "$HOME/.cargo/bin" >>"$GITHUB_PATH"
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Install micromamba
        run: |
          curl -sSfL https://conda.anaconda.org/conda-forge/linux-64/micromamba-2.3.2-0.tar.bz2 |
            tar -xj -C /usr/local bin/micromamba
      - run: bash .ci/run
