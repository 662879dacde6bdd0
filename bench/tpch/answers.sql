-- small-discounted
SELECT l_orderkey, l_linenumber FROM lineitem WHERE l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01' AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24;
-- unshipped
SELECT o_orderkey, o_orderdate FROM customer, orders, lineitem WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND c_mktsegment = 'BUILDING' AND o_orderdate < DATE '1995-03-15' AND l_shipdate > DATE '1995-03-15';
-- late-orders
SELECT o_orderkey, o_orderpriority FROM orders, lineitem WHERE l_orderkey = o_orderkey AND l_commitdate < l_receiptdate AND o_orderdate BETWEEN DATE '1993-07-01' AND DATE '1993-09-30';
-- local-trade
SELECT n_name, s_name FROM customer, orders, lineitem, supplier, nation, region WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey = s_nationkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name IN ('ASIA', 'EUROPE') AND o_orderdate >= DATE '1998-01-01';
-- two-way-trade
SELECT s_name, c_name FROM supplier, lineitem, orders, customer, nation a, nation b WHERE s_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey AND s_nationkey = a.n_nationkey AND c_nationkey = b.n_nationkey AND (a.n_name = 'FRANCE' AND b.n_name = 'GERMANY' OR a.n_name = 'GERMANY' AND b.n_name = 'FRANCE');
-- green-parts
SELECT s_suppkey, p_brand FROM part, partsupp, supplier WHERE p_partkey = ps_partkey AND ps_suppkey = s_suppkey AND p_name LIKE '%green%' AND p_type NOT LIKE 'MEDIUM%' AND p_size <> 15;
-- returns
SELECT c_custkey, c_name, c_acctbal FROM customer, orders, lineitem WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_returnflag = 'R' AND o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01';
-- slow-to-ship
SELECT o_orderkey FROM orders, lineitem WHERE l_orderkey = o_orderkey AND (l_shipdate < o_orderdate OR l_extendedprice * 2 > o_totalprice);
-- split-orders
SELECT a.l_orderkey FROM lineitem a, lineitem b WHERE a.l_orderkey = b.l_orderkey AND a.l_suppkey <> b.l_suppkey AND a.l_receiptdate > a.l_commitdate AND b.l_shipmode = 'AIR';
-- cheaper-elsewhere
SELECT a.ps_partkey, a.ps_suppkey FROM partsupp a, partsupp b WHERE a.ps_partkey = b.ps_partkey AND b.ps_supplycost < a.ps_supplycost;
-- richer-neighbour
SELECT a.c_custkey FROM customer a, customer b WHERE a.c_nationkey = b.c_nationkey AND a.c_acctbal < b.c_acctbal;
-- either-side
SELECT o_orderkey FROM orders WHERE o_totalprice < 150000 UNION SELECT o_orderkey FROM orders WHERE o_totalprice >= 140000 AND o_orderstatus = 'F';
-- query-5-join
SELECT n_name, s_name FROM customer, orders, lineitem, supplier, nation WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey = s_nationkey AND s_nationkey = n_nationkey;
