#include "api/access.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus {
namespace {

CheckResult check_text(std::string_view certificate, const Query& query, const Database* database) {
  try {
    CertificateReader reader(certificate, "certificate");
    Established established = check_certificate(reader, query, database);
    return {true, std::move(established.claim), std::move(established.summary)};
  } catch (const InvalidCertificate& fault) {
    return {false, "", fault.what()};
  }
}

}  // namespace

CheckResult check(std::string_view certificate, const Problem& problem) {
  const Instance& instance = ProblemAccess::instance(problem);
  return check_text(certificate, instance.query, &instance.database);
}

CheckResult check(std::string_view certificate, std::string_view query) {
  return check_text(certificate, parse_query(query), nullptr);
}

}  // namespace certus
