"""Turns the data in `results` into text, Markdown, JSON, HTML and the formats of CI systems.

`render.py` has one function for each kind of result, which picks the format. Sentences and table
rows that several formats share are in the `*_wording.py` modules, and `wording.py` formats single
figures. A `*_text.py` module sets them on a `Page` (`page.py`), which is plain text or Markdown;
`html/` sets them as elements. Reports return strings and print nothing. Names come from the user's
files, so every format escapes them. Start with `render.py` and `advice_text.py`.
"""
