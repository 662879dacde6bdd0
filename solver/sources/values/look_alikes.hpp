#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "solver/base/budget.hpp"
#include "solver/model/database.hpp"

namespace certus {

using TextPair = std::pair<std::string_view, std::string_view>;

/// The first two different texts, among those of `elements` and `constants`, that differ only by
/// case, outer spaces or Unicode form.
std::optional<TextPair> find_look_alikes(const Dictionary& dictionary,
                                         std::span<const ElementId> elements,
                                         std::span<const std::string> constants,
                                         const Budget& budget);

/// A number with spare zeros after its point, as in 21.50 or 2.0, and another spelling of it.
std::optional<TextPair> find_number_spelt_twice(const Dictionary& dictionary,
                                                std::span<const ElementId> elements,
                                                std::span<const std::string> constants);

/// The first two texts that facts of one block have at the position, and that differ in one of the
/// ways above.
std::optional<TextPair> find_respelt_conflict(const Database& database, RelationId relation,
                                              std::size_t position, const Budget& budget);

/// Says how two look-alikes differ, and which flags join them.
std::string look_alike_warning(std::string_view left, std::string_view right);

}  // namespace certus
