#include "verifier/campaign/reporting/shell_command.hpp"

#include <algorithm>
#include <cctype>
#include <string_view>

#include "solver/files/operand.hpp"

namespace certus {
namespace {

std::string quoted_for_shell(const std::string& word) {
  const auto is_plain = [](char byte) {
    return std::isalnum(static_cast<unsigned char>(byte)) != 0 ||
           std::string_view("_-./=:").find(byte) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return word;
  std::string quoted = "'";
  for (const char byte : word) quoted += byte == '\'' ? "'\\''" : std::string(1, byte);
  return quoted + "'";
}

}  // namespace

std::string certus_command(std::span<const std::string> arguments) {
  std::string command = "certus";
  for (const std::string& word : arguments)
    command += " " + quoted_for_shell(without_password(word));
  return command;
}

}  // namespace certus
