// The only code that touches CaDiCaL. It wants its calls in this order: options, proof, reserve,
// clauses.

#include "solver/sat/sat_solver.hpp"

#include <unistd.h>

#include <algorithm>
#include <cadical.hpp>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "solver/base/assert.hpp"

namespace certus {
namespace {

/// These change CaDiCaL's options behind our back, or abort the process at the second solver.
void forget_cadical_environment() {
  std::vector<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view setting(*entry);
    if (setting.starts_with("CADICAL_")) names.emplace_back(setting.substr(0, setting.find('=')));
  }
  for (const std::string& name : names) unsetenv(name.c_str());
}

/// Decodes binary DRAT as CaDiCaL writes it to a stream, so that no file is needed.
class DratStream {
 public:
  explicit DratStream(std::size_t memory_bytes)
      : memory_bytes_(memory_bytes),
        file_(fopencookie(this, "w", {nullptr, write, nullptr, nullptr}), std::fclose) {
    if (!file_) throw std::bad_alloc();
  }

  [[nodiscard]] std::FILE* file() const { return file_.get(); }
  [[nodiscard]] bool overflowed() const { return overflowed_; }

  void check_memory() const {
    if (overflowed_) throw LimitReached("the memory limit is too small for the proof");
  }

  Lemmas take() {
    std::fflush(file_.get());
    check_memory();
    CERTUS_ASSERT(!in_clause_);
    return std::exchange(lemmas_, {});
  }

 private:
  static ssize_t write(void* self, const char* bytes, std::size_t size) noexcept {
    auto& stream = *static_cast<DratStream*>(self);
    try {
      for (std::size_t i = 0; i < size && !stream.overflowed_; ++i) stream.read(bytes[i]);
      // Proofs are copied once, and vectors double.
      if (stream.lemmas_.clauses.items().size() * sizeof(Literal) * 3 > stream.memory_bytes_) {
        stream.overflowed_ = true;
      }
    } catch (const std::exception&) {
      stream.overflowed_ = true;
    }
    return static_cast<ssize_t>(size);
  }

  void read(unsigned char byte) {
    if (!in_clause_) {
      lemmas_.is_deletion.push_back(byte == 'd');
      in_clause_ = true;
      return;
    }
    code_ |= std::uint32_t{byte & 0x7fU} << shift_;
    shift_ += 7;
    if ((byte & 0x80) != 0) return;
    const auto variable = static_cast<Literal>(code_ / 2);
    if (code_ == 0) {
      lemmas_.clauses.close();
      in_clause_ = false;
    } else {
      lemmas_.clauses.push(code_ % 2 == 0 ? variable : -variable);
    }
    code_ = shift_ = 0;
  }

  std::size_t memory_bytes_;
  Lemmas lemmas_;
  bool overflowed_ = false;
  bool in_clause_ = false;
  std::uint32_t code_ = 0;
  std::uint32_t shift_ = 0;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

/// CaDiCaL's constructor writes to globals that all solvers share.
std::unique_ptr<CaDiCaL::Solver> make_cadical() {
  static std::once_flag once;
  std::call_once(once, forget_cadical_environment);
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  return std::make_unique<CaDiCaL::Solver>();
}

/// CaDiCaL 3 calls `resize` what earlier versions call `reserve`.
template <class Solver>
void declare_variables(Solver& solver, int count) {
  if constexpr (requires { solver.resize(count); }) {
    solver.resize(count);
  } else {
    solver.reserve(count);
  }
}

}  // namespace

struct SatSolver::State : CaDiCaL::Terminator {
  explicit State(const Budget& limits) : budget(limits) {}

  bool terminate() override {
    if (++polls % 1024 == 0) budget.report("searching with SAT");
    return budget.expired() || (proof && proof->overflowed());
  }

  const Budget& budget;
  std::uint64_t polls = 0;
  Literal variable_count = 0;
  /// Declared first, because the solver writes to it until its end.
  std::optional<DratStream> proof;
  std::unique_ptr<CaDiCaL::Solver> solver = make_cadical();
};

SatSolver::SatSolver(const Cnf& formula, bool want_proof, const Budget& budget)
    : state_(std::make_unique<State>(budget)) {
  constexpr std::size_t bytes_per_variable = 170;
  constexpr std::size_t bytes_per_clause = 64;
  budget.check_memory(
      formula.variable_count * bytes_per_variable + formula.clauses.size() * bytes_per_clause,
      "the SAT solver");
  CaDiCaL::Solver& solver = *state_->solver;
  solver.set("quiet", 1);
  solver.set("profile", 0);
  // From 2.2 on this adds variables, whose clauses do not follow by unit propagation.
  if (CaDiCaL::Solver::is_valid_option("factor")) solver.set("factor", 0);
  if (want_proof) {
    solver.set("binary", 1);
    solver.trace_proof(state_->proof.emplace(budget.memory_bytes).file(), "proof");
  }
  solver.connect_terminator(state_.get());
  state_->variable_count = formula.variable_count;
  declare_variables(solver, formula.variable_count);
  Ticker ticker(budget);
  for (const ClauseId clause : formula.clauses.ids()) {
    ticker.tick();
    add_clause(formula.clauses[clause]);
  }
}

SatSolver::~SatSolver() = default;

SatStatus SatSolver::solve(std::optional<std::uint64_t> conflict_limit) {
  state_->budget.check();
  if (conflict_limit) {
    state_->solver->limit("conflicts",
                          static_cast<int>(std::min<std::uint64_t>(*conflict_limit, INT_MAX)));
  }
  const int status = state_->solver->solve();
  if (status == 10) return SatStatus::satisfiable;
  if (status == 20) return SatStatus::unsatisfiable;
  state_->budget.check();
  if (state_->proof) state_->proof->check_memory();
  return SatStatus::out_of_conflicts;
}

Assignment SatSolver::model() const {
  Assignment model(state_->variable_count);
  for (const NodeId node : model.ids()) model[node] = holds(variable_of(node));
  return model;
}

Lemmas SatSolver::take_proof() {
  CERTUS_ASSERT(state_->proof.has_value());
  return state_->proof->take();
}

void SatSolver::freeze(Literal variable) { state_->solver->freeze(variable); }

Literal SatSolver::add_variable() {
  declare_variables(*state_->solver, ++state_->variable_count);
  freeze(state_->variable_count);
  return state_->variable_count;
}

void SatSolver::add_clause(std::span<const Literal> clause) {
  for (const Literal literal : clause) {
    CERTUS_ASSERT(literal != 0 && std::abs(literal) <= state_->variable_count);
    state_->solver->add(literal);
  }
  state_->solver->add(0);
}

void SatSolver::assume(Literal literal) { state_->solver->assume(literal); }

// Versions disagree on what `val` returns for a negative literal.
bool SatSolver::holds(Literal literal) const {
  return (state_->solver->val(std::abs(literal)) > 0) == (literal > 0);
}

bool SatSolver::is_in_core(Literal assumption) const { return state_->solver->failed(assumption); }

}  // namespace certus
