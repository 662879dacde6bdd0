"""Usage: spark-submit run_in_spark.py SETUP QUERIES. Both files hold statements that end in NUL."""

import sys
from pathlib import Path

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

# The tables are tiny, so all that prepares for large ones is off.
SETTINGS = {"spark.driver.host": "127.0.0.1", "spark.driver.bindAddress": "127.0.0.1", "spark.ui.enabled": "false",
            "spark.sql.shuffle.partitions": "1", "spark.sql.adaptive.enabled": "false",
            "spark.sql.codegen.wholeStage": "false", "spark.sql.codegen.factoryMode": "NO_CODEGEN",
            "spark.sql.autoBroadcastJoinThreshold": "-1"}

spark = SparkSession.builder.config(map=SETTINGS).getOrCreate()
spark.sparkContext.setLogLevel("OFF")
sys.stdout.reconfigure(encoding="utf-8")
setup, queries = (Path(path).read_text(encoding="utf-8").split("\0")[:-1] for path in sys.argv[1:])
for statement in setup:
    spark.sql(statement)
for query in queries:
    print("#query")
    try:
        for row in spark.sql(query).collect():
            print("\t".join("#null" if cell is None else str(cell) for cell in row))
    except PySparkException as error:
        print("#error", " ".join(str(error).split())[:500])
