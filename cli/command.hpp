#pragma once

#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace certus::cli {

enum class ExitCode {
  success = 0,
  fault_found = 1,
  bad_input = 2,
  unknown = 3,
  sat_not_certain = 10,
  sat_certain = 20,
};

struct Option {
  /// The long name, then optionally a comma and a letter: "query,q".
  std::string names;
  /// What the help calls the value; empty for a switch.
  std::string value;
  std::string help;
  bool repeatable = false;
};

/// A parsed command line. Options go by their long names; a bad value throws `InputError`.
class Arguments {
 public:
  [[nodiscard]] bool has(const std::string& name) const { return values_.contains(name); }
  [[nodiscard]] std::optional<std::string> text(const std::string& name) const;
  [[nodiscard]] std::string required_text(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& name) const;
  [[nodiscard]] std::optional<std::uint64_t> integer(
      const std::string& name, std::uint64_t low = 0,
      std::uint64_t high = std::numeric_limits<std::uint64_t>::max()) const;
  [[nodiscard]] std::optional<double> real(const std::string& name, double low = 0,
                                           double high = std::numeric_limits<double>::max()) const;
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }
  [[nodiscard]] bool json() const { return has("json"); }
  void set(const std::string& name, const std::string& value) { values_[name] = {value}; }

  static Arguments parse(std::span<const Option> options, const std::vector<std::string>& words);

 private:
  std::map<std::string, std::vector<std::string>> values_;
  std::vector<std::string> operands_;
};

/// Help and the man page are made from this. Every command also gets `--help`, `--json`, `--jobs`
/// and `--verbose`.
struct Command {
  std::string name;
  /// One line, in lower case.
  std::string summary;
  /// What follows "certus NAME" in the usage line.
  std::string usage;
  std::string description;
  std::vector<Option> options;
  std::vector<std::string> examples;
  /// May throw `InputError` (status 2) or `LimitReached` (status 3).
  ExitCode (*run)(const Arguments&) = nullptr;
};

/// Each file of commands/ defines one of these, and so adds its command to the program.
struct Registration {
  explicit Registration(Command command);
};

const std::map<std::string, Command>& all_commands();

}  // namespace certus::cli
