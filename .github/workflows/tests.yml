# Runs the tests on each system. It has not been run on GitHub. See docs/project/contributing.md.
name: Tests

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

env:
  CI: "" # or else the tests that need the reference recordings would fail, and not skip

jobs:
  systems:
    if: github.event_name != 'schedule'
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest, macos-15-intel]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python start.py test

  manual:
    if: github.event_name != 'schedule'
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python start.py manual

  newest:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.14"
      - run: python start.py test
      - run: python start.py test tests/deployment/test_wheels.py tests/deployment/test_colab.py
      - run: python start.py test tests/deployment/test_access.py
        env:
          SITEVIZ_TEST_EVERY_PAGE: "1"

  oldest:
    if: github.event_name == 'schedule' || github.event_name == 'workflow_dispatch'
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: pip install uv
      - run: uv pip compile pyproject.toml --resolution lowest-direct --no-deps --no-build -o oldest.txt
      - run: python start.py test
        env:
          PIP_CONSTRAINT: oldest.txt
