"""The plots of the docs, as small SVG files."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

FOLDER = Path(__file__).parents[1] / "docs" / "plots"

matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "plots", "font.size": 9})


def figure(x_label, y_labels, titles):
    """One set of axes for each title, side by side."""
    page = Figure(figsize=(4.6 * len(titles), 3.2), layout="constrained")
    labels = [y_labels] * len(titles) if isinstance(y_labels, str) else y_labels
    panels = page.subplots(1, len(titles), squeeze=False)[0]
    for axes, title, y_label in zip(panels, titles, labels, strict=True):
        axes.set(title=title, xlabel=x_label, ylabel=y_label)
        axes.grid(alpha=0.3)
    return panels


def save(axes, name):
    axes.legend(frameon=False)
    FOLDER.mkdir(exist_ok=True)
    axes.figure.savefig(FOLDER / f"{name}.svg", metadata={"Date": None, "Creator": None})
