#include "bench/compare/process_runner.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <fstream>

#include "bench/compare/endings.hpp"
#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/facts/cqa_writer.hpp"
#include "verifier/campaign/judging/external_solver.hpp"

namespace certus::compare {
namespace {

/// Runs are sequential, so the growth of this during one is that child's own time.
double children_cpu_seconds() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

/// The limit is on resident memory, which Linux cannot cap. This stops a runaway, and leaves room
/// for address space that is never touched: libraries, spare capacity, each thread's arena.
std::optional<std::size_t> address_space_cap([[maybe_unused]] const Limits& limits,
                                             [[maybe_unused]] std::size_t jobs) {
#ifndef CERTUS_SANITIZED
  if (limits.megabytes) return (2 * *limits.megabytes + 128 * (jobs + 1)) << 20;
#endif
  return std::nullopt;
}

/// Why a .cqa file and a yes or no cannot stand for the instance, if they cannot.
std::optional<std::string> unfit_for_rivals(const Instance& instance) {
  if (instance.query.as_union || instance.query.question) {
    return "a rival gets a .cqa file, which cannot hold SQL, comparisons, unions or types";
  }
  if (!instance.query.is_boolean()) return "a rival answers only queries without head variables";
  return std::nullopt;
}

}  // namespace

ProcessRunner::~ProcessRunner() {
  std::error_code ignored;
  if (!scratch_.empty()) std::filesystem::remove_all(scratch_, ignored);
}

std::string ProcessRunner::scratch_path(const char* file) {
  if (scratch_.empty()) {
    const char* const chosen = std::getenv("TMPDIR");
    const std::string parent = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
    std::string name = parent + "/certus-compare-XXXXXX";
    if (mkdtemp(name.data()) == nullptr) throw InputError(parent, 0, std::strerror(errno));
    scratch_ = name;
  }
  return scratch_ / file;
}

void ProcessRunner::keep_warnings(const ProcessResult& process) {
  for (std::string& warning : read_warnings(process)) warnings_.insert(std::move(warning));
}

Prepared ProcessRunner::prepare(const Series& series, const Subject& subject) {
  rival_input_.reset();
  if (!series.is_family()) {
    reading_flags_ = options_.data_flags;
    if (options_.query) reading_flags_.push_back("--query=" + *options_.query);
    return {.sources = subject.sources, .query = options_.query.value_or("")};
  }
  reading_flags_.clear();
  const std::string path = scratch_path("instance.cqa");
  std::vector<std::string> command{options_.program,
                                   "generate",
                                   "--json",
                                   "--output=" + path,
                                   fmt::format("--size={}", *subject.size),
                                   fmt::format("--seed={}", *subject.seed)};
  command.insert(command.end(), series.generator.begin(), series.generator.end());
  if (options_.query) command.push_back("--query=" + *options_.query);
  const ProcessResult process = run_process(command);
  Prepared prepared = read_generated(process, options_.program);
  keep_warnings(process);
  prepared.sources = {path};
  if (parse_query(prepared.query).is_boolean()) rival_input_ = {.path = path};
  return prepared;
}

Measurement ProcessRunner::measure(const Prepared& instance, const Contender& contender,
                                   const Limits& limits) {
  if (contender.kind == Contender::Kind::rival && !rival_input_) convert_for_rivals(instance);
#ifdef __GLIBC__
  // The answers of the last run may have left a large heap, which this child would start with.
  malloc_trim(0);
#endif
  const double cpu_before = children_cpu_seconds();
  Measurement run =
      contender.kind == Contender::Kind::certus  ? run_certus(instance, contender, limits)
      : contender.kind == Contender::Kind::rival ? run_rival(contender, limits)
                                                 : run_sat_solver(instance, contender, limits);
  run.cpu_seconds = children_cpu_seconds() - cpu_before;
  return run;
}

ProcessResult ProcessRunner::run_on_data(std::vector<std::string> words, const Prepared& instance,
                                         const Limits& limits) {
  words.insert(words.begin(), options_.program);
  words.insert(words.end(), {"--json", fmt::format("--timeout={}", limits.seconds),
                             fmt::format("--jobs={}", options_.jobs)});
  if (limits.megabytes) words.push_back(fmt::format("--memory={}", *limits.megabytes));
  words.insert(words.end(), reading_flags_.begin(), reading_flags_.end());
  words.emplace_back("--");
  words.insert(words.end(), instance.sources.begin(), instance.sources.end());
  // A child that stops by itself still tells the size of the data and the k that it reached.
  constexpr double grace_seconds = 1;
  ProcessResult process =
      run_process(words, {.timeout_seconds = limits.seconds + grace_seconds,
                          .memory_bytes = address_space_cap(limits, options_.jobs)});
  keep_warnings(process);
  return process;
}

ProcessResult ProcessRunner::run_on_file(const Contender& contender, const std::string& path,
                                         const Limits& limits) const {
  std::vector<std::string> words = program_words(contender.program);
  words.push_back(path);
  return run_process(words, {.timeout_seconds = limits.seconds,
                             .memory_bytes = address_space_cap(limits, options_.jobs)});
}

Measurement ProcessRunner::run_certus(const Prepared& instance, const Contender& contender,
                                      const Limits& limits) {
  std::vector<std::string> words{"solve",
                                 fmt::format("--algorithm={}", to_text(contender.algorithm))};
  if (contender.k) words.push_back(fmt::format("--k={}", *contender.k));
  if (contender.plain_encoding) words.emplace_back("--encoding=plain");
  return read_measurement(run_on_data(std::move(words), instance, limits), limits);
}

void ProcessRunner::convert_for_rivals(const Prepared& instance) {
  const Instance loaded = options_.load(instance.sources);
  rival_input_ = {.refusal = unfit_for_rivals(loaded), .facts = loaded.database.fact_count()};
  if (rival_input_->refusal) return;
  rival_input_->path = scratch_path("converted.cqa");
  std::ofstream file(rival_input_->path);
  write_cqa(file, loaded.query, loaded.database);
  file.close();
  if (!file) throw InputError(rival_input_->path, 0, "cannot write the instance");
}

Measurement ProcessRunner::run_rival(const Contender& contender, const Limits& limits) const {
  if (rival_input_->refusal) return {.status = Status::refused, .reason = *rival_input_->refusal};
  Measurement run =
      read_measurement(run_on_file(contender, rival_input_->path, limits), limits, contender.kind);
  run.facts = rival_input_->facts;
  return run;
}

/// The encoding counts as this contender's loading, since the others pay for theirs too.
Measurement ProcessRunner::run_sat_solver(const Prepared& instance, const Contender& contender,
                                          const Limits& limits) {
  const std::string path = scratch_path("formula.cnf");
  const ProcessResult encoding =
      run_on_data({"encode", "--no-comments", "--output=" + path}, instance, limits);
  if (encoding.status != 0 || encoding.timed_out) return read_measurement(encoding, limits);
  const Limits rest{std::max(limits.seconds - encoding.seconds, 0.0), limits.megabytes};
  ProcessResult both = run_on_file(contender, path, rest);
  const double solve_seconds = both.seconds;
  both.seconds += encoding.seconds;
  both.peak_memory_bytes = std::max(both.peak_memory_bytes, encoding.peak_memory_bytes);
  Measurement run = read_measurement(both, limits, contender.kind);
  run.solve_seconds = solve_seconds;
  run.facts = read_fact_count(encoding);
  return run;
}

}  // namespace certus::compare
