# A GitHub Actions workflow that fails when a change makes your forecasts worse.
# Copy it to .github/workflows/, after committing a baseline:
#   reli run experiment.yaml --out baselines/experiment
# A random method needs repeats: 5 or more. The table of what was judged goes to the job summary.
name: reli check
on: [pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    env:
      RELI_SOURCE: ${{ vars.RELI_SOURCE }}
      NUMBA_CACHE_DIR: ${{ github.workspace }}/.reli/kernels
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        id: python
        with:
          python-version: "3.11"
      # Set the repository variable RELI_SOURCE to where you get reli: a wheel, or git+URL@COMMIT.
      # It names one version, so the cache holds until you change it.
      - uses: actions/cache@v4
        id: install
        with:
          path: .reli/env
          key: reli-${{ runner.os }}-${{ steps.python.outputs.python-version }}-${{ vars.RELI_SOURCE }}
      - if: steps.install.outputs.cache-hit != 'true'
        run: python -m venv .reli/env && .reli/env/bin/pip install "$RELI_SOURCE"
      # Kernels are compiled for one kind of processor, and runners differ, so each job adds to this cache.
      - uses: actions/cache@v4
        with:
          path: .reli/kernels
          key: kernels-${{ vars.RELI_SOURCE }}-${{ github.run_id }}
          restore-keys: kernels-${{ vars.RELI_SOURCE }}-
      - run: .reli/env/bin/reli run experiment.yaml --out results/new --no-report
      - run: .reli/env/bin/reli check baselines/experiment results/new
