#include "cli/solving/outputs.hpp"

#include "certus/error.hpp"

namespace certus::cli {

SolveOutputs::SolveOutputs(const Arguments& arguments) {
  if (arguments.has("output") && arguments.text("output") == arguments.text("certificate")) {
    throw InputError("the answers and the certificate need different files");
  }
  const auto open = [&](const std::string& flag, std::optional<AtomicFile>& file) {
    const auto path = arguments.text(flag);
    if (!path) return;
    refuse_to_overwrite(*path, arguments.operands());
    file.emplace(*path);
    is_stdout_taken = is_stdout_taken || *path == "-";
  };
  open("certificate", certificate);
  open("output", answers);
}

void SolveOutputs::discard() {
  certificate.reset();
  answers.reset();
}

}  // namespace certus::cli
