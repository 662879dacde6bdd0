#include "solver/files/folding.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "solver/files/utf8.hpp"

namespace certus {

std::string fold_text(std::string_view text, Folding folding) {
  if (folding.outer_spaces) text = trimmed(text);
  if (std::ranges::all_of(text, is_ascii)) {
    return folding.letter_case ? lower_case(text) : std::string(text);
  }
  const bool composes = folding.unicode_form || folding.compatibility_form;
  const int steps = (folding.letter_case ? UTF8PROC_CASEFOLD : 0) |
                    (folding.compatibility_form ? UTF8PROC_COMPAT : 0) |
                    (composes ? UTF8PROC_COMPOSE | UTF8PROC_STABLE : 0);
  if (steps == 0) return std::string(text);
  utf8proc_uint8_t* mapped = nullptr;
  const auto length = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                   static_cast<utf8proc_ssize_t>(text.size()), &mapped,
                                   static_cast<utf8proc_option_t>(steps));
  const std::unique_ptr<void, void (*)(void*)> owner(mapped, std::free);
  if (length == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  return length < 0 ? std::string(text)
                    : std::string(reinterpret_cast<const char*>(mapped), length);
}

}  // namespace certus
