#include "verifier/check/queries/query_check.hpp"

#include "solver/base/assert.hpp"
#include "verifier/check/queries/gadget_check.hpp"
#include "verifier/check/queries/tripath_check.hpp"

namespace certus {

bool is_about_a_query(std::string_view kind) { return kind == "tripath" || kind == "gadget"; }

QueryClaim check_query_certificate(CertificateReader& reader, const Query& query,
                                   const Budget& budget) {
  CERTUS_ASSERT(is_about_a_query(reader.kind()));
  return reader.kind() == "tripath" ? check_tripath(reader, query)
                                    : check_gadget(reader, query, budget);
}

}  // namespace certus
