#pragma once

#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "solver/formats/csv_writer.hpp"
#include "solver/model/tuples.hpp"
#include "solver/sources/loader/load.hpp"

namespace certus::cli {

std::vector<std::string> head_names(const Query& query);

/// CSV with the head variables as its header.
void write_answer_table(std::ostream& out, const Instance& instance, const Tuples& answers,
                        CsvCells mode, std::string_view null_text);

bool mixes_nulls_and_empty_texts(const Tuples& answers, const Dictionary& dictionary);

}  // namespace certus::cli
