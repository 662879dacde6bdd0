#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/sources/facts/cqa_reader.hpp"
#include "solver/sources/source.hpp"

namespace certus {

/// A file of facts, whose relations are tables with nameless columns. Plain atoms need no tables:
/// `FactFile::read_facts` gives all their relations in one pass.
class FactSource final : public Source {
 public:
  /// What the facts of one relation have in common.
  struct Shape {
    std::size_t width = 0;
    std::optional<std::size_t> key_length;
    std::size_t first_line = 0;
    /// The first line, if any, whose fact has another width, and whose bar stands elsewhere.
    std::size_t other_width_line = 0;
    std::size_t other_key_line = 0;
  };

  explicit FactSource(FactFile file) : file_(std::move(file)) {}

  [[nodiscard]] const FactFile& file() const { return file_; }
  [[nodiscard]] std::string place() const override { return file_.name(); }
  std::vector<std::string> table_names(const ReadContext& context) override;
  std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& hint,
                                          const ReadContext& context) override;

 private:
  const std::map<std::string, Shape>& shapes(const Budget& budget);

  FactFile file_;
  std::optional<std::map<std::string, Shape>> shapes_;
};

}  // namespace certus
