#include <nlohmann/json.hpp>

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test::tpch {
namespace {

struct CountedQuery {
  const char* name;
  std::size_t possible;
  std::size_t certain;
  const char* text;
};

/// The counts are those of an independent prototype.
const std::vector<CountedQuery> counted_queries{
    {"small-discounted", 1278, 1150,
     "SELECT l_orderkey, l_linenumber FROM lineitem WHERE l_shipdate >= DATE '1994-01-01' AND "
     "l_shipdate < DATE '1995-01-01' AND l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24"},
    {"unshipped", 345, 131,
     "SELECT o_orderkey, o_orderdate FROM customer, orders, lineitem WHERE c_custkey = o_custkey "
     "AND l_orderkey = o_orderkey AND c_mktsegment = 'BUILDING' AND o_orderdate < DATE "
     "'1995-03-15' AND l_shipdate > DATE '1995-03-15'"},
    {"late-orders", 569, 510,
     "SELECT o_orderkey, o_orderpriority FROM orders, lineitem WHERE l_orderkey = o_orderkey AND "
     "l_commitdate < l_receiptdate AND o_orderdate BETWEEN DATE '1993-07-01' AND DATE "
     "'1993-09-30'"},
    {"local-trade", 42, 37,
     "SELECT n_name, s_name FROM customer, orders, lineitem, supplier, nation, region WHERE "
     "c_custkey = o_custkey AND l_orderkey = o_orderkey AND l_suppkey = s_suppkey AND c_nationkey "
     "= s_nationkey AND s_nationkey = n_nationkey AND n_regionkey = r_regionkey AND r_name IN "
     "('ASIA', 'EUROPE') AND o_orderdate >= DATE '1998-01-01'"},
    {"two-way-trade", 127, 63,
     "SELECT s_name, c_name FROM supplier, lineitem, orders, customer, nation a, nation b WHERE "
     "s_suppkey = l_suppkey AND o_orderkey = l_orderkey AND c_custkey = o_custkey AND s_nationkey "
     "= a.n_nationkey AND c_nationkey = b.n_nationkey AND (a.n_name = 'FRANCE' AND b.n_name = "
     "'GERMANY' OR a.n_name = 'GERMANY' AND b.n_name = 'FRANCE')"},
    {"green-parts", 367, 341,
     "SELECT s_suppkey, p_brand FROM part, partsupp, supplier WHERE p_partkey = ps_partkey AND "
     "ps_suppkey = s_suppkey AND p_name LIKE '%green%' AND p_type NOT LIKE 'MEDIUM%' AND p_size <> "
     "15"},
    {"returns", 435, 371,
     "SELECT c_custkey, c_name, c_acctbal FROM customer, orders, lineitem WHERE c_custkey = "
     "o_custkey AND l_orderkey = o_orderkey AND l_returnflag = 'R' AND o_orderdate >= DATE "
     "'1993-10-01' AND o_orderdate < DATE '1994-01-01'"},
    {"slow-to-ship", 7065, 5767,
     "SELECT o_orderkey FROM orders, lineitem WHERE l_orderkey = o_orderkey AND (l_shipdate < "
     "o_orderdate OR l_extendedprice * 2 > o_totalprice)"},
    {"split-orders", 5985, 5654,
     "SELECT a.l_orderkey FROM lineitem a, lineitem b WHERE a.l_orderkey = b.l_orderkey AND "
     "a.l_suppkey <> b.l_suppkey AND a.l_receiptdate > a.l_commitdate AND b.l_shipmode = 'AIR'"},
    {"cheaper-elsewhere", 6087, 5909,
     "SELECT a.ps_partkey, a.ps_suppkey FROM partsupp a, partsupp b WHERE a.ps_partkey = "
     "b.ps_partkey AND b.ps_supplycost < a.ps_supplycost"},
    {"richer-neighbour", 1476, 1474,
     "SELECT a.c_custkey FROM customer a, customer b WHERE a.c_nationkey = b.c_nationkey AND "
     "a.c_acctbal < b.c_acctbal"},
    {"either-side", 11693, 11458,
     "SELECT o_orderkey FROM orders WHERE o_totalprice < 150000 UNION SELECT o_orderkey FROM "
     "orders WHERE o_totalprice >= 140000 AND o_orderstatus = 'F'"},
};

}  // namespace

TEST_CASE("twelve queries on dirty TPC-H have their known counts", "[sql][public]") {
  const auto root = public_data();
  if (!root) return;
  const Workspace folder;
  const std::vector<std::string> keys{"region=r_regionkey", "nation=n_nationkey",
                                      "supplier=s_suppkey", "customer=c_custkey",
                                      "part=p_partkey",     "partsupp=ps_partkey,ps_suppkey",
                                      "orders=o_orderkey",  "lineitem=l_orderkey,l_linenumber"};
  std::vector<std::string> files;
  std::vector<std::string> key_flags;
  for (const std::string& key : keys) {
    files.push_back(*root / "tpch" / (key.substr(0, key.find('=')) + ".csv.xz"));
    key_flags.insert(key_flags.end(), {"--key", key});
  }
  const bool infers_types = GENERATE(false, true);
  const auto flags =
      infers_types ? key_flags : std::vector<std::string>{"--schema", *root / "tpch/schema.sql"};
  const auto run = [&](std::vector<std::string> words, const std::vector<std::string>& more) {
    words.insert(words.end(), files.begin(), files.end());
    words.insert(words.end(), more.begin(), more.end());
    const ProcessResult result = folder.certus(words);
    INFO(result.err);
    REQUIRE(result.status == 0);
    return nlohmann::json::parse(result.out);
  };
  for (const auto& [name, possible, certain, text] : counted_queries) {
    const std::string label = name;
    CAPTURE(label, infers_types);
    const nlohmann::json answers = run({"solve", "--json", "-q", text}, flags);
    CHECK(answers["answers"].size() == certain);
    CHECK(run({"solve", "--json", "--possible", "-q", text}, flags)["answers"].size() == possible);
    CHECK(run({"solve", "--json", "--certificate", "c.cert", "-q", text}, flags)["answers"] ==
          answers["answers"]);
    run({"check", "--json", "c.cert"}, {});
  }
}

}  // namespace certus::test::tpch
