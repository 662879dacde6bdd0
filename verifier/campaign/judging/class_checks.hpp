#pragma once

// What can be held against the class of a query without solving anything.

#include <optional>
#include <string>

#include "solver/dichotomy/classify.hpp"
#include "verifier/campaign/instances/arm_search.hpp"

namespace certus {

/// What is wrong, if anything is.
using Complaint = std::optional<std::string>;

/// Complains if the arms give a tripath that the class rules out.
Complaint check_class_against_arms(const Query& query, const Classification& found,
                                   const Arms& arms);

/// Complains if the witness of the class is invalid, or if a query in PTIME has a valid gadget.
/// Throws `LimitReached` if the classifier gave up where a theorem promises a class or a tripath.
Complaint check_class_by_witness(const Query& query, const Classification& found);

}  // namespace certus
