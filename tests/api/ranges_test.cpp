#include "certus/ranges.hpp"

#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"

namespace certus::test {

TEST_CASE("the library gives ranges, and a certificate that it checks", "[api]") {
  const auto load = [](std::string_view sql) {
    return Problem::load(sql, {source_path("data/shipping/orders.csv")}, {.keys = {"order"}});
  };
  const Problem problem = load(
      "SELECT warehouse, sum(quantity) AS units FROM orders WHERE warehouse >= 'M' GROUP BY 1");
  using Rows = std::vector<Answers::Row>;

  const Ranges certain = certain_ranges(problem, {.want_certificate = true});
  CHECK(certain.columns == std::vector<std::string>{"warehouse", "units_low", "units_high"});
  CHECK(certain.rows == Rows{{"RTM", "24", "274"}});
  CHECK(certain.as_is == Rows{{"RTM", "274"}});
  CHECK(certain.undecided.empty());
  CHECK(check(certain.certificate, problem).claim == "ranges");
  CHECK(possible_ranges(problem, {.algorithm = Algorithm::sat}).rows ==
        Rows{{"MRS", "0", "8"}, {"RTM", "24", "274"}});

  CHECK_THROWS_WITH(certain_ranges(load("SELECT item FROM orders")), has_text("COUNT, SUM"));
  CHECK_THROWS_AS(certain_ranges(problem, {.algorithm = Algorithm::cert}), InputError);
}

}  // namespace certus::test
