"""Whole-process measurements of Certus and its peers, for the comparisons in run."""

import csv
import functools
import itertools
import json
import math
import os
import re
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CERTUS = ROOT / "build/certus"
PEERS = ROOT / "bench/peers"
WORK = ROOT / "build/bench-work"
TIME_LIMIT = 20
WARM_RUNS = int(os.environ.get("CERTUS_BENCH_RUNS", 3))


@dataclass
class Run:
    command: list
    seconds: float
    # None if the time limit ended it.
    status: int | None
    output: str

    @property
    def timed_out(self):
        return self.status is None

    @functools.cached_property
    def megabytes(self):
        """From a run of its own: a child of this script would start with the script's size."""
        done = subprocess.run(["time", "-qf", "%M", *self.command], capture_output=True, check=False)
        return int(done.stderr.split()[-1]) / 1024

    @property
    def answer(self):
        """For a program that exits as SAT solvers do; clingo's 30 is a model and no other."""
        return {10: "not-certain", 30: "not-certain", 20: "certain"}.get(self.status)

    def __str__(self):
        return f"{'over ' if self.timed_out else ''}{self.seconds:.3g} s"


def run_once(command, limit, **options):
    command = [str(word) for word in command]
    start = time.perf_counter()
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, check=False, timeout=limit, **options
        )
    except subprocess.TimeoutExpired:
        return Run(command, limit, None, "")
    if done.returncode not in (0, 3, 10, 20, 30):
        raise SystemExit(f"{command[0]} failed with status {done.returncode}:\n{done.stderr}")
    return Run(command, time.perf_counter() - start, done.returncode, done.stdout)


def measure(*command, limit=TIME_LIMIT, fewest=1, **options):
    """The median of nine runs, or of as many as fit in five seconds, but at least `fewest`."""
    runs = []
    while len(runs) < fewest or (len(runs) < 9 and sum(run.seconds for run in runs) < 5):
        runs.append(run_once(command, limit, **options))
    middle = statistics.median_low(run.seconds for run in runs)
    return next(run for run in runs if run.seconds == middle)


def best(*command, limit=120):
    """The fastest of a few runs on files that are in the page cache; one run if that is long."""
    runs = []
    while len(runs) < WARM_RUNS and all(run.seconds < 8 for run in runs):
        runs.append(run_once(["time", "-qf", "%M", "-o", WORK / "memory", *command], limit))
        runs[-1].megabytes = math.nan if runs[-1].timed_out else int((WORK / "memory").read_text()) / 1024
    return min(runs, key=lambda run: run.seconds)


def certus(*arguments):
    command = [str(word) for word in (CERTUS, *arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def solve(instance, *flags, **options):
    if instance.is_dir():
        files = sorted(instance.iterdir())
        return measure(CERTUS, "solve", *files, "-o", WORK / "certus.csv", *flags, **options)
    return measure(CERTUS, "solve", instance, "--sat-exit-codes", "--json", *flags, **options)


def field(run, name):
    return json.loads(run.output)[name]


def generate(family, size, *flags):
    name = f"{family}-{size}"
    path = WORK / (name if family == "tables" else f"{name}.cqa")
    certus("generate", family, "--size", size, *flags, "-o", f"{path}/" if family == "tables" else path)
    return path


def cadical(formula, limit=TIME_LIMIT):
    return measure("cadical", "-q", "-n", formula, limit=limit)


def cadical_on_plain(instance, limit=TIME_LIMIT):
    """Reading the data and encoding it are not counted against the peer."""
    formula = WORK / "plain.cnf"
    certus("encode", instance, "--encoding", "plain", "--no-comments", "-o", formula)
    return cadical(formula, limit)


def clingo(program, instance, numbered=False):
    """The values become numbers, which clingo handles fastest."""
    numbers = {}
    facts = WORK / "facts.lp"
    rows = re.findall(r"^R\((.*)\)\.$", instance.read_text(), re.MULTILINE)
    with facts.open("w") as out:
        for position, row in enumerate(rows):
            values = [numbers.setdefault(word, len(numbers)) for word in re.split(r"[ ,|]+", row)]
            out.write(f"r({','.join(map(str, [position] * numbered + values))}).\n")
    return measure("clingo", "-q", "-t", 2, PEERS / program, facts)


def duckdb(sql):
    """Runs a script in the duckdb program, with a fresh database in memory."""
    return best("duckdb", "-bail", "-c", sql)


def run_duckdb(sql):
    return run_once(["duckdb", "-csv", "-noheader", "-bail", "-c", sql], None).output


def sql_text(text):
    return "'" + str(text).replace("'", "''") + "'"


def csv_view(path, columns):
    """DuckDB is told the dialect and the types, so it spends no time on finding them."""
    types = ", ".join(f"{name}: '{kind}'" for name, kind in columns.items())
    return (f'CREATE VIEW "{path.stem}" AS FROM read_csv({sql_text(path)}, header = true, '
            f"auto_detect = false, delim = ',', quote = '\"', escape = '\"', columns = {{{types}}});")


def copy_out(query, path):
    return f"COPY ({query}) TO {sql_text(path)} (HEADER);"


def rows_of(path):
    with path.open(newline="") as file:
        return set(map(tuple, itertools.islice(csv.reader(file), 1, None)))


def require(condition, fault):
    if not condition:
        raise SystemExit(fault)


def geometric_mean(ratios):
    return f"geometric mean {statistics.geometric_mean(ratios):.2f}, largest {max(ratios):.2f}"


def require_agreement(ours, *others):
    for other in others:
        if ours.answer is None or other.answer not in (None, ours.answer):
            raise SystemExit(f"the answers differ: {ours.answer} and {other.answer}")


def ratio(slow, fast):
    return f"{'over ' if slow.timed_out else ''}{slow.seconds / fast.seconds:,.1f}"
