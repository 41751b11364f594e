import re
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import pytest

from hyrise_advisor.catalog import Access, Container, Cost, Schema
from hyrise_advisor.report import advice_wording, validation_wording
from hyrise_advisor.report.html import advice_html, validation_html
from hyrise_advisor.results.advice import PerLayout
from hyrise_advisor.results.validation import Measurement

NAMES = ["int", "a b", "<script>", "x|y", "[red]", "\"'><img src=x>", "&amp;", "</style>", "größe"]


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()

    def handle_starttag(self, tag, attrs):
        self.tree.start(tag, dict(attrs))
        if tag == "meta":
            self.tree.end(tag)

    def handle_endtag(self, tag):
        assert self.tree.end(tag).tag == tag

    def handle_data(self, data):
        self.tree.data(data)


def parse(html):
    parser = Parser()
    parser.feed(html.strip())
    return parser.tree.close()


def text(element):
    return " ".join(element.itertext())


def with_accesses(advice, accesses):
    query = next(iter(advice.queries.values()))
    return replace(advice, queries={n: replace(query, accesses=a) for n, a in accesses.items()})


def test_the_verdict_comes_first(advice_of, validation_of):
    advice, validation = advice_of(), validation_of()
    assert parse(advice_html(advice)).find("body")[1].text == advice_wording.verdict(advice)
    page = parse(validation_html(validation, advice))
    assert page.find("body")[1].text == validation_wording.verdict(validation)


@pytest.mark.parametrize("name", NAMES)
def test_names_are_text_and_nothing_is_fetched(advice_of, validation_of, name):
    def pages(name):
        advice = advice_of(containers=[Container((name,), 4)], queries={name: (1, 2, 3)}, name=name)
        advice = replace(advice, warnings=(name,))
        return advice_html(advice), validation_html(validation_of(name=name, reason=name), advice)

    for html, plain in zip(pages(name), pages("n" * len(name)), strict=True):
        page = parse(html)
        assert html.isascii()
        assert [(e.tag, e.keys()) for e in page.iter()] == [
            (e.tag, e.keys()) for e in parse(plain).iter()
        ]
        for kind in ("h3", "td", "text"):
            assert name in [each.text for each in page.iter(kind)]
        assert page.find(".//span[@class='data']").get("title") == f"{name}: 4 B at offset 0"
        assert not {"script", "link", "img", "iframe"} & {each.tag for each in page.iter()}
        assert not {"src", "href"} & {key for each in page.iter() for key in each.attrib}
        assert not re.search(r"url\(|@import|://", html)


def test_containers_are_to_scale_with_their_padding(advice_of):
    bars = parse(advice_html(advice_of())).findall(".//div[@class='stride']")
    drawn = [[(part.get("class"), part.get("style")) for part in bar] for bar in bars]
    column = ("data", "width:6.250%")  # 4 bytes of a 64-byte line
    assert drawn == [[column, column, ("padding", "width:12.500%")], [column]]


def test_the_map_marks_each_use_under_its_column(advice_of):
    accesses = {
        "scans": (Access("t", ("c",), 1000), Access("t", ("c",), 1)),
        "picks": (Access("t", ("a",), 10),),
        "writes": (Access("t", ("b",), 1, write="update"),),
    }
    svg = parse(advice_html(with_accesses(advice_of(), accesses))).find(".//svg")
    labels = {label.text: label for label in svg.iter("text")}
    for use, query, column in (
        ("scan", "scans", "c"),
        ("pick", "picks", "a"),
        ("write", "writes", "b"),
    ):
        path = svg.find(f".//path[@class='{use}']").get("d")
        x, y, width, height, _ = map(float, re.findall(r"[\d.]+", path))
        assert x < float(re.search(r"[\d.]+", labels[column].get("transform"))[0]) < x + width
        assert y < float(labels[query].get("y")) < y + height
    assert [band.find("title").text for band in svg.iter("rect")] == ["#0: a, b", "#1: c"]


def test_a_wide_map_merges_only_neighbours_that_are_used_alike(advice_of):
    names = tuple(f"c{n}" for n in range(100))
    accesses = {"all": (Access("t", names, 1),), "one": (Access("t", ("c40",), 1),)}
    advice = with_accesses(advice_of(containers=[Container(names)]), accesses)
    labels = parse(advice_html(advice)).findall(".//text[@transform]")
    assert [label.text for label in labels] == ["c0 and 39 more", "c40", "c41 and 58 more"]


def test_a_close_up_keeps_the_columns_of_narrow_queries(advice_of):
    names = tuple(f"c{n}" for n in range(100))
    accesses = {"all": (Access("t", names, 1),), "one": (Access("t", ("c99",), 1),)}
    advice = with_accesses(advice_of(containers=[Container((n,)) for n in names]), accesses)
    close_up = parse(advice_html(advice)).find(".//details")
    assert "c99" in [label.text for label in close_up.iter("text")]
    assert "Shown: 65 of the 100 columns" in text(close_up)


def test_losing_queries_stand_apart(advice_of):
    page = parse(advice_html(advice_of(queries={"wins": (1, 4, 2), "loses": (6, 2, 12)})))
    gaining, losing = page.findall(".//section")[-1].iter("tbody")
    assert gaining[0][0].text == "wins"
    assert [cell.text for cell in losing[0]][:5] == [
        "loses",
        "1",
        "6 ns",
        "3.0x slower",
        "2.0x faster",
    ]


def test_dots_lie_on_the_side_of_the_diagonal_that_the_model_missed(advice_of, validation_of):
    validation = validation_of()
    layouts = PerLayout(*(Measurement(Cost(0, 100), Cost(0, ns), ns) for ns in (100, 900, 20)))
    queries = {"q": replace(validation.queries["q"], layouts=layouts)}
    page = parse(validation_html(replace(validation, queries=queries), advice_of()))
    side = float(page.find(".//rect[@class='rule']").get("width"))
    above = {
        dot.get("class"): side - float(dot.get("cy")) - float(dot.get("cx"))
        for dot in page.iter("circle")
    }
    assert above["column"] < above["recommended"] == 0 < above["row"]
    assert "Cache lines: 3 points at zero cannot be drawn." in text(page)


def test_differing_results_are_never_left_out(advice_of, validation_of):
    validation = validation_of("refuted")
    run = validation.queries["q"]
    queries = {f"q{n}": run for n in range(999)} | {
        "odd": replace(run, weight=0, results_match=False)
    }
    page = parse(validation_html(replace(validation, queries=queries), advice_of()))
    assert [row[0].text for row in page.iter("tr") if "DIFFER" in text(row)] == ["odd"]
    assert "Left out: 800 of 1,000 queries" in text(page)


def test_a_wide_table_stays_small_and_says_what_is_missing(advice_of):
    names = [f"c{n}" for n in range(500)]
    advice = advice_of(containers=[Container(tuple(names[n : n + 2])) for n in range(0, 500, 2)])
    accesses = {f"q{n}": (Access("t", tuple(names[n % 5 :: 5]), 10),) for n in range(1000)}
    html = advice_html(with_accesses(advice, accesses))
    assert len(html) < 1_000_000
    page = parse(html)
    assert len(page.findall(".//div[@class='stride']")) == 250
    assert text(page).count("Left out: 800 of 1,000 queries") == 2  # the map, and the costs
    assert "q0" in text(page.find(".//details//svg")).split()


def test_hundreds_of_tables_are_all_named(advice_of):
    advice, names = advice_of(), [f"t{n}" for n in range(400)]
    advice = replace(
        with_accesses(advice, {"q": tuple(Access(name, ("a",), 10) for name in names[1:])}),
        schema=Schema({name: replace(advice.schema.tables["t"], name=name) for name in names}),
        tables=dict.fromkeys(names, advice.tables["t"]),
    )
    html = advice_html(advice)
    assert len(html) < 200_000
    words = text(parse(html))
    assert set(names) <= set(re.findall(r"\w+", words))
    assert "Not drawn: the cheapest 375 tables" in words
    assert "any layout will do: t0." in words


def test_a_workload_that_costs_nothing_has_a_page(advice_of):
    advice = replace(advice_of(times=(0, 0, 0)), lower_bound=Cost())
    assert "0.0% of the cost" in text(parse(advice_html(advice)))
