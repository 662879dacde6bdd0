#pragma once

// A checker for each kind of certificate about data. Each reads up to the statement `end`.

#include "verifier/check/core/established.hpp"
#include "verifier/check/core/statement_reader.hpp"

namespace certus {

Established check_repair(StatementReader& reader);
Established check_refutation(StatementReader& reader);
Established check_hall(StatementReader& reader);
Established check_derivation(StatementReader& reader);
Established check_answers(StatementReader& reader);
Established check_possible(StatementReader& reader);

}  // namespace certus
