#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "solver/base/budget.hpp"
#include "solver/model/dictionary.hpp"

namespace certus {

/// The first two different texts, among those of `elements` and `constants`, that differ only by
/// case, outer spaces or Unicode form.
std::optional<std::pair<std::string_view, std::string_view>> find_look_alikes(
    const Dictionary& dictionary, std::span<const ElementId> elements,
    std::span<const std::string> constants, const Budget& budget);

/// An integer with a point and zeros after it, as in 2.0, and the same integer without.
std::optional<std::pair<std::string_view, std::string_view>> find_integer_spelt_twice(
    const Dictionary& dictionary, std::span<const ElementId> elements,
    std::span<const std::string> constants);

}  // namespace certus
