# The gate on each push, and every night on new matrices with larger samples.
name: gate

on:
  push:
  pull_request:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  gate:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        run: ${{ fromJSON(github.event_name == 'schedule' && '[1, 2, 3]' || '[1]') }}
    env:
      NORMBOUND_SEED: ${{ (github.event_name == 'schedule' || github.event_name == 'workflow_dispatch') && 'fresh' || '1' }}
      NORMBOUND_SCALE: ${{ github.event_name == 'schedule' && '5' || '1' }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-dotnet@v5
        with:
          dotnet-version: 10.0.x
      - run: dotnet test --filter Speed=Slow
      - run: dotnet test --no-build
      - name: Show the summary, with the seed
        if: ${{ !cancelled() && hashFiles('artifacts/gate.md') != '' }}
        run: cat artifacts/gate.md >> "$GITHUB_STEP_SUMMARY"
