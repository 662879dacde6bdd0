// Numbers and dates mostly fill a range densely. The values of such a range are marked in a bitmap,
// where a value's rank tells its id, so only the distinct ones are ever spelled. The integers of
// the fullest range, which usually has all the keys, are not even hashed: their ranks are their
// ids. All other spellings are interned as texts, and those that name one of these integers take
// its id. If that range has far more cells than places, all its integers get ids, used or not.

#include "solver/sources/projection/element_numbering.hpp"

#include <algorithm>
#include <charconv>
#include <deque>
#include <functional>
#include <map>
#include <optional>

#include "solver/base/assert.hpp"
#include "solver/base/parallel.hpp"
#include "solver/base/wide_instructions.hpp"
#include "solver/sources/columns/digits.hpp"
#include "solver/sources/projection/number_range.hpp"

namespace certus {
namespace {

class ElementNumberer {
 public:
  ElementNumberer(IdVector<RelationId, std::vector<StoredRows>> relations, const Budget& budget)
      : relations_(std::move(relations)), rows_(relations_.size()), budget_(budget) {
    for (const RelationId relation : relations_.ids()) {
      const std::size_t first = pieces_.size();
      for (StoredRows& stored : relations_[relation]) {
        if (stored.count == 0) continue;
        pieces_.push_back(
            {&stored, relation, rows_[relation].count, std::vector<Lookup>(stored.columns.size())});
        rows_[relation].count += stored.count;
        cell_count_ += stored.count * stored.columns.size();
      }
      const std::span pieces = std::span(pieces_).subspan(first);
      arities_.add(pieces.empty() ? 0 : pieces[0].lookups.size());
      for (std::size_t position = 0; position < arities_.back(); ++position)
        find_ranges(pieces, position);
    }
  }

  InternedRows run() && {
    budget_.check_memory(cell_count_ * sizeof(ElementId), "the columns in use");
    for (const NumberRange& range : ranges_) {
      const bool has_integers = range.kind == TypeKind::decimal && range.scale == 0;
      if (has_integers && (integers_ == nullptr || range.cell_count > integers_->cell_count))
        integers_ = &range;
    }
    for_each(ranges_.size(), [&](std::size_t i) {
      NumberRange& range = ranges_[i];
      if (&range == integers_ && range.is_crowded()) return range.mark_all();
      run_with_best_instructions([&] { range.mark(); });
    });
    auto dictionary = std::make_shared<Dictionary>(add_integers(intern_spellings()));
    for_each(rows_.size(), [&](std::size_t i) {
      const auto relation = to_id<RelationId>(i);
      rows_[relation].cells.resize(rows_[relation].count * arities_[relation]);
    });
    for_each(pieces_.size(), [&](std::size_t i) {
      run_with_best_instructions([&] { fill(pieces_[i]); });
      *pieces_[i].stored = {};
    });
    return {std::move(dictionary), std::move(rows_)};
  }

 private:
  /// How the codes of a stored column lead to ids: through a range, or through the spellings from
  /// `first_spelling` on, which are those of its texts, or else of its rows.
  struct Lookup {
    const NumberRange* range = nullptr;
    std::size_t first_spelling = 0;
  };

  struct Piece {
    StoredRows* stored;
    RelationId relation;
    std::size_t first_row;
    std::vector<Lookup> lookups;
    /// Where the cells of `StoredRows::texts` start among the spellings.
    std::size_t first_text = 0;
  };

  void for_each(std::size_t count, const std::function<void(std::size_t)>& task) const {
    constexpr std::size_t fewest_cells_for_threads = 20'000;
    parallel_for_if(cell_count_ >= fewest_cells_for_threads, count, [&](std::size_t i) {
      budget_.check();
      task(i);
    });
  }

  static bool has_numbers(const StoredColumn& column) {
    return column.largest_code() > 0 && !column.has_texts();
  }

  void find_ranges(std::span<Piece> pieces, std::size_t position) {
    std::map<int, NumberRange> by_scale;
    for (const Piece& piece : pieces) {
      const StoredColumn& column = piece.stored->columns[position];
      if (!has_numbers(column)) continue;
      const auto [entry, is_new] = by_scale.try_emplace(column.scale(), column);
      if (!is_new) entry->second.absorb(NumberRange(column));
    }
    std::map<int, const NumberRange*> homes;
    for (auto& entry : by_scale) {
      NumberRange& range = entry.second;
      const auto home = std::ranges::find_if(
          ranges_, [&](const NumberRange& other) { return range.is_dense_with(other); });
      if (home != ranges_.end()) {
        home->absorb(range);
        homes[entry.first] = &*home;
      } else if (range.is_dense_with(range)) {
        homes[entry.first] = &ranges_.emplace_back(std::move(range));
      }
    }
    for (Piece& piece : pieces) {
      const StoredColumn& column = piece.stored->columns[position];
      if (has_numbers(column)) piece.lookups[position].range = homes[column.scale()];
    }
  }

  static void spell_column(const StoredColumn& column, CellCollector& cells) {
    const char* next = column.texts().data();
    if (column.has_texts()) {
      for (std::uint64_t code = 0; code < column.largest_code(); ++code)
        cells.add(take_counted(next));
      return;
    }
    NumberText buffer;
    column.for_each_code([&](std::size_t, std::uint64_t code) {
      if (code == 0) return cells.add_null();
      cells.add(spell_number(column.base() + static_cast<std::int64_t>(code), column.kind(),
                             column.scale(), buffer));
    });
  }

  /// Fills `spelled_`, with ids of the returned texts.
  Dictionary::Texts intern_spellings() {
    constexpr std::size_t cells_in_batch = 1 << 15;
    std::vector<std::vector<std::function<void(CellCollector&)>>> tasks(1);
    std::size_t count = 0;
    std::size_t batch_start = 0;
    const auto plan = [&](std::size_t cells, std::function<void(CellCollector&)> task) {
      if (count - batch_start >= cells_in_batch) {
        tasks.emplace_back();
        batch_start = count;
      }
      tasks.back().push_back(std::move(task));
      count += cells;
    };
    for (NumberRange& range : ranges_) {
      range.first_spelling = count;
      for (std::size_t slice = 0; &range != integers_ && slice < range.slice_count(); ++slice) {
        plan(range.before_slice(slice + 1) - range.before_slice(slice),
             [&range, slice](CellCollector& cells) {
               NumberText buffer;
               range.for_each_number(slice, [&](std::int64_t number) {
                 cells.add(spell_number(number, range.kind, range.scale, buffer));
               });
             });
      }
    }
    for (Piece& piece : pieces_) {
      for (std::size_t position = 0; position < piece.lookups.size(); ++position) {
        const StoredColumn& column = piece.stored->columns[position];
        if (piece.lookups[position].range != nullptr || column.largest_code() == 0) continue;
        piece.lookups[position].first_spelling = count;
        plan(column.has_texts() ? column.largest_code() : column.size(),
             [&column](CellCollector& cells) { spell_column(column, cells); });
      }
    }
    std::vector<CellBatch> batches(tasks.size());
    for_each(tasks.size(), [&](std::size_t i) {
      CellCollector cells(RelationId{0});
      for (const auto& task : tasks[i]) task(cells);
      batches[i] = cells.take_batch();
    });
    for (Piece& piece : pieces_) {
      if (piece.stored->text_positions.empty()) continue;
      piece.first_text = count;
      count += piece.stored->texts.cell_count;
      batches.emplace_back(std::move(piece.stored->texts)).relation = RelationId{0};
    }
    InternedRows interned = intern_batches(std::move(batches), 1, budget_);
    spelled_ = std::move(interned.rows.front().cells);
    CERTUS_ASSERT(spelled_.size() == count);
    return std::move(*interned.dictionary).take_texts();
  }

  [[nodiscard]] std::optional<ElementId> find_integer(std::string_view text) const {
    std::int64_t number = 0;
    const char* const end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data(), end, number);
    const bool has_spare_zero = text.starts_with("-0") || (text.size() > 1 && text[0] == '0');
    if (parsed.ec != std::errc() || parsed.ptr != end || has_spare_zero ||
        !integers_->holds(number))
      return std::nullopt;
    return to_id<ElementId>(1 + integers_->rank(integers_->place_of(number)));
  }

  /// Puts the integers before the other texts, and renumbers `spelled_`.
  Dictionary::Texts add_integers(Dictionary::Texts others) {
    if (integers_ == nullptr) return others;
    if (integers_->distinct_count() + others.words.size() >= raw(no_id<ElementId>)) {
      throw LimitReached("there are more than 2^32 values");
    }
    Dictionary known(std::move(others));
    IdVector<ElementId, TextWord> words;
    words.reserve(integers_->distinct_count() + known.size());
    words.resize(integers_->distinct_count() + 1);
    IdVector<ElementId, ElementId> renamed(known.size(), null_element);
    for (const ElementId element : IdRange<ElementId>(1, known.size())) {
      const auto integer = find_integer(known.text(element));
      renamed[element] = integer ? *integer : words.add(known.word(element));
    }
    for (ElementId& element : spelled_) element = renamed[element];

    std::vector<std::string> pages = std::move(known).take_texts().pages;
    const std::size_t first_page = pages.size();
    pages.resize(first_page + integers_->slice_count());
    for_each(integers_->slice_count(), [&](std::size_t slice) {
      std::string& page = pages[first_page + slice];
      TextWord* word = words.data() + 1 + integers_->before_slice(slice);
      NumberText buffer;
      integers_->for_each_number(slice, [&](std::int64_t number) {
        if (static_cast<std::uint64_t>(number) < packed_number_limit) {
          *word++ = pack_number(number);
          return;
        }
        const std::string_view text = spell_number(number, TypeKind::bigint, 0, buffer);
        const bool packs = text.size() <= sizeof(TextWord);
        *word++ = packs ? pack_text(text)
                        : Dictionary::long_text_address(first_page + slice, page.size());
        if (!packs) append_counted(page, text);
      });
    });
    return {std::move(words), std::move(pages), integers_->distinct_count()};
  }

  void fill_texts(const Piece& piece) {
    const std::size_t arity = piece.lookups.size();
    const std::span<const std::size_t> positions = piece.stored->text_positions;
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const ElementId* const spelled = spelled_.data() + piece.first_text + i;
      ElementId* const cells =
          rows_[piece.relation].cells.data() + piece.first_row * arity + positions[i];
      for (std::size_t row = 0, end = piece.stored->count; row < end; ++row) {
        cells[row * arity] = spelled[row * positions.size()];
      }
    }
  }

  void fill(const Piece& piece) {
    fill_texts(piece);
    const std::size_t arity = piece.lookups.size();
    for (std::size_t position = 0; position < arity; ++position) {
      const StoredColumn& column = piece.stored->columns[position];
      if (column.largest_code() == 0) continue;
      ElementId* const cells =
          rows_[piece.relation].cells.data() + piece.first_row * arity + position;
      const auto fill_by = [&](const auto& element_of) {
        column.for_each_code([&](std::size_t row, std::uint64_t code) {
          cells[row * arity] = code == 0 ? null_element : element_of(row, code);
        });
      };
      const NumberRange* const range = piece.lookups[position].range;
      const ElementId* const spelled =
          spelled_.data() +
          (range != nullptr ? range->first_spelling : piece.lookups[position].first_spelling);
      const std::uint64_t offset = range != nullptr ? range->place_of(column.base()) : 0;
      if (range == nullptr) {
        fill_by([&, has_texts = column.has_texts()](std::size_t row, std::uint64_t code) {
          return spelled[has_texts ? code - 1 : row];
        });
      } else if (range == integers_ && range->is_full()) {
        fill_by([offset](std::size_t, std::uint64_t code) {
          return to_id<ElementId>(1 + offset + code);
        });
      } else if (range == integers_) {
        fill_by([&](std::size_t, std::uint64_t code) {
          return to_id<ElementId>(1 + range->rank(offset + code));
        });
      } else {
        fill_by(
            [&](std::size_t, std::uint64_t code) { return spelled[range->rank(offset + code)]; });
      }
    }
  }

  IdVector<RelationId, std::vector<StoredRows>> relations_;
  IdVector<RelationId, Rows> rows_;
  const Budget& budget_;
  IdVector<RelationId, std::size_t> arities_;
  std::vector<Piece> pieces_;
  std::size_t cell_count_ = 0;
  std::deque<NumberRange> ranges_;
  const NumberRange* integers_ = nullptr;
  /// The element of each spelling.
  std::vector<ElementId> spelled_;
};

}  // namespace

InternedRows number_elements(IdVector<RelationId, std::vector<StoredRows>> relations,
                             const Budget& budget) {
  const auto has_only_texts = [](const StoredRows& rows) {
    return !rows.columns.empty() && rows.text_positions.size() == rows.columns.size();
  };
  if (!std::ranges::all_of(relations, [&](const std::vector<StoredRows>& pieces) {
        return std::ranges::all_of(pieces, has_only_texts);
      })) {
    return ElementNumberer(std::move(relations), budget).run();
  }
  std::vector<CellBatch> batches;
  for (std::vector<StoredRows>& pieces : relations) {
    for (StoredRows& rows : pieces) batches.push_back(std::move(rows.texts));
  }
  return intern_batches(std::move(batches), relations.size(), budget);
}

}  // namespace certus
