#include "cli/explaining/grounds_output.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "solver/base/words.hpp"
#include "solver/explain/reports/key_rows.hpp"
#include "solver/files/utf8.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus::cli {
namespace {

/// Two lists of choices then fit on one screen.
constexpr std::size_t most_choices_shown = 8;

/// `orders(id: 7 | item: bolt)`.
std::string atom_text(const KeyRows& key, const Version& version) {
  std::string text = shown_cell(key.table) + '(';
  for (std::size_t i = 0; i < key.columns.size(); ++i) {
    if (i > 0) text += i == key.key_length ? " | " : ", ";
    text += shown_cell(key.columns[i], ",|:") + ": " + shown_cell(version.values[i], ",|()");
  }
  return text + ')';
}

std::string alternatives_text(std::span<const std::string> atoms, std::size_t most) {
  std::string text;
  for (const std::string& atom : atoms.first(std::min(most, atoms.size()))) {
    text += (text.empty() ? "" : "  or  ") + atom;
  }
  return atoms.size() > most ? text + "  or  " + with_commas(atoms.size() - most) + " more" : text;
}

std::string this_or_these(std::size_t count, std::string_view noun) {
  return count == 1 ? fmt::format("this {}", noun) : "these " + counted(count, noun);
}

Json key_rows_json(const KeyRows& key) {
  Json rows = Json::array();
  for (const Version& version : key.versions) {
    for (const Place& place : version.places) {
      rows.push_back(
          {{"file", place.file}, {"line", place.line}, {"values", cells_json(version.values)}});
    }
  }
  return {{"table", key.table},
          {"key", cells_json(std::span(key.versions.front().values).first(key.key_length))},
          {"names", key.columns},
          {"rows", std::move(rows)}};
}

}  // namespace

Json cells_json(std::span<const std::optional<std::string>> cells) {
  Json values = Json::array();
  for (const auto& cell : cells) values.push_back(cell ? Json(*cell) : Json());
  return values;
}

void add_share(Json& json, const Share& share) {
  json["share"] = share.value;
  json["exact"] = share.is_exact();
  json["error"] = share.error;
}

std::vector<std::string> GroundsOutput::spelled(FactId fact) const {
  if (!instance_.query.question) return {format_fact(instance_.database, fact)};
  const KeyRows key = rows_.of(fact);
  std::vector<std::string> atoms;
  atoms.reserve(key.versions.size());
  for (const Version& version : key.versions) atoms.push_back(atom_text(key, version));
  return atoms;
}

std::vector<std::string> GroundsOutput::spelled(BlockId block) const {
  std::vector<std::string> atoms;
  for (const FactId fact : instance_.database.blocks().facts(block)) {
    for (std::string& atom : spelled(fact)) atoms.push_back(std::move(atom));
  }
  return atoms;
}

std::string GroundsOutput::block_lines(std::span<const BlockId> blocks) const {
  std::string text;
  for (const BlockId block : blocks) {
    text += fmt::format("  {}    {}\n", printable(alternatives_text(spelled(block), 6)),
                        places_text(all_places(rows_.of(block).key)));
  }
  return text;
}

std::string GroundsOutput::choice_lines(const Choices& choices, std::string_view outcome,
                                        std::string_view subject) const {
  const std::size_t count = choices.facts.size();
  std::string text =
      fmt::format("\nEvery repair that makes {} {} {}{}:\n", this_or_these(count, "choice"),
                  outcome, subject, choices.is_minimal ? "" : "; fewer may do");
  for (const FactId fact : std::span(choices.facts).first(std::min(count, most_choices_shown))) {
    const KeyRows chosen = rows_.of(fact);
    const KeyRows& all = rows_.of(instance_.database.blocks().block_of(fact)).key;
    text += fmt::format("  {}    {} ({} of {})\n", printable(alternatives_text(spelled(fact), 2)),
                        places_text(all_places(chosen)), with_commas(row_count(chosen)),
                        counted(row_count(all), "row"));
  }
  if (count <= most_choices_shown) return text;
  return text + fmt::format("  and {} more, which --json lists\n",
                            with_commas(count - most_choices_shown));
}

std::string GroundsOutput::text(const Grounds& grounds, std::string_view subject) const {
  switch (grounds.standing) {
    case Standing::certain:
      return fmt::format("\nEvery repair of {} gives {}; {}:\n{}",
                         this_or_these(grounds.forcing.blocks.size(), "block"), subject,
                         grounds.forcing.is_minimal ? "none can be left out" : "fewer may do",
                         block_lines(grounds.forcing.blocks));
    case Standing::doubtful:
      return choice_lines(grounds.losing, "lacks", subject) +
             choice_lines(grounds.keeping, "gives", subject);
    case Standing::impossible:
      return fmt::format("\nNo repair gives {}, so it is impossible: {}.\n{}{}", subject,
                         grounds.is_in_unrepaired_data ? "it would take two rows of one key"
                                                       : "no choice among the rows can give it",
                         grounds.named.empty() ? "" : "The rows that come closest:\n",
                         block_lines(grounds.named));
    case Standing::unknown: break;
  }
  return fmt::format("\nThere is no explanation: {}.\n", grounds.reason);
}

Json GroundsOutput::blocks_json(std::span<const BlockId> blocks) const {
  Json keys = Json::array();
  for (const BlockId block : blocks) keys.push_back(key_rows_json(rows_.of(block).key));
  return keys;
}

Json GroundsOutput::choices_json(const Choices& choices) const {
  Json keys = Json::array();
  for (const FactId fact : choices.facts) keys.push_back(key_rows_json(rows_.of(fact)));
  return keys;
}

Json GroundsOutput::json(const Grounds& grounds) const {
  Json json{{"standing", to_text(grounds.standing)}};
  if (grounds.standing == Standing::unknown) {
    json["reason"] = grounds.reason;
    return json;
  }
  add_share(json, grounds.share);
  json["minimal"] = grounds.is_minimal();
  if (grounds.standing == Standing::certain) {
    Json& blocks = json["blocks"] = Json::array();
    for (const BlockId block : grounds.forcing.blocks) blocks.push_back(spelled(block));
    json["forcing"] = blocks_json(grounds.forcing.blocks);
    return json;
  }
  Json& choices = json["choices"] = Json::array();
  for (const FactId fact : grounds.losing.facts) choices.push_back(spelled(fact).front());
  if (grounds.standing == Standing::doubtful) {
    json["losing"] = choices_json(grounds.losing);
    json["keeping"] = choices_json(grounds.keeping);
  } else {
    json["closest"] = blocks_json(grounds.named);
  }
  return json;
}

}  // namespace certus::cli
