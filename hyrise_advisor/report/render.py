"""Renders each kind of result in the format that the user asked for.

`form` is a value of the command's --format, and `width` is the number of characters in a line of
plain text. The modules for plain text and HTML load slowly, so they are imported on demand.
"""

from __future__ import annotations

from hyrise_advisor.report.advice_text import advice_text
from hyrise_advisor.report.answer import answer_csv, answer_json, answer_text
from hyrise_advisor.report.check_ci import check_github, check_json, check_junit
from hyrise_advisor.report.check_text import check_markdown, check_text
from hyrise_advisor.report.explanation_text import explanation_text
from hyrise_advisor.report.json_report import advice_json, explanation_json, validation_json
from hyrise_advisor.report.markdown import MarkdownPage
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.validation_text import validation_text
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.answer import Answer
from hyrise_advisor.results.check import Check
from hyrise_advisor.results.explanation import Explanation
from hyrise_advisor.results.validation import Validation


def render_advice(advice: Advice, form: str, width: int) -> str:
    if form == "html":
        from hyrise_advisor.report.html import advice_html

        return advice_html(advice)
    if form == "json":
        return advice_json(advice)
    return advice_text(advice, _empty_page(form, width))


def render_validation(validation: Validation, advice: Advice, form: str, width: int) -> str:
    """The report of `validate`. `advice` is the layout that was validated, with its prices."""
    if form == "html":
        from hyrise_advisor.report.html import validation_html

        return validation_html(validation, advice)
    if form == "json":
        return validation_json(validation, advice.workload)
    return validation_text(validation, _empty_page(form, width))


def render_explanation(explanation: Explanation, form: str, width: int) -> str:
    if form == "json":
        return explanation_json(explanation)
    return explanation_text(explanation, _empty_page(form, width))


def render_check(check: Check, command: str, form: str, width: int) -> str:
    """The gate's report. `command` is the shell command that would clear its failures."""
    if form == "text":
        return check_text(check, command, _empty_page(form, width))
    renderers = {
        "json": check_json,
        "markdown": check_markdown,
        "github": check_github,
        "junit": check_junit,
    }
    return renderers[form](check, command)


def render_answer(answer: Answer, form: str) -> str:
    return {"text": answer_text, "csv": answer_csv, "json": answer_json}[form](answer)


def _empty_page(form: str, width: int) -> Page:
    """A page of Markdown if that is the format, and otherwise of plain text."""
    if form == "markdown":
        return MarkdownPage()
    from hyrise_advisor.report.text_page import TextPage

    return TextPage(width)
