#pragma once

#include <span>

#include "solver/plan/answers/lineage.hpp"
#include "solver/proof/answers_evidence.hpp"

namespace certus {

/// Gathers the evidence for single candidates into that for the whole set of answers.
class AnswersRecorder {
 public:
  /// `conflicts` must outlive the recorder.
  AnswersRecorder(const Conflicts& conflicts, std::size_t width, Repair first_repair);

  void add_repair(Repair repair) { evidence_.repairs.push_back(std::move(repair)); }
  void add_refuted(std::span<const ElementId> candidate, const Lineage& lineage,
                   const Repair& repair);
  /// `changes` are to the first repair.
  void add_refuted(std::span<const ElementId> candidate, std::span<const FactId> changes) {
    evidence_.refuted.add(candidate);
    evidence_.changes.add(changes);
  }
  /// `lemmas` refute the lineage.
  void add_certain(const Lineage& lineage, const Lemmas& lemmas);
  void add_certain(NodeId goal) { is_needed_[goal] = true; }

  AnswersEvidence finish(const CertainNodes* certain, std::size_t atom_count) &&;

 private:
  const Conflicts& conflicts_;
  AnswersEvidence evidence_;
  Lemmas lineage_lemmas_;
  IdVector<NodeId, bool> is_needed_;
};

}  // namespace certus
