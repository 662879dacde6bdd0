#include "cli/command.hpp"

#include <fmt/core.h>

#include <boost/program_options.hpp>
#include <charconv>

#include "certus/error.hpp"

namespace certus::cli {
namespace {

std::map<std::string, Command>& command_table() {
  static std::map<std::string, Command> table;
  return table;
}

template <class Number>
std::optional<Number> parse_number(const std::optional<std::string>& text, const std::string& name,
                                   Number low, Number high) {
  if (!text) return std::nullopt;
  Number value{};
  const char* const end = text->data() + text->size();
  const auto parsed = std::from_chars(text->data(), end, value);
  if (parsed.ec == std::errc{} && parsed.ptr == end && value >= low && value <= high) return value;
  const std::string range = high == std::numeric_limits<Number>::max()
                                ? fmt::format("of at least {}", low)
                                : fmt::format("from {} to {}", low, high);
  throw InputError(fmt::format("--{} takes a {}number {}, not '{}'", name,
                               std::is_integral_v<Number> ? "whole " : "", range, *text));
}

}  // namespace

std::optional<std::string> Arguments::text(const std::string& name) const {
  return has(name) ? std::optional(values_.at(name).back()) : std::nullopt;
}

std::string Arguments::required_text(const std::string& name) const {
  if (!has(name)) throw InputError(fmt::format("the option --{} is required", name));
  return values_.at(name).back();
}

std::vector<std::string> Arguments::texts(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>{};
}

std::optional<std::uint64_t> Arguments::integer(const std::string& name, std::uint64_t low,
                                                std::uint64_t high) const {
  return parse_number(text(name), name, low, high);
}

std::optional<double> Arguments::real(const std::string& name, double low, double high) const {
  return parse_number(text(name), name, low, high);
}

Arguments Arguments::parse(std::span<const Option> options, const std::vector<std::string>& words) {
  namespace po = boost::program_options;
  po::options_description description;
  std::map<std::string, bool> repeatable;
  for (const Option& option : options) {
    repeatable[option.names.substr(0, option.names.find(','))] = option.repeatable;
    if (option.value.empty()) {
      description.add_options()(option.names.c_str(), "");
    } else {
      description.add_options()(option.names.c_str(), po::value<std::string>(), "");
    }
  }
  // An abbreviation that works today could become ambiguous when an option is added.
  const int style = po::command_line_style::default_style ^ po::command_line_style::allow_guessing;
  Arguments arguments;
  try {
    const auto parsed = po::command_line_parser(words).options(description).style(style).run();
    for (const po::option& option : parsed.options) {
      const std::string value = option.value.empty() ? "" : option.value.front();
      if (option.position_key >= 0) {
        arguments.operands_.push_back(value);
      } else if (arguments.has(option.string_key) && !repeatable[option.string_key]) {
        throw InputError(fmt::format("the option --{} is given twice", option.string_key));
      } else {
        arguments.values_[option.string_key].push_back(value);
      }
    }
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  return arguments;
}

Registration::Registration(Command command) {
  command.options.push_back({"jobs,j", "N", "use at most N threads (default: all cores)"});
  command.options.push_back(
      {"verbose,v", "", "show each stage on standard error, with its sizes, time and memory"});
  command.options.push_back({"json", "", "print the result as JSON"});
  command.options.push_back({"help,h", "", "show this help"});
  const std::string name = command.name;
  command_table().emplace(name, std::move(command));
}

const std::map<std::string, Command>& all_commands() { return command_table(); }

}  // namespace certus::cli
