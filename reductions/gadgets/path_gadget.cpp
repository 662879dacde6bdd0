#include "reductions/gadgets/path_gadget.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

class PathWriter {
 public:
  explicit PathWriter(const RoleSink& sink) : sink_(sink) {}

  /// Spells `letters` from `from` through new elements, and ends at `to` unless that is empty.
  /// Only the first fact shares its block.
  void write(std::span<const RelationId> letters, std::string from, const std::string& to,
             FactRole role_of_first) {
    for (std::size_t i = 0; i < letters.size(); ++i) {
      const bool arrives = i + 1 == letters.size() && !to.empty();
      std::string next = arrives ? to : "n" + std::to_string(++new_elements_);
      sink_(letters[i], std::array<std::string_view, 2>{from, next},
            i == 0 ? role_of_first : FactRole{Kept::always});
      from = std::move(next);
    }
  }

 private:
  const RoleSink& sink_;
  std::uint64_t new_elements_ = 0;
};

}  // namespace

std::optional<PathGadget> path_gadget(const Query& query) {
  const auto word = as_path_word(query);
  if (!word) return std::nullopt;
  const PathVerdict verdict = classify_path(*word);
  if (verdict.query_class != QueryClass::path_hard) return std::nullopt;
  // Up to where the two words part they repeat with the period of Rv, and every loop of that
  // length in this stretch gives the same rewinding. Take the last.
  const auto departure = std::ranges::mismatch(*word, verdict.rewinding).in1 - word->begin();
  const auto second = static_cast<std::size_t>(departure) - 1;
  return PathGadget{*word, second - (verdict.rewinding.size() - word->size()), second};
}

void emit_path_reduction(const PathGadget& gadget, const NormalForm& formula,
                         const RoleSink& sink) {
  const std::span<const RelationId> word = gadget.word;
  const auto name_of = [](Literal literal) { return "x" + std::to_string(std::abs(literal)); };
  CERTUS_ASSERT(gadget.first > 0 && word[gadget.first] == word[gadget.second]);
  PathWriter writer(sink);
  for (Literal variable = 1; variable <= formula.cnf.variable_count; ++variable) {
    for (const Literal literal : {variable, -variable}) {
      writer.write(word.subspan(literal > 0 ? gadget.second : gadget.first), name_of(variable), "",
                   {.kept = Kept::if_true, .literal = literal});
    }
  }
  for (const ClauseId clause : formula.cnf.clauses.ids()) {
    const std::string name = "C" + std::to_string(raw(clause) + 1);
    // A block cannot be empty, so the empty clause spells the whole query.
    if (formula.cnf.clauses[clause].empty()) writer.write(word, name, "", {Kept::always});
    for (const OccurrenceId occurrence : formula.occurrences(clause)) {
      const Literal literal = formula.literal(occurrence);
      writer.write(word.first(literal > 0 ? gadget.first : gadget.second), name, name_of(literal),
                   {Kept::as_pick, occurrence});
    }
  }
}

}  // namespace certus
