// A dump holds much that is no concern of a schema, and some that PostgreSQL 15 cannot parse:
// commands of psql, data, newer syntax. So it is cut into statements here, and only those on tables
// are parsed.

#include "solver/query/sql/schema_reader.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "certus/error.hpp"
#include "solver/files/utf8.hpp"
#include "solver/query/schema/names.hpp"
#include "solver/query/sql/parse_tree.hpp"

namespace certus::sql {
namespace {

struct DumpStatement {
  std::size_t position = 0;
  std::string_view text;
  /// Those outside quotes and comments, in lower case.
  std::vector<std::string> words;

  [[nodiscard]] bool has(std::string_view word) const {
    return std::ranges::count(words, word) > 0;
  }
};

class DumpSplitter {
 public:
  explicit DumpSplitter(std::string_view text) : text_(text) {}

  std::optional<DumpStatement> next() {
    DumpStatement statement;
    while (position_ < text_.size()) {
      if (statement.words.empty()) statement.position = position_;
      const std::string_view rest = text_.substr(position_);
      if (rest.front() == ';') {
        ++position_;
        if (!statement.words.empty()) break;
      } else if (rest.starts_with("--") || (rest.front() == '\\' && statement.words.empty())) {
        skip_past("\n");
      } else if (rest.starts_with("/*")) {
        skip_block_comment();
      } else if (is_letter(rest.front()) || rest.front() == '_' || !is_ascii(rest.front())) {
        statement.words.push_back(lower_case(take_word(true)));
        if (statement.words.back() == "e" && text_.substr(position_).starts_with('\''))
          skip_escaped_text();
      } else {
        skip_symbol();
      }
    }
    if (statement.words.empty()) return std::nullopt;
    statement.text = text_.substr(statement.position, position_ - statement.position);
    if (statement.words.front() == "copy" && statement.has("stdin")) skip_past("\n\\.");
    return statement;
  }

 private:
  void skip_past(std::string_view end) {
    const std::size_t found = text_.find(end, position_);
    position_ = found == std::string_view::npos ? text_.size() : found + end.size();
  }

  std::string_view take_word(bool with_dollars) {
    const std::size_t start = position_;
    for (; position_ < text_.size(); ++position_) {
      const char byte = text_[position_];
      if (!is_letter(byte) && !is_digit(byte) && is_ascii(byte) && byte != '_' &&
          (byte != '$' || !with_dollars))
        break;
    }
    return text_.substr(start, position_ - start);
  }

  void skip_block_comment() {
    int depth = 0;
    do {
      const std::string_view pair = text_.substr(position_, 2);
      const int step = pair == "/*" ? 1 : pair == "*/" ? -1 : 0;
      depth += step;
      position_ += step == 0 ? 1 : 2;
    } while (depth > 0 && position_ < text_.size());
  }

  void skip_escaped_text() {
    for (++position_; position_ < text_.size(); ++position_) {
      if (text_[position_] == '\\' || text_.substr(position_, 2) == "''") {
        ++position_;
      } else if (text_[position_] == '\'') {
        break;
      }
    }
    position_ = std::min(position_ + 1, text_.size());
  }

  /// One character, or all of the quoted text that it opens.
  void skip_symbol() {
    const std::size_t start = position_++;
    if (text_[start] == '\'' || text_[start] == '"') return skip_past(text_.substr(start, 1));
    if (text_[start] != '$') return;
    take_word(false);
    if (text_.substr(position_).starts_with('$'))
      skip_past(text_.substr(start, ++position_ - start));
  }

  std::string_view text_;
  std::size_t position_ = 0;
};

bool is_about_tables(const DumpStatement& statement) {
  const std::vector<std::string>& words = statement.words;
  if (words.size() < 2) return false;
  if (words[0] == "alter") {
    const bool adds_column =
        statement.has("add") && !statement.has("constraint") && !statement.has("generated");
    return words[1] == "table" && (statement.has("primary") || adds_column);
  }
  const auto is_modifier = [](const std::string& word) {
    return word == "temp" || word == "temporary" || word == "unlogged" || word == "global" ||
           word == "local" || word == "foreign";
  };
  const auto noun = std::find_if_not(words.begin() + 1, words.end(), is_modifier);
  return words[0] == "create" && noun != words.end() && (*noun == "table" || *noun == "domain");
}

class SchemaReader {
 public:
  explicit SchemaReader(Schema& schema) : schema_(schema) {}

  void read(const PgNode& statement) {
    if (statement.node_case == PG_QUERY__NODE__NODE_CREATE_STMT) {
      create(*statement.create_stmt);
    } else if (statement.node_case == PG_QUERY__NODE__NODE_CREATE_FOREIGN_TABLE_STMT) {
      create(*statement.create_foreign_table_stmt->base_stmt);
    } else if (statement.node_case == PG_QUERY__NODE__NODE_ALTER_TABLE_STMT) {
      alter(*statement.alter_table_stmt);
    } else if (statement.node_case == PG_QUERY__NODE__NODE_CREATE_DOMAIN_STMT) {
      const PgQuery__CreateDomainStmt& domain = *statement.create_domain_stmt;
      domains_[names_in({domain.domainname, domain.n_domainname}).back()] =
          type_of(*domain.type_name);
    }
  }

 private:
  static std::string name_of(const PgQuery__RangeVar& table) {
    return std::string_view(table.schemaname) == "public" ? table.relname : qualified_name(table);
  }

  Table& known_table(const PgQuery__RangeVar& name) {
    const Table* table = schema_.find_table(name_of(name));
    if (table == nullptr)
      throw InputError(fmt::format("no CREATE TABLE before this has {}", printable(name_of(name))));
    return schema_.tables[table - schema_.tables.data()];
  }

  [[nodiscard]] Type type_of(const PgQuery__TypeName& name) const {
    const auto domain = domains_.find(names_in({name.names, name.n_names}).back());
    if (domain != domains_.end() && name.n_array_bounds == 0) return domain->second;
    return named_type(name).value_or(Type{TypeKind::text});
  }

  static void set_key(Table& table, const std::vector<std::string>& names) {
    if (names.empty())
      throw InputError("a primary key USING INDEX is not read; name its columns, or use --key");
    Schema declared;
    declared.keys.push_back({"", names});
    table.key = declared.key_of(table, true);
  }

  void add_element(Table& table, const PgNode& element,
                   std::optional<std::vector<std::string>>& key) {
    const auto is_key = [](const PgNode* node) {
      return node->node_case == PG_QUERY__NODE__NODE_CONSTRAINT &&
             node->constraint->contype == PG_QUERY__CONSTR_TYPE__CONSTR_PRIMARY;
    };
    const auto declare_key = [&](std::vector<std::string> names) {
      if (key || table.key) throw InputError(printable(table.name) + " has two primary keys");
      key = std::move(names);
    };
    if (is_key(&element)) {
      declare_key(names_in({element.constraint->keys, element.constraint->n_keys}));
    } else if (element.node_case == PG_QUERY__NODE__NODE_TABLE_LIKE_CLAUSE) {
      for (const Column& column :
           std::vector(known_table(*element.table_like_clause->relation).columns)) {
        table.columns.push_back(column);
      }
    } else if (element.node_case == PG_QUERY__NODE__NODE_COLUMN_DEF) {
      const PgQuery__ColumnDef& column = *element.column_def;
      if (column.type_name != nullptr &&
          std::ranges::count(table.columns, column.colname, &Column::name) == 0) {
        table.columns.push_back({column.colname, type_of(*column.type_name)});
      }
      if (std::ranges::any_of(PgNodes(column.constraints, column.n_constraints), is_key))
        declare_key({column.colname});
    }
  }

  void create(const PgQuery__CreateStmt& statement) {
    // Its columns are those of a composite type, so a key can only be noted by name.
    if (statement.of_typename != nullptr) return;
    Table table{name_of(*statement.relation)};
    for (const PgNode* parent : PgNodes(statement.inh_relations, statement.n_inh_relations)) {
      for (const Column& column : known_table(*parent->range_var).columns) {
        if (std::ranges::count(table.columns, column.name, &Column::name) == 0)
          table.columns.push_back(column);
      }
    }
    std::optional<std::vector<std::string>> key;
    for (const PgNode* element : PgNodes(statement.table_elts, statement.n_table_elts))
      add_element(table, *element, key);
    if (key) set_key(table, *key);
    std::erase_if(schema_.tables, [&](const Table& earlier) { return earlier.name == table.name; });
    schema_.tables.push_back(std::move(table));
  }

  void alter(const PgQuery__AlterTableStmt& statement) {
    const std::string name = name_of(*statement.relation);
    Table undescribed{name};
    Table& table =
        schema_.find_table(name) != nullptr ? known_table(*statement.relation) : undescribed;
    std::optional<std::vector<std::string>> key;
    for (const PgNode* node : PgNodes(statement.cmds, statement.n_cmds)) {
      if (node->node_case != PG_QUERY__NODE__NODE_ALTER_TABLE_CMD) continue;
      const PgQuery__AlterTableCmd& command = *node->alter_table_cmd;
      if (command.subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_AddColumn ||
          command.subtype == PG_QUERY__ALTER_TABLE_TYPE__AT_AddConstraint) {
        add_element(table, *command.def, key);
      }
    }
    if (!key) return;
    if (&table != &undescribed || key->empty()) return set_key(table, *key);
    // Before the keys of flags, of which the last wins.
    schema_.keys.insert(schema_.keys.begin(), {name, std::move(*key)});
  }

  Schema& schema_;
  std::map<std::string, Type> domains_;
};

}  // namespace
}  // namespace certus::sql

namespace certus {

void read_schema(std::string_view text, const std::string& file, Schema& schema) {
  sql::DumpSplitter splitter(text);
  sql::SchemaReader reader(schema);
  bool has_tables = false;
  while (const auto statement = splitter.next()) {
    if (!sql::is_about_tables(*statement)) continue;
    has_tables = true;
    try {
      const sql::ParseTree tree(statement->text);
      for (const PgQuery__RawStmt* parsed : tree.statements()) reader.read(*parsed->stmt);
    } catch (const InputError& error) {
      throw InputError(file, line_number(text, statement->position), error.what());
    }
  }
  if (!has_tables)
    throw InputError(file, 0, "a schema needs CREATE TABLE or ALTER TABLE ... ADD PRIMARY KEY");
}

}  // namespace certus
