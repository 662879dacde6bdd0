#pragma once

#include <string>
#include <utility>
#include <vector>

#include "solver/files/operand.hpp"
#include "solver/sources/source.hpp"

namespace certus {

/// A file that is one table, under the file's name.
class FileSource : public Source {
 public:
  explicit FileSource(std::string path) : path_(std::move(path)) {}

  [[nodiscard]] std::string place() const final { return display_name(path_); }
  [[nodiscard]] bool is_named_by_file() const final { return true; }
  std::vector<std::string> table_names(const ReadContext& /*context*/) final {
    return {file_stem(path_)};
  }

 protected:
  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

}  // namespace certus
