name: CI
on:
  push:
    branches: [main]
  pull_request:
permissions:
  contents: read
jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # .ci/run installs from Debian. The tests look for leftover processes, so something has to reap them.
    container:
      image: node:20-bookworm
      options: --init
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - run: git config --global --add safe.directory '*'
      - run: bash .ci/run
  macos:
    runs-on: macos-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
        with: { fetch-depth: 0 }
      - uses: actions/setup-node@v7
        with: { node-version: 24 }
      - run: brew install direnv git-crypt git-lfs hyperfine pdm pipenv poetry uv
      # Without CI set, a test whose program is missing says so and skips.
      - run: env -u CI npm test
