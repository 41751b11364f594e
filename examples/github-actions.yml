# Copy to .github/workflows/layout.yml. It expects schema.yml, workload.yml and layout.yml at the
# repository's root, and a repository variable HYRISE_ADVISOR that tells pip what to install:
# a wheel, or a git+https address pinned to a commit.
name: Layout
on: pull_request
permissions:
  contents: read
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install "${HYRISE_ADVISOR:?set this repository variable}"
        env:
          HYRISE_ADVISOR: ${{ vars.HYRISE_ADVISOR }}
      - name: Check the layout
        run: hyrise-advise check --format github
      - name: Write the job summary
        if: ${{ !cancelled() }}
        run: hyrise-advise check --format markdown >> "$GITHUB_STEP_SUMMARY"
