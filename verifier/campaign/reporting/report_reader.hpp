#pragma once

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace certus {

using ReportJson = nlohmann::ordered_json;

/// Strict access to a stored JSON report. Each call throws `InputError`, naming the file.
class ReportReader {
 public:
  explicit ReportReader(std::string file) : file_(std::move(file)) {}

  [[nodiscard]] ReportJson parse(std::string_view content) const;
  [[nodiscard]] std::string text(const ReportJson& object, const std::string& name) const;
  [[nodiscard]] bool flag(const ReportJson& object, const std::string& name) const;
  [[nodiscard]] std::uint64_t number(const ReportJson& object, const std::string& name,
                                     std::uint64_t low, std::uint64_t high) const;
  [[nodiscard]] const ReportJson& list(const ReportJson& object, const std::string& name) const;
  [[nodiscard]] const ReportJson& part(const ReportJson& object, const std::string& name) const;

  [[nodiscard]] const std::string& file() const { return file_; }
  [[noreturn]] void refuse(const std::string& cause) const;

 private:
  std::string file_;
};

}  // namespace certus
