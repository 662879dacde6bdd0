#include "solver/sources/facts/fact_source.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/sources/facts/cqa_statement.hpp"

namespace certus {
namespace {

/// Calls `visit(line, number)`, and gives an error of its syntax its place.
template <class Visit>
void for_each_line(const FactFile& file, const Budget& budget, const Visit& visit) {
  Ticker ticker(budget);
  std::size_t number = 0;
  for (std::string_view rest = file.text(); !rest.empty();) {
    ticker.tick();
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(rest.size(), line.size() + 1));
    try {
      visit(line, ++number);
    } catch (const SyntaxError& error) {
      throw InputError(file.name(), number, error.what());
    }
  }
}

class FactTable final : public SourceTable {
 public:
  FactTable(const FactFile& file, std::string relation, const FactSource::Shape& shape)
      : file_(file), relation_(std::move(relation)), shape_(shape), columns_(shape.width) {}

  [[nodiscard]] std::string place() const override { return file_.name(); }
  [[nodiscard]] const std::vector<SourceColumn>& columns() const override { return columns_; }
  [[nodiscard]] bool has_lines() const override { return true; }
  [[nodiscard]] std::size_t header_line() const override { return shape_.first_line; }
  [[nodiscard]] std::optional<std::size_t> key_length() const override { return shape_.key_length; }

  void scan(const ScanRequest& request, const BatchSink& sink,
            const ReadContext& context) override {
    BatchBuilder rows(request.columns.size());
    for_each_line(file_, context.budget, [&](std::string_view line, std::size_t number) {
      for (Scanner in(line); !in.at_end();) {
        const WrittenFact fact = take_fact(in);
        if (fact.relation != relation_) continue;
        for (const std::size_t column : request.columns) {
          if (const auto& value = fact.values[column]) {
            rows.add(*value);
          } else {
            rows.add_null();
          }
        }
        rows.end_row(number);
        if (rows.is_full()) rows.deliver(sink);
      }
    });
    if (!rows.is_empty()) rows.deliver(sink);
  }

 private:
  const FactFile& file_;
  std::string relation_;
  FactSource::Shape shape_;
  std::vector<SourceColumn> columns_;
};

}  // namespace

const std::map<std::string, FactSource::Shape>& FactSource::shapes(const Budget& budget) {
  if (shapes_) return *shapes_;
  std::map<std::string, Shape> found;
  for_each_line(file_, budget, [&](std::string_view line, std::size_t number) {
    const auto note = [&](const std::string& name, std::size_t width,
                          std::optional<std::size_t> bar) {
      Shape& shape = found.try_emplace(name, Shape{width, bar, number}).first->second;
      if (!shape.key_length) shape.key_length = bar;
      if (width != shape.width && shape.other_width_line == 0) shape.other_width_line = number;
      if (bar && bar != shape.key_length && shape.other_key_line == 0)
        shape.other_key_line = number;
    };
    if (const auto declared = read_declaration(line)) note(declared->relation, declared->arity, {});
    for (Scanner in(line); !in.at_end();) {
      const WrittenFact fact = take_fact(in);
      note(fact.relation, fact.values.size(), fact.key_length);
    }
  });
  return shapes_.emplace(std::move(found));
}

std::vector<std::string> FactSource::table_names(const ReadContext& context) {
  std::vector<std::string> names;
  for (const auto& entry : shapes(context.budget)) names.push_back(entry.first);
  return names;
}

std::unique_ptr<SourceTable> FactSource::open_table(const std::string& name, const TableHint& hint,
                                                    const ReadContext& context) {
  const Shape& shape = shapes(context.budget).at(name);
  if (shape.other_width_line != 0) {
    throw InputError(
        place(), shape.other_width_line,
        fmt::format("{} has another number of values here than the {} of an earlier fact", name,
                    shape.width));
  }
  if (hint.width && shape.other_key_line != 0) {
    throw InputError(
        place(), shape.other_key_line,
        fmt::format("the key of {} has another length here than in an earlier fact", name));
  }
  return std::make_unique<FactTable>(file_, name, shape);
}

}  // namespace certus
