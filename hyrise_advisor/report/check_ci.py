"""The gate's verdict for a program: JSON, GitHub annotations and JUnit XML.

Each `check_*` function checks nothing itself: it formats a `Check`, the result of the command
`check`, and returns the text. `command` is the shell command that would clear the failures.
"""

from __future__ import annotations

import json
import math
from dataclasses import asdict
from xml.etree import ElementTree

from hyrise_advisor.report.check_wording import TITLES, headline, mend_introduction
from hyrise_advisor.report.json_report import JSON_VERSION
from hyrise_advisor.report.wording import printable
from hyrise_advisor.results.check import Check, Finding, FindingKind

# GitHub's escapes for the two parts of a workflow command.
_MESSAGE_ESCAPES = str.maketrans({"%": "%25", "\n": "%0A"})
_PROPERTY_ESCAPES = str.maketrans({"%": "%25", ":": "%3A", ",": "%2C"})


def check_json(check: Check, command: str) -> str:
    """The gate's result as JSON text. If it failed, `command` is given under the key "mend"."""
    document = {
        "version": JSON_VERSION,
        "passed": check.passed,
        "objective": check.options.objective,
        "model": check.options.model,
        "limits": {
            name: _finite_or_none(limit) for name, limit in asdict(check.options.limits).items()
        },
        "regression": _finite_or_none(check.regression),
        "regret": _finite_or_none(check.regret),
        "findings": [
            {
                "kind": finding.kind,
                "subject": finding.subject,
                "change": _finite_or_none(finding.change),
                "causes": finding.causes,
                "message": finding.message,
                "details": finding.details,
                **asdict(finding.location),
                "waived": finding.waived_because,
            }
            for finding in check.findings
        ],
        "mend": None if check.passed else command,
        "queries": {
            name: {
                "before": query.before,
                "after": query.after,
                "of_total": _finite_or_none(query.of_total),
                "causes": list(dict.fromkeys(cause.kind for cause in query.causes)),
            }
            for name, query in check.queries.items()
        },
        "notes": check.notes,
        "warnings": check.warnings,
    }
    return json.dumps(document, indent=2, allow_nan=False) + "\n"


def check_github(check: Check, command: str) -> str:
    """The gate's result as annotations for GitHub Actions: the findings, the notes, the headline.

    Names are escaped, so that none can start a workflow command of its own.
    """
    lines = [
        _annotation(
            "notice" if finding.waived_because else "error",
            _body(finding, check, command),
            title=TITLES[finding.kind],
            **asdict(finding.location),
        )
        for finding in check.findings
    ]
    lines += [
        _annotation("warning", printable(note), file=check.layout_file) for note in check.notes
    ]
    lines.append(_annotation("notice", printable(headline(check)), title="Layout check"))
    return "".join(lines)


def check_junit(check: Check, command: str) -> str:
    """The gate's result as JUnit XML, with the tests of `_test_cases`.

    A finding is a failed test, or a skipped one if it is waived. A limit that could not be checked
    is skipped too.
    """
    unchecked = {"regression": check.regression is None, "regret": check.regret is None}

    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=printable(check.layout_file))
    for (kind, subject), finding in _test_cases(check).items():
        name = kind if subject is None else f"{kind}: {printable(subject)}"
        case = ElementTree.SubElement(suite, "testcase", classname=suite.attrib["name"], name=name)
        if finding:
            case.set("file", printable(finding.location.file))
            tag = "skipped" if finding.waived_because else "failure"
            outcome = ElementTree.SubElement(case, tag, message=printable(finding.message))
            outcome.text = _body(finding, check, command)
        elif unchecked.get(kind):
            ElementTree.SubElement(case, "skipped", message="Not checked: see the failures.")
    if check.notes:
        ElementTree.SubElement(suite, "system-out").text = "\n".join(map(printable, check.notes))
    counted = {"tests": "testcase", "failures": "*/failure", "skipped": "*/skipped"}
    for attribute, xpath in counted.items():
        suite.set(attribute, str(len(suite.findall(xpath))))
    ElementTree.indent(root)
    # ASCII with character references is right whatever the encoding of standard output.
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root).decode()}\n'


def _test_cases(check: Check) -> dict[tuple[FindingKind, str | None], Finding | None]:
    """The JUnit tests by kind and subject, each with its finding, or None if it has none.

    Checks and queries that pass are listed too, so that CI shows when one passes again.
    """
    cases: dict[tuple[FindingKind, str | None], Finding | None] = {
        (kind, None): None for kind in ("drift", "baseline", "regression", "regret")
    }
    if any(finding.kind == "drift" for finding in check.findings):
        del cases["drift", None]  # drift findings have tests of their own, by subject
    for name, query in check.queries.items():
        if query.before is not None and query.after is not None:
            cases["query-regression", name] = None
    cases.update({(finding.kind, finding.subject): finding for finding in check.findings})
    return cases


def _body(finding: Finding, check: Check, command: str) -> str:
    """A finding's whole text: its message, its details, and its waiver or else how to mend it."""
    waived = finding.waived_because
    ending = (f"Waived: {waived}",) if waived else (mend_introduction(check), command)
    return "\n".join(printable(line) for line in (finding.message, *finding.details, *ending))


def _annotation(level: str, message: str, **properties: object) -> str:
    """A GitHub annotation: `::level key=value::message`. Properties that are None are left out."""
    listed = ",".join(
        f"{key}={printable(str(value)).translate(_PROPERTY_ESCAPES)}"
        for key, value in properties.items()
        if value is not None
    )
    return f"::{level} {listed}::{message.translate(_MESSAGE_ESCAPES)}\n"


def _finite_or_none(number: float | None) -> float | None:
    """The number, or None if it is infinite or NaN, which JSON cannot express."""
    return number if number is not None and math.isfinite(number) else None
