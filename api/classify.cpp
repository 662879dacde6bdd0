#include "solver/dichotomy/classify.hpp"
#include "api/access.hpp"
#include "solver/dichotomy/gadgets/gadget_output.hpp"
#include "solver/dichotomy/tripaths/tripath_output.hpp"

namespace certus {

QueryReport classify(std::string_view query, std::optional<double> timeout_seconds) {
  const Query parsed = parse_query(query);
  const Classification found =
      classify(parsed, solve_options({.timeout_seconds = timeout_seconds}).budget);
  QueryReport report{std::string(to_text(found.complexity)),
                     std::string(to_text(found.query_class)), found.reason};
  if (found.tripath) {
    report.certificate = written_text(
        [&](std::ostream& out) { write_tripath_certificate(out, parsed, *found.tripath); });
  } else if (found.gadget) {
    report.certificate = written_text(
        [&](std::ostream& out) { write_gadget_certificate(out, parsed, *found.gadget); });
  }
  return report;
}

}  // namespace certus
