#include "verifier/campaign/judging/external_solver.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>

#include "certus/error.hpp"
#include "solver/sources/facts/cqa_writer.hpp"

namespace certus {
namespace {

/// A folder that only this user can enter, removed with whatever the program left in it.
class ScratchFolder {
 public:
  ScratchFolder() {
    const char* root = std::getenv("TMPDIR");
    path_ = fmt::format("{}/certus-XXXXXX", root != nullptr && *root != '\0' ? root : "/tmp");
    if (mkdtemp(path_.data()) == nullptr) throw InputError(path_, 0, "cannot make this folder");
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

  [[nodiscard]] std::string file() const { return path_ + "/instance.cqa"; }

 private:
  std::string path_;
};

/// Takes "not certain" too, and a full stop or a colon after the word.
std::optional<Answer> printed_answer(const std::string& output) {
  std::istringstream words(output.substr(0, 200));
  std::string first;
  std::string second;
  words >> first >> second;
  if (first == "not") first += "-" + second;
  first.erase(first.find_last_not_of(".:,") + 1);
  for (const Answer answer : {Answer::certain, Answer::not_certain, Answer::unknown}) {
    if (first == to_text(answer)) return answer;
  }
  return std::nullopt;
}

}  // namespace

ProgramReply read_reply(const ProcessResult& result) {
  constexpr int status_not_certain = 10;
  constexpr int status_certain = 20;
  constexpr int first_signal_status = 129;
  if (result.timed_out) return {.timed_out = true};
  const std::optional<Answer> printed = printed_answer(result.out);
  if (result.status == status_certain || result.status == status_not_certain) {
    const Answer answer = result.status == status_certain ? Answer::certain : Answer::not_certain;
    if (printed.value_or(answer) == answer) return {answer};
    return {.malfunction = fmt::format("the program printed '{}' but ended with status {}",
                                       to_text(*printed), result.status)};
  }
  if (result.status >= first_signal_status) {
    return {.malfunction = fmt::format("the program died of signal {}", result.status - 128)};
  }
  if (printed) return {*printed};
  return {.malfunction =
              fmt::format("the program ended with status {} and no answer", result.status)};
}

std::vector<std::string> program_words(const std::string& program) {
  if (find_program(program)) return {program};
  std::istringstream text(program);
  std::vector<std::string> words(std::istream_iterator<std::string>(text), {});
  if (words.empty() || !find_program(words.front())) {
    throw InputError(fmt::format("cannot run '{}': no such executable program", program));
  }
  return words;
}

ProgramReply ask_program(const std::string& program, double seconds, const Query& query,
                         const Database& database) {
  const ScratchFolder folder;
  std::ofstream file(folder.file());
  write_cqa(file, query, database);
  file.close();
  if (!file) throw InputError(folder.file(), 0, "cannot write the instance");
  std::vector<std::string> command = program_words(program);
  command.push_back(folder.file());
  return read_reply(run_process(command, {.timeout_seconds = seconds}));
}

}  // namespace certus
