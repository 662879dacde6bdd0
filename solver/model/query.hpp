#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "solver/model/ids.hpp"

namespace certus {

/// Sets of atoms fit one machine word.
inline constexpr std::size_t max_atoms = 64;

/// Bit i stands for the i-th atom of the query.
using AtomSet = std::uint64_t;

struct Constant {
  std::string text;
  bool operator==(const Constant&) const = default;
};

using Term = std::variant<VariableId, Constant>;

/// A column of a wide table: its name, or its number counted from 1.
using ColumnRef = std::variant<std::string, std::size_t>;

/// A relation as the query sees it. The first `key_length` positions are the key.
struct Signature {
  std::string name;
  std::size_t arity = 0;
  std::size_t key_length = 0;
  /// The column of the data behind each position; empty when columns are bound by position.
  std::vector<ColumnRef> columns;
  bool operator==(const Signature&) const = default;
};

struct Atom {
  RelationId relation{};
  /// One for each position of the relation; a column that this atom leaves out is anonymous.
  std::vector<Term> terms;
  bool operator==(const Atom&) const = default;
};

struct Question;
struct Union;

/// A conjunctive query with 1 to `max_atoms` atoms. Every head variable occurs in the body.
struct Query {
  /// In the order of their first atoms.
  IdVector<RelationId, Signature> relations;
  /// In the order of their first occurrence in the body. Each anonymous one is named "_".
  IdVector<VariableId, std::string> variables;
  std::vector<Atom> atoms;
  std::vector<VariableId> head;
  /// Set if the atoms are not one plain conjunction: see union.hpp. `head` then only tells the
  /// number of columns, and code that knows no unions must refuse the query.
  std::shared_ptr<const Union> as_union;
  /// What the user asked, if that was SQL or atoms with types: see question.hpp. The relations then
  /// hold computed columns.
  std::shared_ptr<const Question> question;

  [[nodiscard]] bool is_boolean() const { return head.empty(); }
  [[nodiscard]] bool is_self_join_free() const { return relations.size() == atoms.size(); }
  /// How often each variable occurs in the body.
  [[nodiscard]] IdVector<VariableId, std::size_t> occurrence_counts() const;
  bool operator==(const Query&) const = default;
};

}  // namespace certus
