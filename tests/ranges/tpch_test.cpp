#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {

TEST_CASE("the ranges of five aggregates on dirty TPC-H tables are the known ones", "[ranges]") {
  const auto folder = public_data();
  if (!folder) return;
  const auto [sql, expected] = GENERATE(table<std::string, std::string>({
      {"SELECT l_returnflag, l_linestatus, sum(l_quantity) AS total FROM lineitem WHERE "
       "l_shipdate <= DATE '1998-09-02' GROUP BY l_returnflag, l_linestatus",
       "A,F,367891.00,391528.00\n"
       "N,F,8736.00,26644.00\n"
       "N,O,719989.00,758055.00\n"
       "R,F,369046.00,393032.00\n"},
      {"SELECT sum(l_extendedprice * l_discount) AS total FROM lineitem WHERE l_discount BETWEEN "
       "0.05 AND 0.07 AND l_quantity < 24",
       "7386105.1819,8409379.0481\n"},
      {"SELECT c_mktsegment, sum(l_extendedprice * (1 - l_discount)) AS total FROM customer, "
       "orders, lineitem WHERE c_custkey = o_custkey AND l_orderkey = o_orderkey AND "
       "l_returnflag = 'R' AND o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE "
       "'1994-01-01' GROUP BY c_mktsegment",
       "AUTOMOBILE,8416818.7302,10316101.1370\n"
       "BUILDING,11342554.0414,13992728.0637\n"
       "FURNITURE,6865081.6094,8139916.7209\n"
       "HOUSEHOLD,6566006.5325,7681830.0416\n"
       "MACHINERY,6317754.4751,7805544.2311\n"},
      {"SELECT l_shipmode, count(*) AS total FROM orders, lineitem WHERE o_orderkey = l_orderkey "
       "AND o_orderpriority = '1-URGENT' AND l_commitdate < l_receiptdate GROUP BY l_shipmode",
       "AIR,994,1158\n"
       "FOB,1062,1214\n"
       "MAIL,1047,1220\n"
       "RAIL,971,1128\n"
       "REG AIR,1055,1207\n"
       "SHIP,992,1132\n"
       "TRUCK,1021,1172\n"},
      {"SELECT n_name, sum(c_acctbal) AS total FROM customer, nation WHERE c_nationkey = "
       "n_nationkey AND n_regionkey = 3 GROUP BY n_name",
       "FRANCE,140484.36,156903.52\n"
       "GERMANY,239635.68,264733.25\n"
       "ROMANIA,251027.70,266288.78\n"
       "RUSSIA,239188.28,265502.89\n"
       "UNITED KINGDOM,185894.68,243942.47\n"},
  }));
  INFO(sql);
  const Workspace workspace;
  const std::string tables = *folder / "tpch";
  const ProcessResult solved = workspace.certus(
      {"solve", tables, "--schema", tables + "/schema.sql", "-q", sql, "--certificate", "proof"});
  REQUIRE(solved.status == 0);
  CHECK(solved.out.substr(solved.out.find('\n') + 1) == expected);
  CHECK_THAT(workspace.certus({"check", "proof", tables}).out, has_text("are exact"));
}

}  // namespace certus::test
