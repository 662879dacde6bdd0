#include "solver/base/stage.hpp"

#include <sys/resource.h>

#include <utility>

namespace certus {
namespace {

std::function<void(std::string_view)> stage_log;
thread_local int hiding_depth = 0;

long peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss / 1024;
}

}  // namespace

void set_stage_log(std::function<void(std::string_view)> log) { stage_log = std::move(log); }

Stage::Stage(std::string_view name) : name_(name), is_shown_(stage_log && hiding_depth == 0) {
  if (is_shown_) start_ = Clock::now();
}

Stage::~Stage() {
  if (!is_shown_) return;
  try {
    stage_log(fmt::format("certus: {:<12} {:7.3f} s {:6} MB peak  {}\n", name_,
                          seconds_since(start_), peak_megabytes(), notes_));
  } catch (const std::exception&) {
    // Memory has run out, which the stage's own exception reports.
  }
}

void Stage::add_note(fmt::string_view format, fmt::format_args values) {
  if (!notes_.empty()) notes_ += "; ";
  notes_ += fmt::vformat(format, values);
}

HiddenStages::HiddenStages() { ++hiding_depth; }

HiddenStages::~HiddenStages() { --hiding_depth; }

}  // namespace certus
