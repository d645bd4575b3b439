name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        # The first is the oldest that package.json allows.
        node: ['20.19', '22', '24']
    # .ci/run installs Chromium with apt-get, which takes root, and Debian, since Ubuntu has it only as a snap.
    container:
      image: node:${{ matrix.node }}-bookworm
      options: --init
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
