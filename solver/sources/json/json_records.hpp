#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "solver/base/budget.hpp"

namespace certus {

/// An object that is a row.
struct JsonRecord {
  std::string_view text;
  std::uint64_t line = 0;
};

/// Cuts an array of objects, or objects that follow one another, into those objects. Of their
/// insides it checks only that strings and brackets close. Throws `InputError`.
std::vector<JsonRecord> find_json_records(std::string_view text, const std::string& name,
                                          const Budget& budget);

}  // namespace certus
