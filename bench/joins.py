"""Joins on synthetic tables, against DuckDB on the same CSV files."""

from measure import (CERTUS, PEERS, WORK, best, certus, copy_out, csv_view, duckdb, generate, measure, ratio,
                     require, rows_of, run_duckdb)

OURS, THEIRS = WORK / "certus.csv", WORK / "duckdb.csv"


def views(folder):
    """Every column holds whole numbers, and DuckDB may know it."""
    return "".join(csv_view(path, dict.fromkeys(path.open().readline().strip().split(","), "INTEGER"))
                   for path in sorted(folder.glob("*.csv")))


def solve_folder(folder):
    return best(CERTUS, "solve", *sorted(folder.iterdir()), "-o", OURS)


def show(ours, theirs, peer):
    print(f"certus {ours}, {ours.megabytes:.0f} MB; {peer} {theirs}, {theirs.megabytes:.0f} MB: "
          f"{ours.seconds / theirs.seconds:.2f} of its time")


def against_plain(folder, query):
    ours, theirs = solve_folder(folder), duckdb(views(folder) + copy_out(query, THEIRS))
    require(ours.status == 0 and rows_of(OURS) <= rows_of(THEIRS), "a certain answer is no plain answer")
    show(ours, theirs, "DuckDB's plain query")


def tables():
    folder = generate("tables", 1_000_000)
    ours = solve_folder(folder)
    # An answer is certain if some block of R1 has it in every row, each with a partner in R2.
    forms = {
        "aggregate": """SELECT DISTINCT min(z) AS z FROM (SELECT x, z, y IN (SELECT y FROM R2) AS joins FROM R1)
                        GROUP BY x HAVING bool_and(joins) AND min(z) = max(z)""",
        "anti-join": """WITH once AS MATERIALIZED (FROM R1),
                             spoilt AS (SELECT x FROM once ANTI JOIN R2 USING (y) UNION ALL
                                        SELECT a.x FROM once a JOIN once b ON a.x = b.x AND a.z < b.z)
                        SELECT DISTINCT z FROM once ANTI JOIN spoilt USING (x)"""}
    for name, query in forms.items():
        theirs = duckdb(views(folder) + copy_out(query, THEIRS))
        require(rows_of(OURS) == rows_of(THEIRS), "DuckDB's answers differ")
        show(ours, theirs, f"DuckDB's {name} rewriting")
    run = measure("sqlite3", ":memory:", input=(PEERS / "rewriting.sql").read_text(), cwd=folder)
    require(run.timed_out or run.output == OURS.read_text(), "SQLite's answers differ")
    print(f"SQLite {run}: {ratio(run, ours)} times as long")


def all_conflicts():
    folder = generate("tables", 900_000, "-q", "q(z) :- R1(x | y,z), R2(t | y,w)", "--conflicting-keys", 1,
                      "--block-size", 3, "--domain", 1000)
    against_plain(folder, "SELECT DISTINCT z FROM R1 JOIN R2 USING (y)")


def graph():
    """12,500 vertices of 8 slots, each with two targets that are skewed towards a few hubs."""
    folder = WORK / "graph"
    folder.mkdir(exist_ok=True)
    run_duckdb(copy_out("""SELECT source, slot, floor(12500 * pow(hash(source, slot, copy) % 1000003 / 1000003, 3))::INTEGER AS target
                           FROM range(12500) a(source), range(8) b(slot), range(2) c(copy) ORDER BY ALL""", folder / "E.csv"))
    (folder / "query.cqa").write_text("q(a) :- E(a,_ | b), E(b,_ | c), E(c,_ | d), E(d,_ | a).\n")
    against_plain(folder, """SELECT DISTINCT a.source FROM E a, E b, E c, E d WHERE a.target = b.source
                             AND b.target = c.source AND c.target = d.source AND d.target = a.source""")
    certus("solve", *folder.iterdir(), "-o", OURS, "--certificate", WORK / "graph.cert")
    print(certus("check", WORK / "graph.cert", *folder.iterdir()).splitlines()[1])
