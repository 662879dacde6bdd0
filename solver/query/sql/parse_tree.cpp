#include "solver/query/sql/parse_tree.hpp"

#include <fmt/core.h>
#include <pg_query.h>

#include <algorithm>

#include "solver/files/utf8.hpp"
#include "solver/query/atoms/scanner.hpp"
#include "solver/query/binding/typing.hpp"
#include "solver/query/expressions/values.hpp"

namespace certus::sql {
namespace {

/// Frees a result of libpg_query at the end of its scope.
template <class Result, void (*Free)(Result)>
struct Owned {
  explicit Owned(Result given) : result(given) {}
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  ~Owned() { Free(result); }

  Result result;
};

/// For a syntax error at a keyword that often names a column, or just after one.
std::string quoting_advice(std::string_view text, std::size_t position) {
  if (text.substr(position).starts_with('`')) return "; quote a name with double quotes";
  const auto is_in_word = [](char byte) {
    return is_letter(byte) || is_digit(byte) || byte == '_';
  };
  const std::string_view before = trimmed(text.substr(0, position));
  const std::string last = lower_case(std::string(
      std::find_if_not(before.rbegin(), before.rend(), is_in_word).base(), before.end()));
  const std::string_view after = text.substr(position);
  const std::string next =
      lower_case(std::string(after.begin(), std::ranges::find_if_not(after, is_in_word)));
  for (const std::string word :
       {"order", "group", "desc", "end", "to", "table", "check", "default", "column"}) {
    if (word != next && (word != last || (word != "order" && word != "group"))) continue;
    return fmt::format("; if {0} is a name, write \"{0}\"", word);
  }
  return {};
}

[[noreturn]] void fail_as_postgres(std::string_view text, const PgQueryError& error) {
  // Its cursor counts characters, from 1.
  std::size_t position = 0;
  for (int i = 1; i < error.cursorpos && position < text.size(); ++i) {
    position += character_length(text.substr(position));
  }
  constexpr std::size_t longest_message = 200;
  throw SyntaxError(text, position,
                    printable(std::string_view(error.message).substr(0, longest_message)) +
                        quoting_advice(text, position));
}

const std::uint8_t* bytes_of(const PgQueryProtobuf& message) {
  return reinterpret_cast<const std::uint8_t*>(message.data);
}

/// The text between a pair of brackets, or between CASE and END.
struct Bracket {
  bool is_case = false;
  /// The operators since the last comma, AND or OR, and the deepest bracket among them.
  std::size_t chain = 0;
  std::size_t inner = 0;
  std::size_t deepest = 0;
  std::size_t open_betweens = 0;

  [[nodiscard]] std::size_t depth() const { return std::max(deepest, chain + inner); }
  void end_chain() {
    deepest = depth();
    chain = inner = 0;
  }
};

}  // namespace

void ParseTree::FreeTree::operator()(PgQuery__ParseResult* tree) const {
  pg_query__parse_result__free_unpacked(tree, nullptr);
}

ParseTree::ParseTree(std::string_view text) : text_(text) {
  if (text.size() > max_sql_bytes) {
    fail(0, fmt::format("an SQL statement may be at most {} MB long", max_sql_bytes >> 20));
  }
  for (std::size_t i = 0; i < text.size(); i += character_length(text.substr(i))) {
    if (text[i] == '\0' || character_length(text.substr(i)) == 0)
      fail(i, "SQL must be text in UTF-8");
  }
  const std::string terminated(text);
  scan(terminated);
  refuse_deep_nesting();
  const Owned<PgQueryProtobufParseResult, pg_query_free_protobuf_parse_result> parsed(
      pg_query_parse_protobuf(terminated.c_str()));
  if (parsed.result.error != nullptr) fail_as_postgres(text, *parsed.result.error);
  const PgQueryProtobuf& message = parsed.result.parse_tree;
  tree_.reset(pg_query__parse_result__unpack(nullptr, message.len, bytes_of(message)));
  if (!tree_) fail(0, "this statement is not supported");
}

void ParseTree::scan(const std::string& text) {
  const Owned<PgQueryScanResult, pg_query_free_scan_result> scanned(pg_query_scan(text.c_str()));
  if (scanned.result.error != nullptr) fail_as_postgres(text, *scanned.result.error);
  const auto free_tokens = [](PgQuery__ScanResult* all) {
    pg_query__scan_result__free_unpacked(all, nullptr);
  };
  const std::unique_ptr<PgQuery__ScanResult, decltype(free_tokens)> tokens(
      pg_query__scan_result__unpack(nullptr, scanned.result.pbuf.len,
                                    bytes_of(scanned.result.pbuf)));
  if (!tokens) throw std::bad_alloc();
  for (const PgQuery__ScanToken* token : std::span(tokens->tokens, tokens->n_tokens)) {
    if (token->token == PG_QUERY__TOKEN__SQL_COMMENT || token->token == PG_QUERY__TOKEN__C_COMMENT)
      continue;
    // After a full stop, any keyword is a name.
    const bool is_name = !tokens_.empty() && tokens_.back().kind == PG_QUERY__TOKEN__ASCII_46 &&
                         token->keyword_kind != PG_QUERY__KEYWORD_KIND__NO_KEYWORD;
    tokens_.push_back({is_name ? PG_QUERY__TOKEN__IDENT : token->token, position_at(token->start)});
  }
}

// libpg_query walks its tree recursively and checks no depth, and a chain such as 1+1+1 is as deep
// as it is long. So the depth is bounded from the tokens, before there is a tree.
void ParseTree::refuse_deep_nesting() const {
  std::vector<Bracket> open(1);
  std::size_t set_operations_and_joins = 0;
  const auto close = [&] {
    const std::size_t depth = open.back().depth() + 1;
    open.pop_back();
    open.back().inner = std::max(open.back().inner, depth);
  };
  for (const auto& [kind, position] : tokens_) {
    switch (kind) {
      case PG_QUERY__TOKEN__ASCII_40:
      case PG_QUERY__TOKEN__ASCII_91:
      case PG_QUERY__TOKEN__CASE: open.push_back({.is_case = kind == PG_QUERY__TOKEN__CASE}); break;
      case PG_QUERY__TOKEN__ASCII_41:
      case PG_QUERY__TOKEN__ASCII_93:
        while (open.back().is_case) close();
        if (open.size() > 1) close();
        break;
      case PG_QUERY__TOKEN__END_P:
        if (open.back().is_case) close();
        break;
      case PG_QUERY__TOKEN__BETWEEN:
        ++open.back().open_betweens;
        ++open.back().chain;
        break;
      case PG_QUERY__TOKEN__AND:
        if (open.back().open_betweens > 0) {
          --open.back().open_betweens;
          break;
        }
        [[fallthrough]];
      case PG_QUERY__TOKEN__OR:
      case PG_QUERY__TOKEN__WHEN:
      case PG_QUERY__TOKEN__ASCII_44: open.back().end_chain(); break;
      case PG_QUERY__TOKEN__UNION:
      case PG_QUERY__TOKEN__INTERSECT:
      case PG_QUERY__TOKEN__EXCEPT:
      case PG_QUERY__TOKEN__JOIN:
        ++set_operations_and_joins;
        open.back().end_chain();
        break;
      case PG_QUERY__TOKEN__IDENT:
      case PG_QUERY__TOKEN__ICONST:
      case PG_QUERY__TOKEN__FCONST:
      case PG_QUERY__TOKEN__SCONST:
      case PG_QUERY__TOKEN__ASCII_46: break;
      default: ++open.back().chain;
    }
    if (std::max(open.size() + open.back().depth(), set_operations_and_joins) > max_nesting) {
      fail(position, deep_nesting_cause());
    }
  }
}

std::size_t ParseTree::position_of(PgQuery__Token keyword,
                                   std::optional<PgQuery__Token> next) const {
  for (std::size_t i = 0; i < tokens_.size(); ++i) {
    const bool is_followed = !next || (i + 1 < tokens_.size() && tokens_[i + 1].kind == *next);
    if (tokens_[i].kind == keyword && is_followed) return tokens_[i].position;
  }
  return 0;
}

void ParseTree::fail(std::size_t position, std::string_view cause) const {
  throw SyntaxError(text_, std::min(position, text_.size()), cause);
}

std::vector<std::string> names_in(PgNodes nodes) {
  std::vector<std::string> names;
  for (const PgNode* node : nodes) {
    if (node->node_case == PG_QUERY__NODE__NODE_STRING) names.emplace_back(node->string->sval);
  }
  return names;
}

std::string qualified_name(const PgQuery__RangeVar& table) {
  const std::string schema = table.schemaname;
  return schema.empty() ? table.relname : schema + '.' + table.relname;
}

std::optional<std::vector<int>> type_modifiers(const PgQuery__TypeName& name) {
  std::vector<int> modifiers;
  for (const PgNode* node : PgNodes(name.typmods, name.n_typmods)) {
    if (node->node_case != PG_QUERY__NODE__NODE_A_CONST ||
        node->a_const->val_case != PG_QUERY__A__CONST__VAL_IVAL) {
      return std::nullopt;
    }
    modifiers.push_back(node->a_const->ival->ival);
  }
  return modifiers;
}

std::optional<Type> named_type(const PgQuery__TypeName& name) {
  const auto modifiers = type_modifiers(name);
  if (name.n_array_bounds > 0 || !modifiers) return std::nullopt;
  std::string list;
  for (const int modifier : *modifiers)
    list += (list.empty() ? "(" : ",") + std::to_string(modifier);
  return parse_type(names_in({name.names, name.n_names}).back() + (list.empty() ? "" : list + ')'));
}

}  // namespace certus::sql
