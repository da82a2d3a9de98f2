# Checks the exercises on GitHub, and puts findings on the lines of a pull request.
# Set the repository variable STRAT_WHEEL to the URL of Strat's wheel for Linux, or to its path in this repository.
name: Exercises

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
      - name: Install Strat
        env:
          STRAT_WHEEL: ${{ vars.STRAT_WHEEL }}
        run: pipx install "${STRAT_WHEEL:?set this repository variable to the URL or the path of a Strat wheel}"
      - run: strat fmt --check .
      - run: strat test . --format github
