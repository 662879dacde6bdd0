#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "solver/sources/json/json_records.hpp"

namespace certus {

enum class JsonKind { null, boolean, number, string, array, object };

struct JsonField {
  std::string_view name;
  JsonKind kind = JsonKind::null;
  /// A number as it is written, a string without its escapes, and an array or object as JSON
  /// without spaces.
  std::string_view text;
};

/// Validates rows and takes them apart. Each thread needs its own.
class JsonFieldReader {
 public:
  explicit JsonFieldReader(std::string file_name);
  ~JsonFieldReader();

  /// Valid until the next call. Requires `Bytes::padding` readable bytes after the record.
  /// Throws `InputError`.
  std::span<const JsonField> read(const JsonRecord& record);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace certus
