"""The jobs behind `recommend` and `explain`, and the saving of what they find.

`target.py` hands a job to the target that the options name. Tables in memory are the one target,
in `memory/`: start with its `recommending.py`. The other modules here hold for any target:
`recording.py` makes a baseline of advice, `changes.py` compares two baselines, `saving.py` and
`start.py` write and read a layout file, and `focus.py` narrows advice to some tables.
"""

from hyrise_advisor.advice.saving import save_layout, update_baseline
from hyrise_advisor.advice.start import load_start
from hyrise_advisor.advice.target import explain, price, recommend

__all__ = ["explain", "load_start", "price", "recommend", "save_layout", "update_baseline"]
