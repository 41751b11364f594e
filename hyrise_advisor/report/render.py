"""A result in the format that the user asked for."""

from __future__ import annotations

from hyrise_advisor.report import json_report
from hyrise_advisor.report.advice_text import advice_text
from hyrise_advisor.report.explanation_text import explanation_text
from hyrise_advisor.report.markdown import MarkdownPage
from hyrise_advisor.report.page import Page
from hyrise_advisor.report.validation_text import validation_text
from hyrise_advisor.results.advice import Advice
from hyrise_advisor.results.explanation import Explanation
from hyrise_advisor.results.validation import Validation


def _page(form: str, width: int) -> Page:
    return MarkdownPage() if form == "markdown" else Page(width)


def render_advice(advice: Advice, form: str, width: int) -> str:
    if form == "html":
        from hyrise_advisor.report.html import advice_html

        return advice_html(advice)
    if form == "json":
        return json_report.advice_json(advice)
    return advice_text(advice, _page(form, width))


def render_validation(validation: Validation, advice: Advice, form: str, width: int) -> str:
    if form == "html":
        from hyrise_advisor.report.html import validation_html

        return validation_html(validation, advice)
    if form == "json":
        return json_report.validation_json(validation, advice.workload)
    return validation_text(validation, _page(form, width))


def render_explanation(explanation: Explanation, form: str, width: int) -> str:
    if form == "json":
        return json_report.explanation_json(explanation)
    return explanation_text(explanation, _page(form, width))
