#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "solver/files/bytes.hpp"
#include "solver/sources/source.hpp"

namespace certus {

class FactFile;

/// A table in one source.
struct FoundTable {
  /// Lives as long as the set.
  SourceTable* table = nullptr;
  /// What its source calls it, or what it was assigned to.
  std::string name;
  bool is_named_by_file = false;
};

/// The opened operands of a command, and which of their tables answer to a name.
class SourceSet {
 public:
  /// Each operand is `PATH`, `RELATION=PATH` or `-`.
  SourceSet(std::span<const std::string> operands, const ReadContext& context);
  /// Reads `contents` as the uncompressed bytes of a file called `name`.
  SourceSet(const std::string& name, Bytes contents, const ReadContext& context);

  [[nodiscard]] std::vector<const FactFile*> fact_files() const;
  [[nodiscard]] bool has_only_facts() const { return fact_files().size() == entries_.size(); }
  /// Whether it is one table that has only its file's name.
  [[nodiscard]] bool is_one_file() const {
    return entries_.size() == 1 && entries_.front().source->is_named_by_file() &&
           !entries_.front().relation;
  }

  /// Says which tables will be asked for: a lone file serves a lone name, and a file that has one
  /// of these names serves none that differs in case.
  void expect(std::vector<std::string> names) { expected_ = std::move(names); }
  /// Leaves out the files of facts from now on. They were read in another way, and had these.
  void pass_over_facts(std::set<std::string> relations) { read_facts_ = std::move(relations); }

  /// The parts of a table: those among facts, then in databases, then in files of their own.
  std::vector<FoundTable> find(const std::string& name, const TableHint& hint,
                               const ReadContext& context);
  /// In the order of the sources, each once.
  std::vector<std::string> table_names(const ReadContext& context);
  /// One for each file of one table that `find` has not returned.
  std::vector<std::string> unused_file_warnings(const ReadContext& context);

 private:
  struct Entry {
    std::unique_ptr<Source> source;
    std::optional<std::string> relation{};
    std::optional<std::vector<std::string>> names{};
    /// After `source`, which must outlive them. Two names of one table share it.
    std::map<std::string, std::shared_ptr<SourceTable>> tables{};
  };

  [[nodiscard]] bool is_passed_over(const Entry& entry) const;
  static const std::vector<std::string>& names_in(Entry& entry, const ReadContext& context);
  /// The source's own name for its table that answers to `name`.
  std::optional<std::string> match(Entry& entry, const std::string& name, bool yields_to_exact,
                                   const ReadContext& context) const;
  static FoundTable open(Entry& entry, const std::string& name, const TableHint& hint,
                         const ReadContext& context);

  std::vector<Entry> entries_;
  std::vector<std::string> expected_;
  std::optional<std::set<std::string>> read_facts_;
};

}  // namespace certus
