#include "verifier/campaign/judging/class_checks.hpp"

#include <fmt/core.h>

#include <sstream>

#include "solver/dichotomy/gadgets/gadget_output.hpp"
#include "solver/dichotomy/tripaths/tripath_output.hpp"
#include "verifier/campaign/instances/blind_gadgets.hpp"
#include "verifier/check/queries/query_check.hpp"

namespace certus {
namespace {

/// What the checker says that the certificate shows. Throws `InputError` if it is invalid.
template <class Write>
std::string checked_claim(const Query& query, const Write& write) {
  std::ostringstream out;
  write(out);
  const std::string text = std::move(out).str();
  CertificateReader reader(text, "witness");
  return check_query_certificate(reader, query).claim;
}

void require_valid(const Query& query, const Gadget& gadget) {
  checked_claim(query, [&](std::ostream& out) { write_gadget_certificate(out, query, gadget); });
}

Complaint tripath_complaint(const Query& query, const Classification& found) {
  if (!found.tripath) throw LimitReached("no tripath was found");
  const std::string shown = checked_claim(
      query, [&](std::ostream& out) { write_tripath_certificate(out, query, *found.tripath); });
  const bool is_fork = found.query_class == QueryClass::fork_tripath;
  if (shown == (is_fork ? "fork-tripath" : "triangle-tripath")) return std::nullopt;
  return fmt::format("the class is {}, yet its witness is a {}", to_text(found.query_class), shown);
}

bool has_valid_gadget(const Query& query) {
  for (const Gadget& candidate : blind_gadgets(query)) {
    try {
      require_valid(query, candidate);
      return true;
    } catch (const InputError&) {
      continue;
    }
  }
  return false;
}

}  // namespace

Complaint check_class_against_arms(const Query& query, const Classification& found,
                                   const Arms& arms) {
  const bool has_triangle = found.query_class == QueryClass::triangle_only;
  const auto two_atoms = as_two_atom_query(query);
  if (!two_atoms || (found.query_class != QueryClass::no_tripath && !has_triangle)) {
    return std::nullopt;
  }
  const Tripath candidate = most_general_candidate(*two_atoms, arms.centre, arms.words);
  if (!is_tripath(candidate) || (has_triangle && candidate.shape == CentreShape::triangle)) {
    return std::nullopt;
  }
  return fmt::format("the class is {}, yet the arms give a {}-tripath", to_text(found.query_class),
                     to_text(candidate.shape));
}

Complaint check_class_by_witness(const Query& query, const Classification& found) {
  const std::string_view name = to_text(found.query_class);
  const bool is_of_the_paper = as_two_atom_query(query).has_value();
  if (is_of_the_paper && found.query_class == QueryClass::unknown) {
    throw LimitReached("the query was not classified");
  }
  try {
    if (found.gadget) require_valid(query, *found.gadget);
    if (is_of_the_paper && (found.query_class == QueryClass::fork_tripath ||
                            found.query_class == QueryClass::triangle_only)) {
      return tripath_complaint(query, found);
    }
  } catch (const InputError& error) {
    return fmt::format("the class is {}, yet its witness is invalid: {}", name, error.what());
  }
  // For the paper's queries, random arms put this question.
  if (is_of_the_paper || found.complexity != Complexity::ptime || !has_valid_gadget(query)) {
    return std::nullopt;
  }
  return fmt::format("the class is {}, yet the query has a fork gadget", name);
}

}  // namespace certus
