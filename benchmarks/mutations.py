"""How many small faults the tests catch.

It draws changes to the source at random, such as `<` for `<=` or a doubled number, makes each in a
copy of the project, and runs the tests there until one fails. The copy has no outside data.

    python benchmarks/mutations.py --seed 1 --count 30
    python benchmarks/mutations.py gate --count 100 --only-nearest
"""

import argparse
import ast
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
COPY = ROOT / "build" / "mutations"  # kept between runs, so that its kernels stay compiled
DEFAULT_PARTS = ["model", "gate", "measure/verdict.py", "planner"]
SWAPS = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.GtE,
    ast.LtE: ast.Gt,
    ast.Gt: ast.LtE,
    ast.GtE: ast.Lt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
}
OPPOSITE_CALLS = {"min": "max", "max": "min", "any": "all", "all": "any"}
LONGEST_RUN = 900  # seconds; a change that makes the tests hang counts as caught


class Mutation(NamedTuple):
    file: Path  # from the project's root
    line: int
    start: int  # of the bytes that are replaced
    end: int
    old: str
    new: str


def changed(node):
    """The source of the node with one fault in it, or None if there is none for its kind."""
    match node:
        case ast.BinOp(left, op, right) if type(op) in SWAPS:
            return ast.unparse(ast.BinOp(left, SWAPS[type(op)](), right))
        case ast.BoolOp(op, values):
            return ast.unparse(ast.BoolOp(SWAPS[type(op)](), values))
        case ast.Compare(left, [op, *others], right):
            return ast.unparse(ast.Compare(left, [SWAPS[type(op)](), *others], right))
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            return ast.unparse(operand)
        case ast.Call(ast.Name(name), args, keywords) if name in OPPOSITE_CALLS:
            return ast.unparse(ast.Call(ast.Name(OPPOSITE_CALLS[name]), args, keywords))
        case ast.Constant(bool(value)):
            return repr(not value)
        case ast.Constant(int(value) | float(value)):
            return repr(2 * value or type(value)(1))
    return None


def mutable_nodes(node):
    """All nodes but those of decorators, assertions and the text of messages."""
    yield node
    for child in ast.iter_child_nodes(node):
        is_decorator = child in getattr(node, "decorator_list", ())
        if not is_decorator and not isinstance(child, ast.Assert | ast.JoinedStr):
            yield from mutable_nodes(child)


def mutations_of(file):
    source = (ROOT / file).read_bytes()
    line_starts = [0]
    for line in source.splitlines(keepends=True):
        line_starts.append(line_starts[-1] + len(line))
    for node in mutable_nodes(ast.parse(source)):
        if (new := changed(node)) is not None:
            start = line_starts[node.lineno - 1] + node.col_offset
            end = line_starts[node.end_lineno - 1] + node.end_col_offset
            yield Mutation(file, node.lineno, start, end, ast.unparse(node), new)


def files_of(part):
    path = ROOT / "hyrise_advisor" / part
    files = sorted(path.rglob("*.py")) if path.is_dir() else [path]
    return [file.relative_to(ROOT) for file in files]


def refresh_copy():
    """Files keep their times, by which numba knows that its cache still holds."""
    shutil.rmtree(COPY, ignore_errors=True)
    unwanted = shutil.ignore_patterns(".git", ".venv", "build", "__pycache__", ".*_cache")
    shutil.copytree(ROOT, COPY, ignore=unwanted)


def tests_pass(arguments):
    command = [sys.executable, "-B", "-m", "pytest", "-xq", "-p", "no:cacheprovider", *arguments]
    environment = {**os.environ, "PYTHONPATH": str(COPY)}
    try:
        run = subprocess.run(
            command, cwd=COPY, env=environment, capture_output=True, timeout=LONGEST_RUN
        )
    except subprocess.TimeoutExpired:
        return False
    return run.returncode == 0


def nearest_tests(file):
    """The tests of the file's package, which are quick and most likely to catch a fault in it."""
    return [f"tests/{file.parts[1]}", str(file)]


def is_caught(mutation, only_nearest):
    source = (ROOT / mutation.file).read_bytes()
    faulty = source[: mutation.start] + f"({mutation.new})".encode() + source[mutation.end :]
    (COPY / mutation.file).write_bytes(faulty)
    try:
        if not tests_pass(nearest_tests(mutation.file)):
            return True
        return not only_nearest and not tests_pass(["--numprocesses", "auto"])
    finally:
        shutil.copy2(ROOT / mutation.file, COPY / mutation.file)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", default=DEFAULT_PARTS, help="of hyrise_advisor/")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=30)
    parser.add_argument("--only-nearest", action="store_true", help="run only the package's tests")
    given = parser.parse_args()

    # The parts take turns, so that a large one does not crowd the others out.
    draw, turns = random.Random(given.seed), []
    for number, part in enumerate(given.parts):
        possible = [each for file in files_of(part) for each in mutations_of(file)]
        draw.shuffle(possible)
        turns += ((turn, number, each) for turn, each in enumerate(possible))
    drawn = [each for _, _, each in sorted(turns)[: given.count]]

    refresh_copy()
    unchanged = sorted({nearest_tests(each.file)[0] for each in drawn})
    if not tests_pass(unchanged if given.only_nearest else ["--numprocesses", "auto"]):
        sys.exit("The tests fail without any change.")
    caught = 0
    for each in drawn:
        found = is_caught(each, given.only_nearest)
        caught += found
        where, word = f"{each.file}:{each.line}", "caught" if found else "MISSED"
        print(f"{word} {where}: {each.old[:70]} -> {each.new[:70]}", flush=True)
    print(f"{caught} of {len(drawn)} caught")


if __name__ == "__main__":
    main()
