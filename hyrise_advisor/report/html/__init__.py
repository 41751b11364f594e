"""Reports as one HTML file that needs neither a network nor a script.

`advice_page.py` and `validation_page.py` each put a page together from sections, of which both
share `layout_section.py`. Pictures are inline SVG or plain boxes, coloured by the classes in
`style.css`. Everything is built from the elements in `markup.py`; start there.
"""

from hyrise_advisor.report.html.advice_page import advice_html
from hyrise_advisor.report.html.validation_page import validation_html

__all__ = ["advice_html", "validation_html"]
