name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest]
        python: ["3.11", "3.13", "3.14"]
        include:
          - { system: macos-latest, python: "3.13" }
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: envs/requirements.txt
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes mafft fasttree iqtree
      - if: runner.os == 'macOS'
        run: brew install mafft brewsci/bio/fasttree
      - run: bash .ci/run
