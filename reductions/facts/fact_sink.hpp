#pragma once

#include <functional>
#include <span>
#include <string_view>

#include "solver/model/database.hpp"

namespace certus {

/// Receives the facts of an instance one at a time, so that none need be held in memory.
using FactSink = std::function<void(RelationId, std::span<const std::string_view>)>;

/// The database of the facts that `produce` emits.
Database collect_facts(const Query& query, const std::function<void(const FactSink&)>& produce);

}  // namespace certus
