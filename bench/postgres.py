"""A throwaway PostgreSQL cluster on a private socket."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from measure import run_once

# The tables and their hash joins fit in memory, and one-off queries are not compiled.
SETTINGS = ("-c listen_addresses= -c fsync=off -c shared_buffers=3GB -c work_mem=512MB -c random_page_cost=1.1 "
            "-c maintenance_work_mem=1GB -c jit=off")


class Cluster:
    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp())
        # The server refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(self.folder, self.user)
        self.address = f"postgresql://certus@/postgres?host={self.folder}"
        self.control("initdb", "-o", "-U certus -A trust --locale=C -E UTF8 --no-sync")
        self.control("start", "-l", self.folder / "log", "-o", f"-k {self.folder} {SETTINGS}")
        return self

    def __exit__(self, *_):
        self.control("stop", "-m", "immediate")
        shutil.rmtree(self.folder)

    def control(self, *arguments):
        program = max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"))
        subprocess.run([program, "-s", "-D", self.folder / "data", *arguments], check=True, user=self.user,
                       cwd=self.folder)

    def run(self, *commands):
        return run_once(["psql", "-Xq", self.address, *(word for sql in commands for word in ("-c", sql))], None)
