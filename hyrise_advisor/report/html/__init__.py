"""Reports as one HTML file that needs neither a network nor a script."""

from hyrise_advisor.report.html.advice_page import advice_html
from hyrise_advisor.report.html.validation_page import validation_html

__all__ = ["advice_html", "validation_html"]
