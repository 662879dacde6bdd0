#include "reductions/families/family.hpp"

#include <fmt/core.h>

#include <array>

#include "reductions/families/makers.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/query/atoms/scanner.hpp"

namespace certus {
namespace {

constexpr std::string_view paper_q2 = "R(x,u | x,y), R(u,y | x,z)";
constexpr std::string_view paper_q3 = "R(x | y), R(y | z)";
constexpr std::string_view paper_q6 = "R(x | y,z), R(z | x,y)";

constexpr std::array family_table{
    Family{"pigeons", "D_N: certain, but Cert_(N-2) misses it and SAT solvers stall",
           "pigeons; 3(N-1)(N-2) facts", paper_q6, "", make_pigeons},
    Family{"triangles", "random triangles over as many blocks; not certain", "triangles; 3N facts",
           paper_q6, "", make_triangles},
    Family{"hard", "a formula, through the reduction of a coNP-complete query",
           "variables; holes for pigeonhole, vertices for parity", paper_q2,
           "formula answer effort ", make_hard},
    Family{"random", "random valuations of the query over a small domain", "valuations", paper_q2,
           "domain block-size ", make_random},
    Family{"chain", "one long chain of forced choices", "facts", paper_q3, "answer ", make_chain},
    Family{"hub", "conflicting blocks that all join through one value", "facts", paper_q3, "",
           make_hub},
    Family{"tables", "mostly clean tables with foreign keys", "rows of each relation",
           "q(z) :- R1(x | y,z), R2(y | v,w)",
           "domain block-size conflicting-rows conflicting-keys ", make_tables},
};

const Family& find_family(std::string_view name) {
  std::string names;
  for (const Family& family : family_table) {
    if (family.name == name) return family;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", family.name);
  }
  throw InputError(fmt::format("there is no family {}; there are {}", excerpt(name), names));
}

void refuse_foreign_options(const Family& family, const FamilyRequest& request) {
  const auto check = [&](std::string_view name, const auto& option) {
    if (!option || family.options.find(fmt::format("{} ", name)) != std::string_view::npos) return;
    throw InputError(fmt::format("the family {} does not take --{}", family.name, name));
  };
  check("formula", request.formula);
  check("answer", request.answer);
  check("effort", request.effort);
  check("domain", request.domain);
  check("block-size", request.block_size);
  check("conflicting-rows", request.conflicting_rows);
  check("conflicting-keys", request.conflicting_keys);
}

}  // namespace

std::span<const Family> all_families() { return family_table; }

GeneratedInstance generate(const FamilyRequest& request) {
  const Family& family = find_family(request.family);
  refuse_foreign_options(family, request);
  const Query query = request.query ? *request.query : parse_query(family.default_query);
  if (query.question && family.make != make_hard) {
    throw InputError(fmt::format("the family {} takes only plain atoms", family.name));
  }
  GeneratedInstance instance = family.make(query, request);
  if (!query.is_boolean()) instance.expected = Answer::unknown;
  return instance;
}

Answer generate(const FamilyRequest& request, const FactSink& sink) {
  const GeneratedInstance instance = generate(request);
  instance.emit(sink);
  return instance.expected;
}

std::uint64_t size_between(const FamilyRequest& request, std::uint64_t low, std::uint64_t high) {
  if (request.size >= low && request.size <= high) return request.size;
  throw InputError(fmt::format("the family {} takes a --size from {} to {}, not {}", request.family,
                               low, high, request.size));
}

}  // namespace certus
