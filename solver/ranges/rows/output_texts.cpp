#include "solver/ranges/rows/output_texts.hpp"

namespace certus {

OutputTexts::OutputTexts(const Dictionary& dictionary, std::span<const Branch> branches)
    : dictionary_(dictionary), is_computed_(branches.front().outputs.size()) {
  for (const Branch& branch : branches) {
    for (std::size_t output = 0; output < is_computed_.size(); ++output) {
      if (branch.outputs[output].op != Operator::variable) is_computed_[output] = 1;
    }
  }
}

ElementId OutputTexts::intern(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = ids_.find(text); known != ids_.end()) return known->second;
  const auto element = to_id<ElementId>(texts_.size());
  ids_.emplace(texts_.emplace_back(text), element);
  return element;
}

std::string_view OutputTexts::computed_text(ElementId element) const {
  const std::scoped_lock lock(mutex_);
  return texts_[raw(element)];
}

}  // namespace certus
