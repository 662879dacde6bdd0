#include "verifier/campaign/reporting/report_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "certus/error.hpp"

namespace certus {
namespace {

const ReportJson& typed_field(const ReportReader& reader, const ReportJson& object,
                              const std::string& name, ReportJson::value_t type,
                              std::string_view expected) {
  const auto found = object.find(name);
  if (found == object.end()) reader.refuse(fmt::format("the field '{}' is missing", name));
  if (found->type() != type) reader.refuse(fmt::format("'{}' must be {}", name, expected));
  return *found;
}

}  // namespace

ReportJson ReportReader::parse(std::string_view content) const {
  // The library copies nested values by recursion.
  const auto stay_shallow = [this](int depth, ReportJson::parse_event_t, ReportJson&) {
    if (depth > 8) refuse("nested too deeply to be a report");
    return true;
  };
  try {
    return ReportJson::parse(content, stay_shallow);
  } catch (const ReportJson::parse_error& error) {
    const std::string_view read = content.substr(0, error.byte - 1);
    throw InputError(file_, std::ranges::count(read, '\n') + 1, "the JSON is malformed or cut off");
  } catch (const ReportJson::exception&) {
    refuse("a number is too large");
  }
}

std::string ReportReader::text(const ReportJson& object, const std::string& name) const {
  return typed_field(*this, object, name, ReportJson::value_t::string, "a string")
      .get<std::string>();
}

bool ReportReader::flag(const ReportJson& object, const std::string& name) const {
  return typed_field(*this, object, name, ReportJson::value_t::boolean, "true or false")
      .get<bool>();
}

std::uint64_t ReportReader::number(const ReportJson& object, const std::string& name,
                                   std::uint64_t low, std::uint64_t high) const {
  const auto value =
      typed_field(*this, object, name, ReportJson::value_t::number_unsigned, "a count")
          .get<std::uint64_t>();
  if (value < low || value > high)
    refuse(fmt::format("'{}' must be from {} to {}", name, low, high));
  return value;
}

const ReportJson& ReportReader::list(const ReportJson& object, const std::string& name) const {
  return typed_field(*this, object, name, ReportJson::value_t::array, "a list");
}

const ReportJson& ReportReader::part(const ReportJson& object, const std::string& name) const {
  return typed_field(*this, object, name, ReportJson::value_t::object, "an object");
}

void ReportReader::refuse(const std::string& cause) const { throw InputError(file_, 0, cause); }

}  // namespace certus
