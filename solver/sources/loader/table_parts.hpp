#pragma once

// A table may come in parts, from several sources. Here their columns are lined up.

#include <span>
#include <string>
#include <vector>

#include "solver/model/query.hpp"
#include "solver/sources/loader/source_set.hpp"

namespace certus {

struct TablePart {
  SourceTable* table = nullptr;
  /// The source's column behind each column of the whole.
  std::vector<std::size_t> columns;
};

/// A nameless column is called `column3` or the like.
std::vector<std::string> shown_column_names(const SourceTable& table);

/// The columns are the positions of the signature.
std::vector<TablePart> bind_parts(std::span<const FoundTable> found, const Signature& signature,
                                  std::vector<std::string>& warnings);
/// The columns are those of the first part. Others are matched by name if they can be.
std::vector<TablePart> unite_parts(std::span<const FoundTable> found,
                                   std::vector<std::string>& warnings);

/// Warns if the variables of the relation's only atom show that its author had the columns in
/// another order.
void check_variable_names(const Query& query, RelationId relation, const TablePart& part,
                          std::vector<std::string>& warnings);

}  // namespace certus
