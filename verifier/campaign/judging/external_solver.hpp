#pragma once

// A user's program as a solver. It gets the path of a .cqa file, which holds the query, as its last
// argument. It answers with exit status 20 (certain) or 10 (not certain), or else by the first word
// that it prints: "certain", "not-certain" or "unknown".

#include <optional>
#include <string>
#include <vector>

#include "certus/answer.hpp"
#include "solver/base/process.hpp"
#include "solver/model/database.hpp"

namespace certus {

struct ProgramReply {
  /// `unknown` also if the time ran out.
  Answer answer = Answer::unknown;
  /// Set if the program crashed, or ended without an answer.
  std::optional<std::string> malfunction;
  bool timed_out = false;
};

ProgramReply read_reply(const ProcessResult& result);

/// The text itself if it names a program, and else its words. Throws `InputError` if the first of
/// those names none.
std::vector<std::string> program_words(const std::string& program);

/// Throws `InputError` if the program or its input file cannot be set up.
ProgramReply ask_program(const std::string& program, double seconds, const Query& query,
                         const Database& database);

}  // namespace certus
