#include "solver/ranges/ranges_certificate.hpp"

#include "solver/base/assert.hpp"
#include "solver/base/stage.hpp"
#include "solver/proof/statement_writer.hpp"

namespace certus {
namespace {

class RangesWriter {
 public:
  RangesWriter(std::ostream& out, const Query& query, const Database& database)
      : writer_(out, "ranges", query, database), blocks_(database.blocks()) {}

  void write(const RangeSet& found, bool possible) {
    std::vector<BlockId> in_conflict;
    for (const BlockId block : blocks_.ids()) {
      if (blocks_.facts(block).size() > 1) in_conflict.push_back(block);
    }
    writer_.declare(in_conflict);
    writer_.statement("groups").text(possible ? "possible" : "certain");
    for (const GroupRanges& group : found.groups) write_group(group);
    writer_.finish();
  }

 private:
  static void add_value(StatementText& text, const SpelledValue& value) {
    if (value) {
      text.text(*value);
    } else {
      text.null();
    }
  }

  void write_group(const GroupRanges& group) {
    StatementText& key = writer_.statement("group");
    for (const SpelledValue& value : group.key) add_value(key, value);
    if (group.presence == Presence::certain) {
      writer_.statement("present");
      if (group.evidence) write_proof(*group.evidence);
    } else if (group.presence == Presence::not_certain) {
      writer_.statement("absent");
      write_repair(*group.evidence);
    } else if (group.presence == Presence::undecided) {
      writer_.statement("undecided");
    }
    for (const AggregateRange& range : group.ranges) {
      write_end("low", range.low);
      write_end("high", range.high);
    }
  }

  void write_end(std::string_view side, const RangeEnd& end) {
    CERTUS_ASSERT(end.evidence != nullptr);
    StatementText& text = writer_.statement(side);
    add_value(text, end.bound);
    add_value(text, end.attained);
    write_repair(*end.evidence);
    write_proof(*end.evidence);
  }

  void write_repair(const RangeEvidence& evidence) {
    StatementText& text = writer_.statement("keep");
    for (const FactId fact : evidence.kept) {
      if (fact != blocks_.facts(blocks_.block_of(fact)).front()) text.number(writer_.number(fact));
    }
  }

  void write_proof(const RangeEvidence& evidence) {
    for (const ComponentProof& component : evidence.proof) {
      writer_.statement("component");
      for (const BlockId block : component.blocks.ids()) {
        StatementText& text = writer_.statement("block");
        for (const FactId fact : component.blocks[block]) text.number(writer_.number(fact));
      }
      StatementText& order = writer_.statement("eliminate");
      for (const BlockId block : component.eliminated) order.number(raw(block) + 1);
      for (const auto& [weight, fact, block] : component.shifts) {
        writer_.statement("shift")
            .text(Amount{weight, evidence.scale}.text())
            .number(raw(fact) + 1)
            .number(raw(block) + 1);
      }
      for (const CoreStep& step : component.steps) write_step(step, evidence.scale);
    }
  }

  void write_step(const CoreStep& step, int scale) {
    for (const ClauseId clause : step.lemmas.clauses.ids()) {
      StatementText& text =
          writer_.statement(step.lemmas.is_deletion[raw(clause)] ? "forget" : "lemma");
      for (const Literal literal : step.lemmas.clauses[clause]) text.number(literal);
    }
    if (step.core.empty()) {
      writer_.statement("count").number(static_cast<std::int64_t>(step.counter) + 1);
      return;
    }
    StatementText& text = writer_.statement("core").text(Amount{step.weight, scale}.text());
    for (const Literal variable : step.core) text.number(variable);
  }

  StatementWriter writer_;
  const Blocks& blocks_;
};

}  // namespace

void write_ranges_certificate(std::ostream& out, const Query& query, const Database& database,
                              const RangeSet& found, const RangeOptions& options) {
  const Stage stage("certificate");
  RangesWriter(out, query, database).write(found, options.possible);
}

}  // namespace certus
