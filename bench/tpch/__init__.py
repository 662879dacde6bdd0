"""The parts on TPC-H's tables, spoilt by `certus generate dirty`.

CERTUS_TPCH names a folder of the generator's .tbl files; without it, tables.sql makes tables of their shape.
"""

import functools
import os
import re
import shutil
from pathlib import Path

from measure import (CERTUS, WARM_RUNS, WORK, best, certus, copy_out, csv_view, duckdb, geometric_mean, require,
                     rows_of, run_duckdb, run_once, sql_text)
from postgres import Cluster

HERE = Path(__file__).parent
SCHEMA = HERE / "schema.sql"
OURS, THEIRS = WORK / "certus.csv", WORK / "duckdb.csv"
COLUMNS = {table: dict(re.findall(r"(\w_\w+|ps_\w+) (\w+(?:\(15,2\))?)", body))
           for table, body in re.findall(r"CREATE TABLE (\w+) \((.*?)\);", SCHEMA.read_text(), re.DOTALL)}
KEYS = {"lineitem": ["l_orderkey", "l_linenumber"], "orders": ["o_orderkey"], "customer": ["c_custkey"],
        "part": ["p_partkey"], "partsupp": ["ps_partkey", "ps_suppkey"]}
NEVER_DIRTY = ("nation", "region")


def queries(name):
    return re.findall(r"^-- (.*)\n(.*);$", (HERE / f"{name}.sql").read_text(), re.MULTILINE)


@functools.cache
def built_in(scale):
    folder = WORK / f"clean-{scale}"
    folder.mkdir()
    run_duckdb(f"CREATE MACRO scale() AS {scale};\n{(HERE / 'tables.sql').read_text()}" + "".join(
        copy_out(f"FROM {table} t({', '.join(names)})", folder / f"{table}.csv") for table, names in COLUMNS.items()))
    return folder


@functools.cache
def spoilt(clean, share):
    folder = WORK / f"dirty-{clean.name}-{share}"
    paths = {table: clean / f"{table}.{'csv' if clean.parent == WORK else 'tbl'}" for table in COLUMNS}
    for is_spoilt in (True, False):
        tables = [path for table, path in paths.items() if (table not in NEVER_DIRTY) == is_spoilt]
        certus("generate", "dirty", *tables, "--schema", SCHEMA, "--conflicting-rows", share * is_spoilt,
               "-o", f"{folder}/")
    return folder


def dirty(share=0.1):
    """At scale 1."""
    given = os.environ.get("CERTUS_TPCH")
    return spoilt(Path(given) if given else built_in(1), share)


def solve(folder, query, *flags):
    """Cells are raw, as the peers write them: some of the generator's comments start with a minus."""
    return best(CERTUS, "solve", folder, "--schema", SCHEMA, "-q", query, "-o", OURS, "--raw", *flags)


def views(folder):
    return "".join(csv_view(folder / f"{table}.csv", columns) for table, columns in COLUMNS.items())


def distinct(query):
    return query if " UNION " in query else query.replace("SELECT", "SELECT DISTINCT", 1)


def rewritten(query, dialect):
    run = run_once([CERTUS, "rewrite", "--schema", SCHEMA, "-q", query, "--dialect", dialect], None)
    return run.output.strip().rstrip(";") if run.status == 0 else None


def against_duckdb(folder, named_queries, plain, check):
    times, memories = [], []
    for name, query in named_queries:
        ours, theirs = solve(folder, query), duckdb(views(folder) + copy_out(plain(query), THEIRS))
        require(ours.status == 0, f"{name} is not decided")
        check(query)
        times.append(ours.seconds / theirs.seconds)
        memories.append(ours.megabytes / theirs.megabytes)
        print(f"{name}: certus {ours}, {ours.megabytes:.0f} MB; DuckDB {theirs}, {theirs.megabytes:.0f} MB: "
              f"{times[-1]:.2f} of its time, {memories[-1]:.2f} of its memory")
    print(f"time: {geometric_mean(times)}; memory: {geometric_mean(memories)}")


def certain_answers(folder):
    def check(query):
        found = rows_of(OURS)
        require(found <= rows_of(THEIRS), "a certain answer is no plain answer")
        if rewriting := rewritten(query, "duckdb"):
            run_duckdb(views(folder) + copy_out(rewriting, THEIRS))
            require(found == rows_of(THEIRS), "the rewriting gives other answers")
    against_duckdb(folder, queries("answers"), distinct, check)


def answers():
    certain_answers(dirty())


def all_dirty():
    folder = dirty(share=1)
    certain_answers(folder)
    shutil.rmtree(folder)


def growth():
    """On the built-in tables, which come at any scale. Each answer at the small scale is also certified."""
    folders = [spoilt(built_in(scale), 0.1) for scale in (0.1, 1)]
    for name, query in queries("answers"):
        small, large = (solve(folder, query) for folder in folders)
        certus("solve", folders[0], "--schema", SCHEMA, "-q", query, "--certificate", WORK / "answers.cert")
        certus("check", WORK / "answers.cert", folders[0])
        print(f"{name}: {small} at scale 0.1; scale 1 takes {large.seconds / small.seconds:.1f} times the time "
              f"and {large.megabytes / small.megabytes:.1f} times the memory")


def explaining():
    folder = dirty()
    for table, key in KEYS.items():
        ours = best(CERTUS, "conflicts", folder / f"{table}.csv", "--schema", SCHEMA, "-o", OURS)
        others = ", ".join(name for name in COLUMNS[table] if name not in key)
        theirs = duckdb(views(folder) + copy_out(
            f"SELECT {', '.join(key)} FROM {table} GROUP BY ALL HAVING count(DISTINCT ({others})) > 1", THEIRS))
        print(f"conflicts in {table}: certus {ours}; DuckDB {theirs}: {ours.seconds / theirs.seconds:.2f} of its time")
    ratios = []
    for name, query in queries("answers"):
        plain, with_shares = solve(folder, query), solve(folder, query, "--all")
        ratios.append(with_shares.seconds / plain.seconds)
        print(f"{name}: --all {with_shares}: {ratios[-1]:.2f} times plain solve")
    print(geometric_mean(ratios))


def ranges():
    *acyclic, (name, cyclic) = queries("ranges")

    def check(query):
        width = query.split(" GROUP BY ")[1].count(",") + 1 if " GROUP BY " in query else 0
        require({row[:width] for row in rows_of(OURS)} <= {row[:width] for row in rows_of(THEIRS)},
                "a certain group is no plain group")
    against_duckdb(dirty(), acyclic, str, check)
    run = solve(dirty(), cyclic, "--timeout", 60)
    print(f"{name}: {run}, {'exact' if run.status == 0 else 'undecided'}\n{OURS.read_text()}")


def against_plain_in(engine, dialect, seconds_of, runs=WARM_RUNS):
    ratios = []
    for name, query in queries("answers"):
        if rewriting := rewritten(query, dialect):
            # In turns, so that a slow minute of the machine falls on both.
            plain, certain = map(min, zip(*((seconds_of(distinct(query)), seconds_of(rewriting))
                                            for _ in range(runs))))
            ratios.append(certain / plain)
            print(f"{engine}, {name}: plain {plain:.3g} s, rewriting {certain:.3g} s: {ratios[-1]:.2f} times")
    print(f"{engine}: {geometric_mean(ratios)}")


def rewriting():
    """On tables in DuckDB's own storage, by its own timer, after a run that warms its buffers."""
    database = WORK / "tpch.duckdb"
    run_duckdb(views(dirty()) + f"ATTACH {sql_text(database)} AS stored;" + "".join(
        f"CREATE TABLE stored.{table} AS FROM {table};" for table in COLUMNS))

    def seconds_of(sql):
        script = f".timer on\nCREATE TEMP TABLE warm AS {sql};\nCREATE TEMP TABLE timed AS {sql};\n"
        output = run_once(["duckdb", "-readonly", "-bail", database], None, input=script).output
        return float(re.findall(r"real ([\d.]+)", output)[-1])
    # A tenth of a second needs more runs to be steady.
    against_plain_in("DuckDB", "duckdb", seconds_of, runs=3 * WARM_RUNS)


def postgres():
    with Cluster() as cluster:
        for table, columns in COLUMNS.items():
            cluster.run(f"CREATE UNLOGGED TABLE {table} ({', '.join(map(' '.join, columns.items()))})",
                        f"\\copy {table} FROM {sql_text(dirty() / f'{table}.csv')} CSV HEADER")
        cluster.run("VACUUM ANALYZE")

        for _, query in queries("answers"):
            if rewriting := rewritten(query, "postgres"):
                solve(dirty(), query)
                THEIRS.write_text(cluster.run(f"COPY ({rewriting}) TO STDOUT CSV HEADER").output)
                require(rows_of(OURS) == rows_of(THEIRS), "the rewriting gives other answers")

        def seconds_of(sql):
            return cluster.run(f"COPY ({sql}) TO STDOUT").seconds
        against_plain_in("PostgreSQL", "postgres", seconds_of)
        cluster.run(*(f"CREATE INDEX ON {table} ({', '.join(key)})" for table, key in KEYS.items()))
        against_plain_in("PostgreSQL with indexes", "postgres", seconds_of)
        query = dict(queries("answers"))["small-discounted"]
        ours = solve(cluster.address, query)
        columns = "l_orderkey, l_linenumber, l_shipdate, l_discount, l_quantity"
        theirs = best("psql", "-X", cluster.address, "-c", f"\\copy lineitem ({columns}) TO '/dev/null'")
        print(f"solve from PostgreSQL {ours}; psql's \\copy {theirs}: {ours.seconds / theirs.seconds:.2f} times")
