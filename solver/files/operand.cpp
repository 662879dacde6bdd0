#include "solver/files/operand.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "solver/files/codec.hpp"
#include "solver/files/utf8.hpp"

namespace certus {
namespace {

constexpr std::string_view scheme_end = "://";
/// As in a connection string, which someone may give in place of a URL.
constexpr std::string_view password_setting = "password=";

std::filesystem::path uncompressed_name(const std::filesystem::path& path) {
  return compression_of_name(path.extension().string()) ? path.stem() : path.filename();
}

/// As libpq does, this takes all up to the first `@` for the user and password, unless a `/` comes
/// first. Returns 0 if there are none.
std::size_t credentials_length(std::string_view after_scheme) {
  const std::size_t end = after_scheme.find_first_of("@/");
  return end != std::string_view::npos && after_scheme[end] == '@' ? end + 1 : 0;
}

/// What is no plain `name=value` may be the rest of a password that holds `&`.
bool is_public_parameter(std::string_view parameter) {
  const std::size_t sign = parameter.find_first_not_of("abcdefghijklmnopqrstuvwxyz_");
  return sign != std::string_view::npos && parameter[sign] == '=' &&
         parameter.find("password") == std::string_view::npos;
}

}  // namespace

Operand parse_operand(const std::string& text) {
  const std::size_t sign = text.find('=');
  std::error_code ignored;
  if (sign == std::string::npos || sign == 0 || text.find('/') < sign ||
      text.starts_with(password_setting) || std::filesystem::exists(text, ignored)) {
    return {std::nullopt, text};
  }
  return {text.substr(0, sign), text.substr(sign + 1)};
}

bool is_url(std::string_view path) {
  const std::size_t end = path.find(scheme_end);
  return end != std::string_view::npos && end > 0 &&
         std::ranges::all_of(path.substr(0, end), [](char byte) {
           return is_letter(byte) || is_digit(byte) || byte == '+' || byte == ':';
         });
}

bool has_unescaped_password(std::string_view url) {
  std::string_view rest = url.substr(url.find(scheme_end) + scheme_end.size());
  const std::string_view credentials = rest.substr(0, credentials_length(rest));
  if (credentials.find(password_setting) != std::string_view::npos) return true;
  rest.remove_prefix(credentials.size());
  // Only the value of a parameter may hold a further @.
  const std::size_t first_value = rest.find('=', rest.find('?'));
  return rest.find('@') < first_value;
}

std::string without_password(std::string_view word) {
  const std::size_t scheme = word.find(scheme_end);
  if (scheme == std::string_view::npos) {
    const std::size_t setting = word.find(password_setting);
    if (setting == std::string_view::npos) return std::string(word);
    return std::string(word.substr(0, setting + password_setting.size())) + "...";
  }
  std::string shown(word.substr(0, scheme + scheme_end.size()));
  if (has_unescaped_password(word)) return shown + "...";
  std::string_view rest = word.substr(shown.size());
  if (const std::size_t length = credentials_length(rest); length > 0) {
    shown.append(rest.substr(0, rest.find_first_of(":@"))).push_back('@');
    rest.remove_prefix(length);
  }
  std::size_t end = rest.find('?');
  shown += rest.substr(0, end);
  for (char separator = '?'; end != std::string_view::npos;) {
    rest.remove_prefix(end + 1);
    end = rest.find('&');
    if (!is_public_parameter(rest.substr(0, end))) continue;
    shown.append(1, separator).append(rest.substr(0, end));
    separator = '&';
  }
  return shown;
}

std::string display_name(const std::string& path) {
  return path == "-" ? "standard input" : without_password(path);
}

std::string file_stem(const std::string& path) { return uncompressed_name(path).stem().string(); }

std::string file_extension(const std::string& path) {
  return lower_case(uncompressed_name(path).extension().string());
}

std::optional<std::string> real_path(const std::string& path) {
  std::error_code error;
  const auto real = std::filesystem::canonical(path == "-" ? "/dev/stdin" : path, error);
  return error ? std::nullopt : std::optional(real.string());
}

std::vector<std::string> table_files(const std::string& folder) {
  constexpr std::array<std::string_view, 10> extensions{
      ".csv", ".tsv", ".psv", ".tbl", ".json", ".jsonl", ".ndjson", ".parquet", ".xlsx", ".xlsm"};
  std::vector<std::string> paths;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename();
    // Excel keeps a lock file ~$NAME.xlsx beside an open workbook.
    if (name.starts_with('.') || name.starts_with("~$") || entry.is_directory(ignored)) continue;
    if (std::ranges::count(extensions, file_extension(name)) > 0) paths.push_back(entry.path());
  }
  std::ranges::sort(paths);
  return paths;
}

}  // namespace certus
