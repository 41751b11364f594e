import pytest

from hyrise_advisor.report.render import render_validation

EVEN = (1.01, 0.98, 1.04)


def validation_text(validation):
    return render_validation(validation, None, "text", 80)


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(
    ("result", "sentence"),
    [
        ({}, "Confirmed: the layout ran 4.0x faster than rows and 2.0x faster than columns."),
        (
            {"verdict": "inconclusive", "same_as": "column", "column": (1, 1, 1)},
            "Inconclusive: the layout is plain columns, so it gains nothing over them; it ran "
            "4.0x faster than rows.",
        ),
        (
            {"verdict": "inconclusive", "row": EVEN},
            "Inconclusive: use rows, which are about as good; the layout ran 1.01x faster than "
            "rows and 2.0x faster than columns.",
        ),
        (
            {"verdict": "inconclusive", "column": (1.5, 0.9, 2.1)},
            "Inconclusive: the layout ran 4.0x faster than rows and 1.50x faster than columns, "
            "but the timings were too noisy to be sure.",
        ),
        (
            {"verdict": "refuted", "column": (0.5, 0.4, 0.6)},
            "Refuted: use columns, which ran 2.0x faster than this layout.",
        ),
        (
            {"verdict": "refuted", "results_match": False},
            "Refuted: the layouts gave different results for q.",
        ),
    ],
)
def test_verdicts(validation_of, result, sentence):
    assert flat(validation_text(validation_of(**result)).partition("\n\n")[0]) == sentence


def test_predicted_stands_beside_measured(validation_of):
    text = flat(validation_text(validation_of()))
    assert "recommended 456 us 222 us 123k 111k 999 us" in text
    assert "q 456us / 222us 456us / 888us 456us / 444us" in text
    assert "q 5 executed 30 28 equal" in text
    assert "Lines come from a cache simulator (no hardware counters)" in text


def test_a_replayed_query_says_why(validation_of):
    text = validation_text(validation_of(mode="replayed", reason="window functions"))
    assert "q: window functions" in text


def test_a_long_name_wraps_and_no_figure_is_cut(validation_of):
    text = validation_text(validation_of(name="Z" * 90))
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("Z") == 3 * 90
    assert "456us / 444us" in text
