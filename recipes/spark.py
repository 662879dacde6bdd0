"""Runs a rewriting on Spark, over Parquet, and writes the certain answers as Parquet.

    certus rewrite --dialect spark --schema schema.sql -q query.sql -o certain.sql
    spark-submit [SPARK'S OPTIONS] recipes/spark.py certain.sql ANSWERS TABLE=PARQUET...

Paths may be anything that Spark reads. ANSWERS must not exist yet. To try it on one machine with two
executor processes, give spark-submit --master 'local-cluster[2,1,1024]'.
"""

import sys
from pathlib import Path

from pyspark.sql import SparkSession

if len(sys.argv) < 4 or not all("=" in table for table in sys.argv[3:]):
    sys.exit(__doc__)
rewriting, answers, *tables = sys.argv[1:]

spark = SparkSession.builder.appName("certain answers").getOrCreate()
for table in tables:
    name, path = table.split("=", 1)
    spark.read.parquet(path).createOrReplaceTempView("`" + name.replace("`", "``") + "`")
spark.sql(Path(rewriting).read_text(encoding="utf-8")).write.parquet(answers)
# The driver is listed among them.
executors = len(spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) - 1
print(f"wrote {spark.read.parquet(answers).count()} certain answers with {executors} executors")
