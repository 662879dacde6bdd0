#include "solver/sources/workbook/workbook.hpp"

#include <algorithm>
#include <map>

namespace certus {
namespace {

std::string find_workbook_part(const Package& package, const std::string& place,
                               const Budget& budget) {
  for (const Package::Relationship& relationship : package.relationships("", budget)) {
    if (relationship.kind != "officeDocument") continue;
    if (!relationship.part.ends_with(".bin")) return relationship.part;
    throw InputError(place, 0, "a binary workbook (.xlsb) is not read; save it as .xlsx");
  }
  throw InputError(place, 0,
                   package.has_part("content.xml")
                       ? "an OpenDocument file is not read; save it as .xlsx"
                       : "this is a ZIP archive, but no workbook; unpack it first");
}

std::vector<NumberFormat> read_formats(const Package& package, const std::string& part,
                                       const Budget& budget) {
  std::map<std::size_t, NumberFormat> custom;
  std::vector<NumberFormat> formats;
  // Conditional and named styles have elements of the same names in other lists.
  std::string list;
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "numFmts" || tag.name == "cellXfs") list = tag.name;
    const std::size_t id = tag.number("numFmtId").value_or(0);
    if (list == "numFmts" && tag.name == "numFmt") {
      custom[id] = custom_format(tag.attribute("formatCode").value_or(""));
    } else if (list == "cellXfs" && tag.name == "xf") {
      formats.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
    }
  };
  const auto close = [&](std::string_view name, std::string_view /*text*/) {
    if (name == list) list.clear();
  };
  package.read_part(part, {open, close}, budget);
  return formats;
}

}  // namespace

Workbook::Workbook(Bytes archive, std::string file_place, const Budget& budget)
    : place(std::move(file_place)), package(std::move(archive), place) {
  const std::string part = find_workbook_part(package, place, budget);
  relationships = package.relationships(part, budget);
  std::map<std::string_view, std::string_view> worksheet_parts;
  for (const Package::Relationship& relationship : relationships) {
    if (relationship.kind == "worksheet") worksheet_parts[relationship.id] = relationship.part;
  }
  const auto open = [&](const XmlTag& tag) {
    if (tag.name == "fileVersion" && tag.attribute("appName") == "Calc") {
      dates = DateSystem::proleptic_1900;
    } else if (tag.name == "workbookPr" && tag.flag("date1904")) {
      dates = DateSystem::from_1904;
    } else if (tag.name == "calcPr") {
      awaits_calculation = tag.flag("fullCalcOnLoad");
    } else if (tag.name == "sheet") {
      const auto sheet = worksheet_parts.extract(tag.attribute("id").value_or(""));
      if (!sheet) return;
      sheets.push_back({.part = std::string(sheet.mapped()),
                        .is_hidden = tag.attribute("state").value_or("visible") != "visible"});
      append_cell_string(sheets.back().name, tag.attribute("name").value_or(""));
    }
  };
  package.read_part(part, {open}, budget);
  if (sheets.empty()) throw InputError(place, 0, "this document has no worksheet");
}

void Workbook::read_shared_parts(const Budget& budget) {
  if (!string_starts.empty()) return;
  std::vector<std::size_t> starts{0};
  strings.clear();
  RichText rich_text;
  const auto open = [&](const XmlTag& tag) { rich_text.open(tag.name); };
  const auto close = [&](std::string_view name, std::string_view text) {
    rich_text.close(name, text, strings);
    if (name == "si") starts.push_back(strings.size());
    budget.check_memory(2 * (strings.size() + starts.size() * sizeof(std::size_t)), place);
  };
  using Relationship = Package::Relationship;
  const auto shared = std::ranges::find(relationships, "sharedStrings", &Relationship::kind);
  // Some writers list this part without having it; a cell that needs it is then refused.
  if (shared != relationships.end() && package.has_part(shared->part)) {
    package.read_part(shared->part, {open, close}, budget);
  }
  const auto styles = std::ranges::find(relationships, "styles", &Relationship::kind);
  if (styles != relationships.end()) formats = read_formats(package, styles->part, budget);
  string_starts = std::move(starts);
}

}  // namespace certus
