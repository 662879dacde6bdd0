// An array of rows is read exactly if another parser takes it, and with the same strings.

#include <nlohmann/json.hpp>

#include "solver/sources/json/json_source.hpp"
#include "tests/fuzz/fuzzer.hpp"
#include "tests/fuzz/source_cells.hpp"

void certus::fuzz(std::string_view input) {
  std::string refusal;
  const auto table = unless_refused([&] {
    try {
      return read_first_table([&](const ReadContext&) { return open_json("t", Bytes(input)); });
    } catch (const InputError& error) {
      refusal = error.what();
      throw;
    }
  });
  // Other bytes may be decoded, and the other parser has no room for huge numbers.
  const auto is_plain = [](char byte) { return byte == '\n' || (byte >= ' ' && byte <= '~'); };
  if (!input.starts_with('[') || !std::ranges::all_of(input, is_plain)) return;
  for (const char* extension : {"NaN", "Infinity"}) {
    if (input.find(extension) != std::string_view::npos) return;
  }
  nlohmann::json rows;
  try {
    rows = nlohmann::json::parse(input);
  } catch (const nlohmann::json::out_of_range&) {
    return;
  } catch (const nlohmann::json::parse_error& error) {
    const bool is_lone_surrogate =
        std::string_view(error.what()).find("surrogate") != std::string_view::npos;
    expect(!table || is_lone_surrogate, "what is no JSON is refused");
    return;
  }
  if (!table) {
    expect(refusal.find("valid JSON") == std::string::npos, "JSON is not called invalid");
    return;
  }
  expect(table->rows.size() == rows.size(), "each object is a row");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < table->names.size(); ++column) {
      const auto& cell = table->rows[row][column];
      const nlohmann::json& value = rows[row][table->names[column]];
      expect(value.is_null() ? !cell
                             : cell && (value.is_string() ? nlohmann::json(*cell)
                                                          : nlohmann::json::parse(*cell)) == value,
             "a cell holds its field's value");
    }
  }
}
