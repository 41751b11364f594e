"""Ends every run by naming the tests that were skipped, and why."""


def pytest_terminal_summary(terminalreporter):
    skipped = {}
    for report in terminalreporter.stats.get("skipped", []):
        reason = report.longrepr[2].removeprefix("Skipped: ")
        skipped.setdefault(reason, []).append(report.nodeid)
    terminalreporter.section("skipped, and why")
    for reason, tests in sorted(skipped.items()):
        terminalreporter.line(f"{len(tests)} because {reason}:")
        for test in sorted({test.partition("[")[0] for test in tests}):
            terminalreporter.line(f"  {test}")
    if not skipped:
        terminalreporter.line("Nothing was skipped.")
