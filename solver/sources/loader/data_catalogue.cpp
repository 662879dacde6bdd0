#include "solver/sources/loader/data_catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/schema/names.hpp"
#include "solver/sources/names.hpp"

namespace certus {
namespace {

bool is_column_number(const std::string& name) { return std::ranges::all_of(name, is_digit); }

/// Either may lack its schema.
bool names_table(std::string_view declared, std::string_view table) {
  const auto bare = [](std::string_view name) {
    return lower_case(name.substr(name.rfind('.') + 1));
  };
  return bare(declared) == bare(table);
}

}  // namespace

DataCatalogue::DataCatalogue(SourceSet& sources, std::vector<std::string> wanted,
                             const ReadContext& context)
    : sources_(sources),
      context_(context),
      schema_(context.options.schema),
      wanted_(std::move(wanted)) {
  sources.expect(wanted_);
}

TableHint DataCatalogue::declared_hint(const std::string& name) const {
  const Table* declared = schema_.find_table(name);
  if (declared == nullptr || declared->signature) return {};
  return {.declared_names = column_names(*declared)};
}

DataTable* DataCatalogue::find_known(std::span<const FoundTable> found) {
  for (DataTable& table : tables_) {
    if (table.parts().front().table == found.front().table) return &table;
  }
  return nullptr;
}

bool DataCatalogue::is_lone(const std::string& name) const {
  return std::ranges::all_of(wanted_,
                             [&](const std::string& other) { return names_table(other, name); });
}

std::optional<Table> DataCatalogue::find_table(const std::string& name) {
  if (!by_name_.contains(name)) {
    TableHint hint = declared_hint(name);
    hint.wants_all = true;
    if (context_.options.header)
      hint.names = schema_.key_names(name, is_lone(name)).value_or(hint.names);
    std::erase_if(hint.names, is_column_number);
    const std::vector<FoundTable> found = sources_.find(name, hint, context_);
    if (found.empty()) return std::nullopt;
    DataTable* table = find_known(found);
    if (table == nullptr) {
      // Sources may spell their names alike, and yet differ in which of them they serve.
      const std::string own = by_name_.contains(found.front().name) ? name : found.front().name;
      table = by_name_[own] =
          &tables_.emplace_back(own, unite_parts(found, context_.warnings), true, context_);
    }
    by_name_[name] = table;
  }
  const DataTable& data = *by_name_.at(name);
  Table table{data.name()};
  for (const std::string& column : data.column_names()) table.columns.push_back({column});
  table.key = schema_.key_of(table, is_lone(name));
  if (const auto length = data.parts().front().table->key_length();
      length.value_or(0) > 0 && !table.key) {
    table.key.emplace();
    for (std::size_t column = 0; column < *length; ++column) table.key->push_back(column);
  }
  return table;
}

DataTable* DataCatalogue::find_relation(const Signature& signature) {
  if (const auto known = by_name_.find(signature.name); known != by_name_.end())
    return known->second;
  TableHint hint = declared_hint(signature.name);
  if (signature.columns.empty()) hint.width = signature.arity;
  for (const ColumnRef& column : signature.columns) {
    if (const auto* name = std::get_if<std::string>(&column)) {
      hint.names.push_back(*name);
    } else {
      hint.highest_number = std::max(hint.highest_number, std::get<std::size_t>(column));
    }
  }
  const std::vector<FoundTable> found = sources_.find(signature.name, hint, context_);
  if (found.empty()) return nullptr;
  // Two copies would be repaired apart, and so lose the self-join.
  if (const DataTable* other = find_known(found)) {
    throw InputError(fmt::format("{} and {} both name the table {}; spell them alike",
                                 other->name(), signature.name, excerpt(found.front().name)));
  }
  return by_name_[signature.name] =
             &tables_.emplace_back(signature.name, bind_parts(found, signature, context_.warnings),
                                   context_.options.empty_is_null, context_);
}

void DataCatalogue::refuse_missing(const Signature& signature) {
  std::vector<std::string> found = table_names();
  std::ranges::sort(found);
  const std::string remedy =
      sources_.has_only_facts()
          ? fmt::format("in a .cqa file, '#defined {}/{}.' declares an empty one",
                        quote_unless_word(signature.name), signature.arity)
          : fmt::format("{}=PATH assigns a table to it", signature.name);
  throw InputError(fmt::format("the data has no relation {}; it has {}; {}", signature.name,
                               found.empty() ? "none" : list_names(found), remedy));
}

DataTable& DataCatalogue::data_of(const Table& table) {
  if (!table.signature) return *by_name_.at(table.name);
  DataTable* const data = find_relation(*table.signature);
  if (data == nullptr) refuse_missing(*table.signature);
  return *data;
}

std::vector<std::string> DataCatalogue::table_names() { return sources_.table_names(context_); }

std::optional<Type> DataCatalogue::declared_type(const Table& table, std::size_t column) {
  // Plain atoms ask this too, and must not pay for opening the tables of a file of facts.
  if (schema_.tables.empty() && schema_.types.empty()) return std::nullopt;
  // A certificate's tables for atoms have the positions as their columns.
  if (const Table* declared = schema_.find_table(table.name);
      declared != nullptr && table.signature && declared->signature == table.signature) {
    const Type& type = declared->columns[column].type;
    return type.kind == TypeKind::unknown ? std::nullopt : std::optional(type);
  }
  const DataTable& data = data_of(table);
  const TablePart& part = data.parts().front();
  const std::size_t number = part.columns[column] + 1;
  const auto by_name = schema_.type_of(table.name, data.column_names()[column], number);
  return by_name || !part.table->columns()[number - 1].name.empty()
             ? by_name
             : schema_.type_of(table.name, "", number);
}

Type DataCatalogue::column_type(const Table& table, std::size_t column) {
  return data_of(table).type_of(column, declared_type(table, column));
}

std::string DataCatalogue::why_text(const Table& table, std::size_t column, const Type& wanted) {
  const std::string cause = data_of(table).why_text(column, wanted);
  return cause.empty() ? cause : "; " + cause;
}

bool DataCatalogue::verify_guesses() {
  bool has_changed = false;
  for (DataTable& table : tables_) has_changed |= table.verify_guesses();
  return has_changed;
}

void DataCatalogue::check_declarations() {
  const auto require_table = [&](std::string_view flag, const std::string& name) {
    const auto is_named = [&](const std::string& table) { return names_table(name, table); };
    if (name.empty() || std::ranges::any_of(wanted_, is_named)) return;
    const std::vector<std::string> names = table_names();
    if (std::ranges::any_of(names, is_named)) return;
    // One set of flags may serve many queries, each with its own files; a slip leaves a table bare.
    const auto is_bare = [&](const std::string& table) {
      return !schema_.key_names(table, wanted_.size() == 1);
    };
    if (flag == "--key" && std::ranges::none_of(wanted_, is_bare)) return;
    context_.warnings.push_back(fmt::format("{} names the table {}, which the data does not have{}",
                                            flag, printable(name), suggest_name(names, name)));
  };
  for (const Schema::Key& key : schema_.keys) require_table("--key", key.table);
  for (const Schema::ColumnType& type : schema_.types) {
    require_table("--type", type.table);
    std::vector<std::string> columns;
    for (const DataTable& table : tables_) {
      if (!type.table.empty() && !names_table(type.table, table.name())) continue;
      const std::vector<std::string> names = shown_column_names(*table.parts().front().table);
      columns.insert(columns.end(), names.begin(), names.end());
    }
    if (columns.empty() || is_column_number(type.column) ||
        !matching_names(columns, type.column).empty())
      continue;
    throw InputError(fmt::format("--type names the column {}, but there is none{}",
                                 printable(type.column), suggest_name(columns, type.column)));
  }
}

}  // namespace certus
