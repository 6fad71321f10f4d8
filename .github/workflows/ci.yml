name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: bash .ci/run

  windows-tests:
    runs-on: windows-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - name: Test the calls to Windows itself
        run: python launch.py test -n 0 tests/windows
      - run: python launch.py test
        if: ${{ !cancelled() }}
      - run: .venv\Scripts\python scripts\try_package.py
        if: ${{ !cancelled() }}

  windows-installer:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: choco install nsis --yes --no-progress
      - run: python launch.py installer
      - run: .venv\Scripts\python -m installer.trial dist
      - uses: actions/upload-artifact@v5
        with:
          name: PFSCM-windows
          path: dist/PFSCM-*
          compression-level: 0
          if-no-files-found: error
