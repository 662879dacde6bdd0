#pragma once

#include <deque>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "solver/model/dictionary.hpp"
#include "solver/model/union.hpp"

namespace certus {

/// Gives equal values of an output one id. An output that some branch computes in the join has
/// values that the data lacks, so it has ids of its own; they depend on the threads, and serve only
/// to tell values apart. Threads may share this.
class OutputTexts {
 public:
  /// `dictionary` must outlive this.
  OutputTexts(const Dictionary& dictionary, std::span<const Branch> branches);

  [[nodiscard]] bool is_computed(std::size_t output) const { return is_computed_[output] != 0; }
  /// For a computed output.
  ElementId intern(std::string_view text);
  /// The canonical spelling of an element that is not NULL.
  [[nodiscard]] std::string_view text(std::size_t output, ElementId element) const {
    return is_computed(output) ? computed_text(element) : dictionary_.text(element);
  }

 private:
  [[nodiscard]] std::string_view computed_text(ElementId element) const;

  const Dictionary& dictionary_;
  std::vector<char> is_computed_;
  mutable std::mutex mutex_;
  /// The first stands for NULL.
  std::deque<std::string> texts_{""};
  std::unordered_map<std::string_view, ElementId> ids_;
};

}  // namespace certus
