#pragma once

// What `--verbose` shows: a line for each stage of the pipeline, when it ends.

#include <fmt/core.h>

#include <functional>
#include <string>
#include <string_view>

#include "solver/base/budget.hpp"

namespace certus {

/// Gets whole lines, from any thread. Set it before work starts.
void set_stage_log(std::function<void(std::string_view line)> log);

/// Times the scope in which it lives. Without a log it costs a test of one flag.
class Stage {
 public:
  /// `name` must outlive the stage.
  explicit Stage(std::string_view name);
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  ~Stage();

  /// Adds a size or a choice to the stage's line.
  template <class... Values>
  void note(fmt::format_string<Values...> format, Values&&... values) {
    if (is_shown_) add_note(format, fmt::make_format_args(values...));
  }
  /// For notes that take work to find.
  [[nodiscard]] bool is_shown() const { return is_shown_; }

 private:
  void add_note(fmt::string_view format, fmt::format_args values);

  std::string_view name_;
  bool is_shown_;
  Clock::time_point start_;
  std::string notes_;
};

/// Hides this thread's stages while it lives: for a stage that solves many small problems.
class HiddenStages {
 public:
  HiddenStages();
  HiddenStages(const HiddenStages&) = delete;
  HiddenStages& operator=(const HiddenStages&) = delete;
  ~HiddenStages();
};

}  // namespace certus
