#pragma once

#include <atomic>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/model/ids.hpp"
#include "solver/model/packed_text.hpp"

namespace certus {

/// Gives each distinct text a dense id. `null_element` is reserved: no text maps to it.
/// Threads may share a const dictionary.
class Dictionary {
 public:
  /// The texts of all elements, by id. The word of a long text is its `long_text_address`.
  struct Texts {
    IdVector<ElementId, TextWord> words{0};
    std::vector<std::string> pages;
    /// So many elements after `null_element` are known to be integers, canonically spelt.
    std::size_t integer_count = 0;
  };

  static TextWord long_text_address(std::size_t page, std::size_t offset) {
    return long_text_bit | page << offset_bits | offset;
  }

  Dictionary() = default;
  /// Requires distinct texts. The hash table is built only when look-ups turn out to be many.
  explicit Dictionary(Texts texts) : texts_(std::move(texts)) {}

  Texts take_texts() && { return std::move(texts_); }

  ElementId intern(std::string_view text);
  [[nodiscard]] std::optional<ElementId> find(std::string_view text) const;

  /// Empty for `null_element`. Valid until the next `intern`.
  [[nodiscard]] std::string_view text(ElementId element) const {
    const TextWord& word = texts_.words[element];
    if (word < long_text_bit) return unpack_text(word);
    const char* counted = long_text_start(word);
    return take_counted(counted);
  }
  /// A bound on all ids.
  [[nodiscard]] std::size_t size() const { return texts_.words.size(); }

  [[nodiscard]] std::size_t integer_count() const { return texts_.integer_count; }
  [[nodiscard]] bool has_only_integers() const { return integer_count() + 1 == size(); }

  /// The packed text, or a word with `long_text_bit` set.
  [[nodiscard]] TextWord word(ElementId element) const { return texts_.words[element]; }
  /// A `text` takes two dependent loads; call these in turn, well ahead of it.
  /// Unless they are inlined early, GCC takes them for pure functions and drops the calls.
  [[gnu::always_inline]] void prefetch_word(ElementId element) const {
    __builtin_prefetch(&texts_.words[element]);
  }
  [[gnu::always_inline]] void prefetch_text(ElementId element) const {
    if (word(element) < long_text_bit) return;
    // Comparing even a short text loads 32 bytes, which may reach into the next line.
    __builtin_prefetch(long_text_start(word(element)));
    __builtin_prefetch(long_text_start(word(element)) + 32);
  }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    ElementId element = null_element;
  };

  static constexpr int offset_bits = 38;

  [[nodiscard]] const char* long_text_start(TextWord word) const {
    const std::size_t offset = word % (TextWord{1} << offset_bits);
    return texts_.pages[(word - long_text_bit) >> offset_bits].data() + offset;
  }
  [[nodiscard]] bool spells(ElementId element, TextWord packed, std::string_view text) const;
  /// The slot of the text, or the empty one where it belongs.
  [[nodiscard]] Slot& slot_of(std::uint32_t hash, TextWord packed, std::string_view text) const;
  void build_index() const;

  Texts texts_;
  mutable std::vector<Slot> slots_;
  mutable std::atomic<bool> indexed_{false};
  mutable std::atomic<unsigned> scans_{0};
  mutable std::mutex index_mutex_;
};

}  // namespace certus
