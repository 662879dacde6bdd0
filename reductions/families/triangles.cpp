// The families `pigeons` and `triangles`: systems of triples, written out for q6 and lifted through
// a nice triangle-tripath for any other query.

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "reductions/families/makers.hpp"
#include "reductions/gadgets/triple_system.hpp"
#include "solver/base/random.hpp"
#include "solver/dichotomy/classify.hpp"
#include "solver/dichotomy/tripaths/tripath_search.hpp"
#include "solver/query/atoms/query_text.hpp"

namespace certus {
namespace {

bool is_q6(const Query& query) {
  const auto atoms = as_two_atom_query(query);
  return atoms == as_two_atom_query(parse_query("R(x | y,z), R(z | x,y)")) ||
         atoms == as_two_atom_query(parse_query("R(z | x,y), R(x | y,z)"));
}

TripathGadget triangle_gadget(const Query& query, const FamilyRequest& request) {
  if (is_two_way_determined(query)) {
    const TwoAtomQuery atoms = as_two_atom_query(query).value();
    TripathSearch search(request.budget);
    if (const auto nice = search.find_nice_tripath(atoms, CentreShape::triangle)) {
      return TripathGadget::from(nice->tripath).value();
    }
  }
  throw InputError(fmt::format(
      "the family {} needs a query with a triangle-tripath; this one, of class {}, has none",
      request.family, to_text(classify(query, request.budget, Witness::skip).query_class)));
}

using TripleList = std::vector<ElementTriple>;

TripleSystem system_of(TripleList list) {
  return [triples = std::make_shared<TripleList>(std::move(list))](const auto& visit) {
    for (const ElementTriple& triple : *triples) visit(triple);
  };
}

/// Position p of the triples runs through 1 to `elements[p]` again and again, in a random order.
/// With `without_repeats`, no triple has an element twice.
TripleList dealt_triples(std::size_t count, const ElementTriple& elements, bool without_repeats,
                         Random& random) {
  TripleList triples(count);
  std::vector<std::uint64_t> deck(count);
  for (std::size_t position = 0; position < 3; ++position) {
    for (std::size_t i = 0; i < count; ++i) deck[i] = 1 + i % elements[position];
    for (bool repeats = true; repeats;) {
      random.shuffle(deck);
      repeats = false;
      for (std::size_t i = 0; i < count && without_repeats && !repeats; ++i) {
        repeats = std::ranges::count(triples[i], deck[i]) > 0;
      }
    }
    for (std::size_t i = 0; i < count; ++i) triples[i][position] = deck[i];
  }
  return triples;
}

bool repeats_a_rotation(TripleList triples) {
  for (ElementTriple& triple : triples) {
    std::rotate(triple.begin(), std::ranges::min_element(triple), triple.end());
  }
  std::ranges::sort(triples);
  return std::ranges::adjacent_find(triples) != triples.end();
}

GeneratedInstance rotations_instance(const Query& query, Answer answer, TripleSystem triples) {
  return {query, answer, std::bind_front(emit_rotations, std::move(triples))};
}

}  // namespace

GeneratedInstance make_pigeons(const Query& query, const FamilyRequest& request) {
  const std::uint64_t n = size_between(request, 4, 30'000);
  if (is_q6(query)) {
    return rotations_instance(query, Answer::certain, pigeon_triples(n, TripleOrder::as_published));
  }
  return {query, Answer::certain,
          std::bind_front(emit_lifted_triples, triangle_gadget(query, request), pigeon_triples(n))};
}

GeneratedInstance make_triangles(const Query& query, const FamilyRequest& request) {
  // Each element is in three triples, so that no simplification applies and, by König's theorem,
  // there is a perfect matching. With uniform triples, two elements that have but the same one
  // would settle the instance at once.
  const std::uint64_t n = size_between(request, 4, 100'000'000);
  Random random(request.seed);
  if (is_q6(query)) {
    TripleList triples;
    do {
      triples = dealt_triples(n, {n, n, n}, true, random);
    } while (repeats_a_rotation(triples));
    return rotations_instance(query, Answer::not_certain, system_of(std::move(triples)));
  }
  // The three colours can be equally large only if 3 divides n.
  const TripathGadget gadget = triangle_gadget(query, request);
  const ElementTriple colours{(n + 2) / 3, (n + 1) / 3, n / 3};
  return {query, n % 3 == 0 ? Answer::not_certain : Answer::unknown,
          std::bind_front(emit_lifted_triples, gadget,
                          system_of(dealt_triples(n, colours, false, random)))};
}

}  // namespace certus
