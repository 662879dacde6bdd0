#pragma once

// The part of a version 2 header that says what the query's text was bound to.

#include <vector>

#include "solver/model/question.hpp"

namespace certus {

class CertificateReader;
class CertificateWriter;

void write_tables(CertificateWriter& writer, const Question& question);

/// Reads all `table` statements that follow. A table that atoms name gets its signature from
/// `relations`.
std::vector<Table> read_tables(CertificateReader& reader,
                               const IdVector<RelationId, Signature>& relations);

}  // namespace certus
