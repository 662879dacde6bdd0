// Every load of a table pays for this, so texts are handled eight bytes at a time. A summary of all
// of them usually rules out a pair; otherwise the hashes of their folded forms are matched.

#include "solver/sources/values/look_alikes.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/files/folding.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

constexpr std::uint64_t byte_ones = 0x0101010101010101;
constexpr std::uint64_t byte_tops = byte_ones << 7;

/// The top bit of each byte from `low` to `high`, in a word of ASCII.
std::uint64_t bytes_within(std::uint64_t word, int low, int high) {
  return (word + byte_ones * (0x80 - low)) & ~(word + byte_ones * (0x7f - high)) & byte_tops;
}

/// The last word is padded with zeros.
template <class Visit>
void for_each_word(std::string_view text, const Visit& visit) {
  if (text.size() < 8) {
    std::uint64_t word = 0;
    for (std::size_t i = text.size(); i-- > 0;)
      word = word << 8 | static_cast<unsigned char>(text[i]);
    return visit(word);
  }
  for (std::size_t i = 0; i + 8 < text.size(); i += 8) visit(load_word(text.data() + i));
  visit(load_word(text.data() + text.size() - 8) >> 8 * ((8 - text.size() % 8) % 8));
}

bool may_have_outer_space(std::string_view text) {
  return !text.empty() && std::min<unsigned char>(text.front(), text.back()) <= ' ';
}

class SpellingSummary {
 public:
  void add(const Dictionary& dictionary, ElementId element) {
    const std::string_view text = dictionary.text(element);
    if (dictionary.word(element) >= long_text_bit) return add(text);
    add_word(dictionary.word(element));
    is_unusual_ |= may_have_outer_space(text);
  }

  void add(std::string_view text) {
    for_each_word(text, [&](std::uint64_t word) { add_word(word); });
    is_unusual_ |= may_have_outer_space(text);
  }

  [[nodiscard]] bool rules_out_look_alikes() const {
    return !is_unusual_ && (lower_ & upper_) == 0;
  }

 private:
  void add_word(std::uint64_t word) {
    lower_ |= bytes_within(word, 'a', 'z');
    upper_ |= bytes_within(word, 'A', 'Z');
    is_unusual_ |= (word & byte_tops) != 0;
  }

  /// The offsets, modulo 8, at which such a letter occurs.
  std::uint64_t lower_ = 0;
  std::uint64_t upper_ = 0;
  /// Set by an outer space or a byte outside ASCII.
  bool is_unusual_ = false;
};

std::uint32_t hash_of_folded(std::string_view text) {
  std::uint64_t hash = 0;
  std::uint64_t all_bits = 0;
  const auto absorb = [&](std::uint64_t word) {
    all_bits |= word;
    hash = std::rotl(hash_word(hash ^ (word | bytes_within(word, 'A', 'Z') >> 2)), 32);
  };
  for_each_word(text, absorb);
  if ((all_bits & byte_tops) != 0 || may_have_outer_space(text)) {
    hash = 0;
    for_each_word(fold_text(text, full_folding), absorb);
  }
  return static_cast<std::uint32_t>(hash);
}

/// "2" for "2.00"; otherwise empty.
std::string_view integer_before_zeros(std::string_view text) {
  if (!text.ends_with('0')) return {};
  const std::size_t point = text.find_last_not_of('0');
  if (point == std::string_view::npos || text[point] != '.') return {};
  const std::string_view integer = text.substr(0, point);
  return std::ranges::all_of(integer.substr(integer.starts_with('-') ? 1 : 0), is_digit) ? integer
                                                                                         : "";
}

}  // namespace

std::optional<std::pair<std::string_view, std::string_view>> find_look_alikes(
    const Dictionary& dictionary, std::span<const ElementId> elements,
    std::span<const std::string> constants, const Budget& budget) {
  SpellingSummary summary;
  for (const std::string& constant : constants) summary.add(constant);
  for (std::size_t i = 0; i < elements.size() && summary.rules_out_look_alikes(); ++i) {
    summary.add(dictionary, elements[i]);
  }
  if (summary.rules_out_look_alikes()) return std::nullopt;

  const auto text_of = [&](std::size_t i) -> std::string_view {
    return i < elements.size() ? dictionary.text(elements[i]) : constants[i - elements.size()];
  };
  constexpr std::size_t step = 1 << 15;
  std::vector<std::uint32_t> hashes(elements.size() + constants.size());
  parallel_for(hashes.size() / step + 1, [&](std::size_t part) {
    budget.check();
    for (std::size_t i = part * step; i < std::min(hashes.size(), (part + 1) * step); ++i) {
      hashes[i] = hash_of_folded(text_of(i));
    }
  });

  struct Slot {
    std::uint32_t hash = 0;
    /// Counted from 1.
    std::uint32_t text = 0;
  };
  constexpr std::size_t ahead = 24;
  std::vector<Slot> slots(std::bit_ceil(hashes.size() * 3 / 2 + 1));
  const std::size_t mask = slots.size() - 1;
  for (std::uint32_t i = 0; i < hashes.size(); ++i) {
    if (i + ahead < hashes.size()) __builtin_prefetch(&slots[hashes[i + ahead] & mask]);
    std::size_t place = hashes[i] & mask;
    for (; slots[place].text != 0; place = (place + 1) & mask) {
      if (slots[place].hash != hashes[i]) continue;
      const std::string_view earlier = text_of(slots[place].text - 1);
      if (earlier != text_of(i) &&
          fold_text(earlier, full_folding) == fold_text(text_of(i), full_folding)) {
        return std::pair(earlier, text_of(i));
      }
    }
    slots[place] = {hashes[i], i + 1};
  }
  return std::nullopt;
}

std::optional<std::pair<std::string_view, std::string_view>> find_integer_spelt_twice(
    const Dictionary& dictionary, std::span<const ElementId> elements,
    std::span<const std::string> constants) {
  const auto for_each_text = [&](const auto& visit) {
    for (const std::string& constant : constants) visit(constant);
    for (const ElementId element : elements) visit(dictionary.text(element));
  };
  absl::flat_hash_map<std::string_view, std::string_view> with_zeros;
  for_each_text([&](std::string_view text) {
    const std::string_view integer = integer_before_zeros(text);
    if (!integer.empty()) with_zeros.emplace(integer, text);
  });
  std::optional<std::pair<std::string_view, std::string_view>> found;
  if (with_zeros.empty()) return found;
  for_each_text([&](std::string_view text) {
    if (!found && with_zeros.contains(text)) found = {with_zeros.at(text), text};
  });
  return found;
}

}  // namespace certus
