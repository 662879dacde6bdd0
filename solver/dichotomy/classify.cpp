// A query of a known family is classified as it is written. Any other is minimised, and split into
// the cases of its answers and the parts of each. If known families put all those in PTIME, the
// query is. Otherwise only a gadget can settle it, and a gadget is always one of the whole query.

#include "solver/dichotomy/classify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "solver/base/stage.hpp"
#include "solver/base/words.hpp"
#include "solver/dichotomy/answer_cases.hpp"
#include "solver/dichotomy/classes/element_names.hpp"
#include "solver/dichotomy/classes/minimal_query.hpp"
#include "solver/dichotomy/gadgets/gadget_search.hpp"
#include "solver/dichotomy/query_parts.hpp"
#include "solver/model/question.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/lowering/plain_branches.hpp"

namespace certus {
namespace {

/// Atom i of a part is the i-th of `part` in the whole query.
AtomSet in_whole_query(AtomSet of_part, AtomSet part) {
  AtomSet atoms = 0;
  for (; part != 0; part &= part - 1, of_part >>= 1)
    atoms |= (of_part & 1) << std::countr_zero(part);
  return atoms;
}

std::string extent_text(const SearchExtent& extent) {
  std::string text = counted(extent.candidates, "candidate");
  if (extent.most_facts > 0) text += " of up to " + counted(extent.most_facts, "fact");
  return text;
}

Classification hard_by_gadget(Gadget gadget) {
  std::string reason = fmt::format("The query has a fork gadget of {} facts", gadget.facts.size());
  if (!gadget.answer.empty())
    reason += fmt::format(", for the answer ({})", fmt::join(gadget.answer, ", "));
  return {.complexity = Complexity::conp_complete,
          .query_class = QueryClass::fork_gadget,
          .reason = reason + '.',
          .gadget = std::move(gadget)};
}

Classification always_false() {
  return {Complexity::ptime, QueryClass::trivial,
          "The keys would make two constants equal, so no repair satisfies the query.",
          CompleteAlgorithm{1, false, "the query's being false in every repair"}};
}

/// Puts a sentence that names the part before the reason, which is about that part.
Classification introduced(Classification found, std::string_view opening) {
  constexpr std::string_view subject = "The query";
  if (found.reason.starts_with(subject)) found.reason.replace(0, subject.size(), "That");
  found.reason = fmt::format("{} {}. {}", opening, format_query(*found.part), found.reason);
  return found;
}

class Classifier {
 public:
  Classifier(const Budget& budget, Witness witness, std::uint64_t effort)
      : budget_(budget), witness_(witness), effort_(effort) {}

  Classification any_query(const Query& query) {
    Stage stage("classify");
    Classification found = query.question || query.as_union ? lowered(query) : conjunctive(query);
    found.search = extent_;
    stage.note("{} atoms, class {}", query.atoms.size(), to_text(found.query_class));
    return found;
  }

 private:
  /// A part in which to look for a gadget.
  struct Suspect {
    const AnswerCase* answer_case = nullptr;
    const QueryPart* part = nullptr;
  };

  Classification conjunctive(const Query& query) {
    std::optional<Classification> known = classify_in_known_family(query, budget_, witness_);
    if (!known) return outside_known_families(query);
    const bool lacks_witness = known->complexity == Complexity::conp_complete &&
                               known->query_class != QueryClass::fork_tripath;
    if (!lacks_witness || witness_ == Witness::skip) return *known;
    try {
      known->gadget = outside_known_families(query).gadget;
    } catch (const LimitReached& limit) {
      known->reason += fmt::format(" The search for a gadget was cut short: {}.", limit.what());
    }
    return *known;
  }

  Classification outside_known_families(const Query& query) {
    const auto [cases, is_complete] = answer_cases(query, budget_);
    if (cases.empty() && is_complete) return always_false();
    if (!query.is_boolean()) {
      const std::array for_every_answer{
          classified_parts(minimised(query, budget_)->query, budget_)};
      if (auto easy = ptime_by_parts(for_every_answer))
        return explained(query, *easy, for_every_answer);
    }
    std::vector<std::vector<QueryPart>> parts;
    parts.reserve(cases.size());
    for (const AnswerCase& each : cases) parts.push_back(classified_parts(each.query, budget_));
    if (is_complete) {
      if (auto easy = ptime_by_parts(parts)) return explained(query, *easy, parts);
    }
    if (witness_ == Witness::skip) return unclassified("No dichotomy here puts the query in PTIME");

    std::vector<Suspect> suspects;
    for (std::size_t i = 0; i < cases.size(); ++i) {
      for (const QueryPart& part : parts[i]) {
        if (!part.is(Complexity::ptime)) suspects.push_back({&cases[i], &part});
      }
    }
    if (suspects.empty()) {
      return unclassified("The head variables can be equal in too many ways to look at each");
    }
    std::stable_partition(suspects.begin(), suspects.end(), [](const Suspect& suspect) {
      return suspect.part->is(Complexity::conp_complete);
    });
    return by_search(query, suspects);
  }

  static Classification explained(const Query& query, Classification easy,
                                  std::span<const std::vector<QueryPart>> cases) {
    std::string_view opening = "The query minimises to";
    if (cases.size() > 1) {
      opening =
          "Whichever head variables are equal, each connected part of the minimised query is "
          "in PTIME. The hardest is";
    } else if (cases.front().size() > 1) {
      opening = "Each connected part of the minimised query is in PTIME. The hardest is";
    } else if (easy.part->atoms.size() == query.atoms.size()) {
      opening = easy.part->relations.size() > query.relations.size()
                    ? "Atoms that never choose from one block count as different relations in"
                    : "The query's atoms are";
    }
    return introduced(std::move(easy), opening);
  }

  /// The first suspect is the likeliest, so it gets at least half of the effort.
  Classification by_search(const Query& query, std::span<const Suspect> suspects) {
    const std::size_t others = suspects.size() - 1;
    for (const Suspect& suspect : suspects) {
      const auto& [answer_case, part] = suspect;
      const bool is_known = part->is(Complexity::conp_complete);
      const AtomSet doors =
          is_known ? in_whole_query(atoms_behind_hardness(part->query, part->known->query_class),
                                    part->atoms)
                   : part->atoms;
      const std::uint64_t share =
          &suspect == suspects.data() ? effort_ / (others == 0 ? 1 : 2) : effort_ / 2 / others;
      std::optional<Gadget> gadget =
          search(FlatQuery::of_part(answer_case->boolean, part->atoms, doors), query, share);
      if (!gadget) continue;
      gadget->answer = answer_case->answer;
      if (!is_known) return hard_by_gadget(std::move(*gadget));
      Classification found = *part->known;
      found.part = part->query;
      found.gadget = std::move(gadget);
      const bool is_whole = part->query.atoms.size() == answer_case->query.atoms.size();
      return introduced(std::move(found),
                        is_whole ? "The query has a fork gadget, and comes down to"
                                 : "The query has a fork gadget, in its connected part");
    }
    return without_gadget("No dichotomy here covers the query");
  }

  /// What holds of the lowered atoms bounds the question from above only: not every database of
  /// computed columns comes from a table.
  Classification lowered(const Query& query) {
    if (query.question && query.question->has_aggregates()) {
      return unclassified("No dichotomy here covers aggregates");
    }
    if (!query.as_union) {
      Classification bound = Classifier(budget_, Witness::skip, 0).conjunctive(query);
      if (bound.complexity == Complexity::ptime) return bound;
      budget_.check();
    }
    const auto branches = witness_ == Witness::find ? plain_branches(query) : std::nullopt;
    if (!branches) {
      return unclassified(query.as_union ? "No dichotomy here covers a union, or an expression "
                                           "over several tables, with conditions"
                                         : "No dichotomy here puts the query's joins in PTIME, and "
                                           "a condition or a type can make hard joins easy");
    }
    if (branches->size() > 1) return united(*branches);
    Classification found = outside_known_families(branches->front());
    found.algorithm.reset();
    return found;
  }

  /// Branches over different tables are repaired independently, so one of them must be certain.
  std::optional<Classification> independent_and_easy(std::span<const Query> branches) {
    IdVector<RelationId, const Query*> readers(branches.front().relations.size());
    std::vector<std::vector<QueryPart>> parts;
    for (const Query& branch : branches) {
      for (const Atom& atom : branch.atoms) {
        const Signature& relation = branch.relations[atom.relation];
        const Query* earlier = std::exchange(readers[atom.relation], &branch);
        if (earlier != nullptr && earlier != &branch && relation.key_length < relation.arity)
          return std::nullopt;
      }
      const auto minimal = minimised(branch, budget_, minimising_steps / branches.size());
      if (minimal) parts.push_back(classified_parts(minimal->query, budget_));
    }
    if (parts.empty()) return always_false();
    std::optional<Classification> easy = ptime_by_parts(parts);
    if (!easy) return std::nullopt;
    easy->algorithm.reset();
    return introduced(std::move(*easy),
                      "No two branches of the union share a table that can break its key, and each "
                      "is in PTIME. The hardest part is");
  }

  /// The branches' head variables get distinct values, as far as the first branch allows.
  Classification united(std::span<const Query> branches) {
    if (auto easy = independent_and_easy(branches)) return *easy;
    Query all{.relations = branches.front().relations};
    for (const Query& branch : branches) {
      all.variables.insert(all.variables.end(), branch.variables.begin(), branch.variables.end());
      all.atoms.insert(all.atoms.end(), branch.atoms.begin(), branch.atoms.end());
    }
    std::vector<std::string> answer;
    const std::vector<VariableId>& head = branches.front().head;
    answer.reserve(head.size());
    for (const VariableId variable : head) {
      answer.push_back(unused_stem(all, 'h') +
                       std::to_string(std::ranges::find(head, variable) - head.begin() + 1));
    }
    std::vector<Query> minimal;
    for (const Query& branch : branches) {
      const std::optional<Query> boolean = with_answer(branch, answer);
      auto found =
          boolean ? minimised(*boolean, budget_, minimising_steps / branches.size()) : std::nullopt;
      if (found) minimal.push_back(std::move(found->query));
    }
    if (minimal.empty()) return unclassified("No dichotomy here covers unions");
    std::optional<Gadget> gadget = search(FlatQuery::of_union(minimal), all, effort_);
    if (!gadget) return without_gadget("No dichotomy here covers unions");
    gadget->answer = std::move(answer);
    return hard_by_gadget(std::move(*gadget));
  }

  std::optional<Gadget> search(const FlatQuery& flat, const Query& query, std::uint64_t effort) {
    Stage stage("gadget search");
    GadgetOutcome outcome = find_gadget(flat, query, effort, budget_);
    stage.note("{} moves, {} steps, {}", flat.moves.size(), outcome.extent.steps,
               extent_text(outcome.extent));
    if (!extent_) extent_.emplace();
    extent_->add(outcome.extent);
    return std::move(outcome.gadget);
  }

  [[nodiscard]] Classification without_gadget(std::string_view opening) const {
    return unclassified(fmt::format(
        "{}, and no fork gadget is among {}, which proves nothing. {}", opening,
        extent_text(*extent_),
        extent_->exhausted
            ? "The search has no candidate left"
            : fmt::format("The search stopped after {} steps: --effort takes it further",
                          with_commas(extent_->steps))));
  }

  const Budget& budget_;
  Witness witness_;
  std::uint64_t effort_;
  std::optional<SearchExtent> extent_;
};

}  // namespace

Classification classify(const Query& query, const Budget& budget, Witness witness,
                        std::uint64_t effort) {
  try {
    return Classifier(budget, witness, effort).any_query(query);
  } catch (const LimitReached& limit) {
    return unclassified(fmt::format("The classification was cut short: {}", limit.what()));
  }
}

}  // namespace certus
