#include "api/access.hpp"
#include "verifier/check/certificate_check.hpp"

namespace certus {
namespace {

template <class Check>
CheckResult check_text(std::string_view certificate, const Check& check_rest) {
  try {
    CertificateReader reader(certificate, "certificate");
    Established established = check_rest(reader);
    return {true, std::move(established.claim), std::move(established.summary)};
  } catch (const InvalidCertificate& fault) {
    return {false, "", fault.what()};
  }
}

Established check_instance(CertificateReader& reader, const Instance& instance) {
  return check_certificate(reader, instance.query, &instance.database, {}, instance.row_counts);
}

}  // namespace

CheckResult check(std::string_view certificate, const Problem& problem) {
  return check_text(certificate, [&](CertificateReader& reader) {
    return check_instance(reader, ProblemAccess::instance(problem));
  });
}

CheckResult check_files(std::string_view certificate, const std::vector<std::string>& sources,
                        const ReadOptions& options) {
  return check_text(certificate, [&](CertificateReader& reader) {
    LoadOptions loading = load_options(options);
    loading.schema = reader.completed(std::move(loading.schema));
    loading.prune = false;
    return check_instance(reader,
                          load_instance({.fallback = reader.statement()}, sources, loading));
  });
}

CheckResult check(std::string_view certificate, std::string_view query) {
  const Statement statement = Statement::parse(query);
  return check_text(certificate, [&](CertificateReader& reader) {
    return check_certificate(reader, reader.bound(statement), nullptr);
  });
}

}  // namespace certus
