#include "bench/compare/plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <set>

#include "reductions/families/family.hpp"
#include "solver/files/operand.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "verifier/campaign/judging/external_solver.hpp"

namespace certus::compare {
namespace {

constexpr std::size_t longest_list = 1000;

std::vector<std::string_view> split_at(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; end != std::string_view::npos;) {
    end = text.find(separator);
    parts.push_back(trimmed(text.substr(0, end)));
    text.remove_prefix(end == std::string_view::npos ? text.size() : end + 1);
  }
  return parts;
}

struct NumberRange {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
  std::uint64_t step = 1;
  bool is_geometric = false;
};

std::optional<NumberRange> parse_range(std::string_view text) {
  const auto take_number = [&](std::uint64_t& number) {
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), number);
    text.remove_prefix(parsed.ptr - text.data());
    return parsed.ec == std::errc{};
  };
  const auto take = [&](std::string_view mark) {
    const bool found = text.starts_with(mark);
    if (found) text.remove_prefix(mark.size());
    return found;
  };
  NumberRange range;
  if (!take_number(range.first)) return std::nullopt;
  range.last = range.first;
  if (take("..")) {
    if (!take_number(range.last)) return std::nullopt;
    range.is_geometric = take("x");
    if ((range.is_geometric || take("+")) && !take_number(range.step)) return std::nullopt;
  }
  const bool grows = range.is_geometric ? range.step > 1 && range.first > 0 : range.step > 0;
  return text.empty() && grows && range.first <= range.last ? std::optional(range) : std::nullopt;
}

std::vector<std::optional<std::uint64_t>> parse_ks(std::string_view list) {
  std::vector<std::optional<std::uint64_t>> ks;
  for (const std::string_view item : split_at(list, ',')) {
    if (item == "auto") {
      ks.emplace_back();
    } else {
      for (const std::uint64_t k : parse_numbers(item, "-k", 1)) ks.emplace_back(k);
    }
  }
  std::ranges::sort(ks, {}, [](const auto& k) { return k.value_or(UINT64_MAX); });
  return ks;
}

const Family& family_named(std::string_view name) {
  std::string known;
  for (const Family& family : all_families()) {
    if (family.name == name) return family;
    known += fmt::format(" {}", family.name);
  }
  throw InputError(fmt::format("--family takes one of{}, not {}", known, excerpt(name)));
}

std::string_view default_sizes(const Series& series) {
  const std::string& family = series.generator.front();
  if (family == "pigeons") return "4..8,10..16+2,24,32";
  if (family == "triangles") return "10..10000x10,30..30000x10";
  if (family != "hard") return "100..100000x10";
  return std::ranges::count(series.generator, "--formula=pigeonhole") > 0 ? "2..10" : "4..64x2";
}

std::optional<Contender> outside_contender(std::string_view name) {
  for (const auto kind : {Contender::Kind::rival, Contender::Kind::sat_solver}) {
    Contender contender{.kind = kind};
    const std::string prefix = contender.name();
    if (!name.starts_with(prefix)) continue;
    contender.program = name.substr(prefix.size());
    program_words(contender.program);
    return contender;
  }
  return std::nullopt;
}

std::vector<std::string> folder_sources(const std::string& folder) {
  std::vector<std::string> sources = table_files(folder);
  if (sources.empty()) {
    throw InputError(folder, 0,
                     "a folder is one instance, made of tables, and this one has none; to compare "
                     "on each of its files, name the files");
  }
  std::error_code ignored;
  const auto query = std::filesystem::path(folder) / "query.cqa";
  if (std::filesystem::exists(query, ignored)) sources.push_back(query);
  return sources;
}

std::vector<std::string> operand_sources(const std::string& operand) {
  namespace fs = std::filesystem;
  if (is_url(parse_operand(operand).path)) return {operand};
  std::error_code error;
  fs::file_status status = fs::status(operand, error);
  if (fs::is_directory(status)) return folder_sources(operand);
  if (const std::size_t sign = operand.find('='); error && sign != std::string::npos) {
    status = fs::status(operand.substr(sign + 1), error);
  }
  if (operand != "-" && error) throw InputError(operand, 0, error.message());
  if (operand == "-" || !fs::is_regular_file(status)) {
    throw InputError(operand, 0, "every run reads the data anew, so it must be in a regular file");
  }
  return {operand};
}

}  // namespace

std::string_view Contender::algorithm_name() const {
  if (kind == Kind::certus) return to_text(algorithm);
  return kind == Kind::rival ? "exec" : "dimacs";
}

std::string Contender::name() const {
  const std::string_view base = algorithm_name();
  if (kind != Kind::certus) return fmt::format("{}:{}", base, without_password(program));
  return k ? fmt::format("{}-{}", base, *k)
           : fmt::format("{}{}", base, plain_encoding ? "-plain" : "");
}

std::vector<std::uint64_t> parse_numbers(std::string_view list, std::string_view option,
                                         std::uint64_t lowest) {
  std::set<std::uint64_t> numbers;
  for (const std::string_view item : split_at(list, ',')) {
    const auto range = parse_range(item);
    if (!range || range->first < lowest) {
      throw InputError(fmt::format(
          "{} takes whole numbers of at least {}, as in 4,6 or 4..9 or 10..50+10 or 10..1000x10, "
          "not {}",
          option, lowest, excerpt(item)));
    }
    for (std::uint64_t n = range->first;;) {
      numbers.insert(n);
      if (numbers.size() > longest_list) {
        throw InputError(fmt::format("{} takes at most {} numbers; give a step, as in 10..5000x2",
                                     option, longest_list));
      }
      if ((range->is_geometric ? range->last / n : range->last - n) < range->step) break;
      n = range->is_geometric ? n * range->step : n + range->step;
    }
  }
  return {numbers.begin(), numbers.end()};
}

std::vector<Contender> parse_contenders(std::string_view algorithms,
                                        const std::optional<std::string>& ks) {
  std::vector<Contender> contenders;
  const auto add = [&](const Contender& contender) {
    if (std::ranges::count(contenders, contender) == 0) contenders.push_back(contender);
  };
  bool uses_k = false;
  for (const std::string_view name : split_at(algorithms, ',')) {
    if (const auto outsider = outside_contender(name)) {
      add(*outsider);
      continue;
    }
    const bool is_plain = name == "sat-plain";
    const auto algorithm = algorithm_named(is_plain ? "sat" : name);
    if (!algorithm) {
      throw InputError(
          "--algorithm takes auto, sat, sat-plain, cert, matching, combined, enumerate, "
          "exec:PROGRAM and dimacs:PROGRAM, not " +
          excerpt(name));
    }
    if (algorithm == Algorithm::cert || algorithm == Algorithm::combined) {
      uses_k = true;
      for (const auto& k : parse_ks(ks.value_or("1..4"))) add({*algorithm, k});
    } else {
      add({.algorithm = *algorithm, .plain_encoding = is_plain});
    }
  }
  if (ks && !uses_k) throw InputError("-k applies to cert and combined; --algorithm has neither");
  return contenders;
}

Series family_series(std::string_view spec, const std::optional<std::string>& sizes,
                     std::span<const std::uint64_t> seeds) {
  const auto parts = split_at(spec, ':');
  const Family& family = family_named(parts.front());
  Series series{.name = std::string(family.name),
                .generator = {std::string(family.name)},
                .size_label = fmt::format("size N ({})", family.size_counts)};
  const std::string options = fmt::format("{}sizes ", family.options);
  const auto allowed = split_at(trimmed(options), ' ');
  std::optional<std::string> size_list = sizes;
  for (const std::string_view part : std::span(parts).subspan(1)) {
    const std::string_view option = part.substr(0, part.find('='));
    if (option.size() + 1 >= part.size() || std::ranges::count(allowed, option) == 0) {
      throw InputError(fmt::format("the family {} takes OPTION=VALUE with one of: {}; not {}",
                                   family.name, trimmed(options), excerpt(part)));
    }
    if (option == "sizes") {
      size_list = part.substr(option.size() + 1);
    } else {
      series.name += fmt::format(":{}", part);
      series.generator.push_back(fmt::format("--{}", part));
    }
  }
  const std::string list = size_list.value_or(std::string(default_sizes(series)));
  for (const std::uint64_t size : parse_numbers(list, "--sizes", 1)) {
    for (const std::uint64_t seed : seeds) {
      const std::string suffix = seeds.size() > 1 ? fmt::format(" seed {}", seed) : "";
      series.subjects.push_back({fmt::format("{} {}{}", series.name, size, suffix), size, seed});
    }
  }
  return series;
}

Series file_series(std::span<const std::string> operands, bool together) {
  Series series{.name = "files", .size_label = "facts"};
  for (const std::string& operand : operands) {
    if (!together || series.subjects.empty()) series.subjects.emplace_back();
    Subject& subject = series.subjects.back();
    subject.name += (subject.name.empty() ? "" : " ") + without_password(operand);
    for (std::string& source : operand_sources(operand)) {
      subject.sources.push_back(std::move(source));
    }
  }
  return series;
}

}  // namespace certus::compare
