"""What the jobs return and the reports show, as plain frozen data.

There is one module for each job: `advice.py` for `recommend`, and `explanation.py`, `check.py`,
`validation.py` and `answer.py` for `explain`, `check`, `validate` and `query`. `memory.py` is the
part of the advice that a budget adds. Start with `advice.py`, on which the others build.
"""
