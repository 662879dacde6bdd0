// simdjson's on-demand parser is used because it hands over a number's own digits, however many.
// It checks only what it is asked for, so every value is visited.

#include "solver/sources/json/json_fields.hpp"

#include <fmt/core.h>
#include <simdjson.h>

#include <algorithm>
#include <deque>
#include <new>
#include <utility>
#include <vector>

#include "solver/files/bytes.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

namespace ondemand = simdjson::ondemand;

constexpr std::size_t max_json_depth = 256;

static_assert(Bytes::padding >= simdjson::SIMDJSON_PADDING);

bool is_json_number(std::string_view text) {
  const auto take = [&](std::string_view choices) {
    const bool is_there = !text.empty() && choices.find(text[0]) != std::string_view::npos;
    text.remove_prefix(is_there ? 1 : 0);
    return is_there;
  };
  const auto take_digits = [&] {
    const std::size_t count = std::ranges::find_if_not(text, is_digit) - text.begin();
    text.remove_prefix(count);
    return count > 0;
  };
  take("-");
  if (!take("0") && !take_digits()) return false;
  if (take(".") && !take_digits()) return false;
  if (!take("eE")) return text.empty();
  take("+-");
  return take_digits() && text.empty();
}

void append_json_string(std::string& out, std::string_view text) {
  out += '"';
  for (const char byte : text) {
    if (byte == '"' || byte == '\\') out += '\\';
    if (static_cast<unsigned char>(byte) < ' ') {
      out += fmt::format("\\u{:04x}", static_cast<int>(byte));
    } else {
      out += byte;
    }
  }
  out += '"';
}

}  // namespace

struct JsonFieldReader::State {
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(file_name, line, cause);
  }

  template <class Value>
  Value checked(simdjson::simdjson_result<Value> result) const {
    const simdjson::error_code error = result.error();
    if (error == simdjson::SUCCESS) return std::move(result).value_unsafe();
    if (error == simdjson::MEMALLOC) throw std::bad_alloc();
    if (error == simdjson::STRING_ERROR) fail("a string has an invalid escape");
    if (error == simdjson::UNESCAPED_CHARS) fail("a string has a control character without escape");
    fail("this is not valid JSON; look for a missing or spare comma, colon, quote or bracket");
  }

  /// Of an array or object it gives only the kind.
  JsonField read_scalar(ondemand::value& value) const {
    std::string_view token = value.raw_json_token();
    if (token.starts_with('"')) return {{}, JsonKind::string, checked(value.get_string())};
    if (token.starts_with('[')) return {{}, JsonKind::array, {}};
    if (token.starts_with('{')) return {{}, JsonKind::object, {}};
    token = token.substr(0, token.find_last_not_of(" \t\r\n") + 1);
    if (is_json_number(token)) return {{}, JsonKind::number, token};
    if (token == "true" || token == "false") return {{}, JsonKind::boolean, token};
    // Python writes these.
    if (token == "NaN" || token == "Infinity" || token == "-Infinity")
      return {{}, JsonKind::string, token};
    if (token != "null") fail(excerpt(token) + " is no JSON value");
    return {{}, JsonKind::null, token};
  }

  void append_value(std::string& out, ondemand::value value, std::size_t depth) const {
    if (depth > max_json_depth) fail(fmt::format("values may be nested {} deep", max_json_depth));
    const JsonField scalar = read_scalar(value);
    if (scalar.kind == JsonKind::string) return append_json_string(out, scalar.text);
    if (scalar.kind < JsonKind::array) {
      out += scalar.text;
      return;
    }
    const char* separator = "";
    if (scalar.kind == JsonKind::array) {
      out += '[';
      for (auto element : checked(value.get_array())) {
        out += std::exchange(separator, ",");
        append_value(out, checked(element), depth + 1);
      }
      out += ']';
      return;
    }
    out += '{';
    for (auto member : checked(value.get_object())) {
      ondemand::field field = checked(std::move(member));
      out += std::exchange(separator, ",");
      append_json_string(out, checked(field.unescaped_key()));
      out += ':';
      append_value(out, field.value(), depth + 1);
    }
    out += '}';
  }

  std::string file_name;
  std::uint64_t line = 0;
  ondemand::parser parser;
  std::vector<JsonField> fields;
  std::deque<std::string> nested_texts;
};

JsonFieldReader::JsonFieldReader(std::string file_name) : state_(std::make_unique<State>()) {
  state_->file_name = std::move(file_name);
}

JsonFieldReader::~JsonFieldReader() = default;

std::span<const JsonField> JsonFieldReader::read(const JsonRecord& record) {
  State& state = *state_;
  state.line = record.line;
  state.fields.clear();
  state.nested_texts.clear();
  ondemand::document document = state.checked(state.parser.iterate(
      record.text.data(), record.text.size(), record.text.size() + Bytes::padding));
  for (auto member : state.checked(document.get_object())) {
    ondemand::field field = state.checked(std::move(member));
    const std::string_view name = state.checked(field.unescaped_key());
    JsonField& read = state.fields.emplace_back(state.read_scalar(field.value()));
    read.name = name;
    if (read.kind < JsonKind::array) continue;
    state.append_value(state.nested_texts.emplace_back(), field.value(), 1);
    read.text = state.nested_texts.back();
  }
  return state.fields;
}

}  // namespace certus
