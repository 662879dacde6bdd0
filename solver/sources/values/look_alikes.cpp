// Every load of a table pays for this, so texts are handled eight bytes at a time. A summary of all
// of them usually rules out a pair; otherwise the hashes of their folded forms are matched.

#include "solver/sources/values/look_alikes.hpp"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "solver/base/parallel.hpp"
#include "solver/files/folding.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"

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

/// "2" for "2.00" and "21.5" for "21.50"; any other text stays.
std::string_view without_spare_zeros(std::string_view text) {
  if (!text.ends_with('0')) return text;
  std::size_t point = text.starts_with('-') ? 1 : 0;
  while (point < text.size() && is_digit(text[point])) ++point;
  if (point == 0 || point == text.size() || text[point] != '.' ||
      !std::ranges::all_of(text.substr(point + 1), is_digit)) {
    return text;
  }
  const std::size_t last = text.find_last_not_of('0');
  return text.substr(0, last == point ? point : last + 1);
}

/// Whether the text is its own folded form, and no number with spare zeros. Of two look-alikes, at
/// least one is not.
bool is_plainly_spelt(const Dictionary& dictionary, ElementId element) {
  if (raw(element) <= dictionary.integer_count()) return true;
  const std::string_view text = dictionary.text(element);
  std::uint64_t unusual = 0;
  const auto inspect = [&](std::uint64_t word) {
    unusual |= (word & byte_tops) | bytes_within(word, 'A', 'Z');
  };
  if (dictionary.word(element) < long_text_bit) {
    inspect(dictionary.word(element));
  } else {
    for_each_word(text, inspect);
  }
  return unusual == 0 && !may_have_outer_space(text) &&
         without_spare_zeros(text).size() == text.size();
}

/// `cells` has the values of a block's facts at every `stride`-th place.
std::optional<TextPair> find_respelling(const Dictionary& dictionary, const ElementId* cells,
                                        std::size_t stride, std::size_t count,
                                        std::vector<std::pair<std::uint32_t, ElementId>>& hashed) {
  bool differs = false;
  bool is_plain = true;
  for (std::size_t i = 1; i < count; ++i) differs |= cells[i * stride] != cells[0];
  for (std::size_t i = 0; differs && is_plain && i < count; ++i)
    is_plain = is_plainly_spelt(dictionary, cells[i * stride]);
  if (is_plain) return std::nullopt;
  hashed.clear();
  for (std::size_t i = 0; i < count; ++i) {
    const ElementId element = cells[i * stride];
    if (element != null_element)
      hashed.emplace_back(hash_of_folded(without_spare_zeros(dictionary.text(element))), element);
  }
  std::ranges::sort(hashed);
  for (std::size_t i = 1; i < hashed.size(); ++i) {
    if (hashed[i - 1].first != hashed[i].first || hashed[i - 1] == hashed[i]) continue;
    const TextPair pair(dictionary.text(hashed[i - 1].second), dictionary.text(hashed[i].second));
    if (without_spare_zeros(pair.first) == without_spare_zeros(pair.second) ||
        fold_text(pair.first, full_folding) == fold_text(pair.second, full_folding)) {
      return pair;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<TextPair> find_look_alikes(const Dictionary& dictionary,
                                         std::span<const ElementId> elements,
                                         std::span<const std::string> constants,
                                         const Budget& budget) {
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

std::optional<TextPair> find_number_spelt_twice(const Dictionary& dictionary,
                                                std::span<const ElementId> elements,
                                                std::span<const std::string> constants) {
  const auto for_each_text = [&](const auto& visit) {
    for (const std::string& constant : constants) visit(constant);
    for (const ElementId element : elements) visit(dictionary.text(element));
  };
  absl::flat_hash_map<std::string_view, std::string_view> with_zeros;
  for_each_text([&](std::string_view text) {
    const std::string_view bare = without_spare_zeros(text);
    if (bare.size() < text.size()) with_zeros.emplace(bare, text);
  });
  std::optional<TextPair> found;
  if (with_zeros.empty()) return found;
  for_each_text([&](std::string_view text) {
    const auto entry = found ? with_zeros.end() : with_zeros.find(without_spare_zeros(text));
    if (entry != with_zeros.end() && entry->second != text) found = {entry->second, text};
  });
  return found;
}

std::optional<TextPair> find_respelt_conflict(const Database& database, RelationId relation,
                                              std::size_t position, const Budget& budget) {
  const IdRange<FactId> facts = database.facts(relation);
  if (facts.empty() || database.dictionary().has_only_integers()) return std::nullopt;
  const Blocks& blocks = database.blocks();
  const IdRange<BlockId> all(raw(blocks.block_of(facts.front())),
                             raw(blocks.block_of(facts.back())) + 1);
  const std::size_t arity = database.signatures()[relation].arity;
  const ElementId* const cells = database.cells(relation).data() + position;
  constexpr std::size_t step = 1 << 15;
  std::vector<std::optional<TextPair>> found(all.size() / step + 1);
  parallel_for(found.size(), [&](std::size_t part) {
    budget.check();
    std::vector<std::pair<std::uint32_t, ElementId>> scratch;
    for (std::size_t i = part * step; i < std::min(all.size(), (part + 1) * step) && !found[part];
         ++i) {
      const IdRange<FactId> block = blocks.facts(all[i]);
      if (block.size() == 1) continue;
      const std::size_t row = raw(block.front()) - raw(facts.front());
      if (const auto pair = find_respelling(database.dictionary(), cells + row * arity, arity,
                                            block.size(), scratch))
        found[part] = pair;
    }
  });
  const auto first = std::ranges::find_if(found, [](const auto& pair) { return pair.has_value(); });
  return first == found.end() ? std::nullopt : *first;
}

std::string look_alike_warning(std::string_view left, std::string_view right) {
  // Drops each step that the others make needless, the most sweeping first.
  Folding needed = full_folding;
  for (bool* step : {&needed.compatibility_form, &needed.letter_case, &needed.unicode_form,
                     &needed.outer_spaces}) {
    *step = false;
    *step = fold_text(left, needed) != fold_text(right, needed);
  }
  std::string differences;
  std::string flags;
  const auto note = [&](std::string_view difference, std::string_view flag) {
    differences += fmt::format("{}{}", flags.empty() ? "" : " and ", difference);
    flags += fmt::format(" {}", flag);
  };
  if (needed.outer_spaces) note("outer spaces", "--trim");
  if (needed.letter_case) note("letter case", "--fold-case");
  if (needed.unicode_form) note("Unicode form", "--fold-unicode");
  if (needed.compatibility_form) note("Unicode form", "--fold-compatible");
  return fmt::format(
      "{} and {} differ only by {}, and count as different values;{} would join them",
      excerpt(left), excerpt(right), differences, flags);
}

}  // namespace certus
