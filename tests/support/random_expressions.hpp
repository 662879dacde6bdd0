#pragma once

// Expressions grow from patterns, in which $i, $n, $t, $d, $s, $v and $b stand for an integer, a
// decimal, a text, a date, a timestamp, an interval and a Boolean; $o for a comparison; $c for any
// one sort throughout the pattern; and $$ for the sort that is being made.

#include <string>
#include <string_view>
#include <vector>

#include "solver/base/random.hpp"

namespace certus::test {

struct SqlColumn {
  std::string text;
  char sort;
};
using SqlColumns = std::vector<SqlColumn>;

class RandomExpressions {
 public:
  explicit RandomExpressions(Random& random) : random_(random) {}

  char any_sort();
  std::string comparison();
  std::string expression(char sort, const SqlColumns& scope, int depth);
  std::string expand(std::string_view pattern, char sort, const SqlColumns& scope, int depth);

 private:
  Random& random_;
};

}  // namespace certus::test
