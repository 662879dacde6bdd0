#include "solver/sources/kinds/folder_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "solver/query/atoms/scanner.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

/// Sorted, and without repetitions.
std::vector<std::string> file_stems(std::span<const std::string> files) {
  std::vector<std::string> stems;
  stems.reserve(files.size());
  for (const std::string& file : files) stems.push_back(file_stem(file));
  std::ranges::sort(stems);
  stems.erase(std::unique(stems.begin(), stems.end()), stems.end());
  return stems;
}

class FolderSource : public Source {
 public:
  FolderSource(std::string folder, std::vector<std::string> files, FileOpener open_file)
      : folder_(std::move(folder)), files_(std::move(files)), open_file_(std::move(open_file)) {}

  [[nodiscard]] std::string place() const override { return folder_; }
  std::vector<std::string> table_names(const ReadContext& /*context*/) override {
    return file_stems(files_);
  }

  std::unique_ptr<SourceTable> open_table(const std::string& name, const TableHint& hint,
                                          const ReadContext& context) override {
    std::unique_ptr<Source>& source = opened_[name];
    if (!source) source = open_file_({name, only_file_of(name)}, context);
    const std::vector<std::string> inside = source->table_names(context);
    if (source->is_named_by_file()) return source->open_table(inside.front(), hint, context);
    const std::vector<std::size_t> matches = match_name(name, inside);
    if (matches.size() == 1) return source->open_table(inside[matches[0]], hint, context);
    throw InputError(source->place(), 0,
                     fmt::format("it has the tables {}, and none is {}; give the file itself",
                                 list_names(inside), excerpt(name)));
  }

 private:
  [[nodiscard]] std::string only_file_of(const std::string& table) const {
    std::vector<std::string> candidates = files_;
    std::erase_if(candidates, [&](const std::string& file) { return file_stem(file) != table; });
    if (candidates.size() == 1) return candidates[0];
    throw InputError(fmt::format("both {} and {} could be the table {}; name the files to be read",
                                 candidates.at(0), candidates.at(1), excerpt(table)));
  }

  std::string folder_;
  std::vector<std::string> files_;
  FileOpener open_file_;
  std::map<std::string, std::unique_ptr<Source>> opened_;
};

}  // namespace

std::unique_ptr<Source> open_folder_source(std::string folder, std::vector<std::string> files,
                                           FileOpener open_file) {
  return std::make_unique<FolderSource>(std::move(folder), std::move(files), std::move(open_file));
}

bool has_file_named(std::span<const std::string> files, std::string_view table) {
  return !match_name(table, file_stems(files)).empty();
}

}  // namespace certus
