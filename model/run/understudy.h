#pragma once

#include <memory>
#include <utility>

#include "ropsim/golden/golden_unit.h"

namespace ropsim {

/// Renders the frames that a run does not measure. The golden model gives their pixels, and is the
/// one that an observer sees. A learner, if there is one, does the same work, so that hierarchical
/// Z, fast clears and the codecs know each surface as they would in a whole run.
class Understudy final : public Unit {
 public:
  Understudy(const Caps& caps, std::unique_ptr<Unit> learner)
      : golden_(caps), learner_(std::move(learner)) {}

  void write_register(Reg reg, uint32_t value) override {
    both([&](Unit& unit) { unit.write_register(reg, value); });
  }
  void begin(uint32_t value, const WorkLabel& label) override {
    both([&](Unit& unit) { unit.begin(value, {label.call, nullptr, label.in_query}); });
  }
  void draw(QuadStream& quads) override {
    golden_.observe(observer());
    if (!learner_) return golden_.draw(quads);
    Copied copied(quads, golden_);
    learner_->draw(copied);
  }
  std::vector<Counters> flush() override {
    if (learner_) learner_->flush();
    return golden_.flush();
  }

  uint32_t read_register(Reg reg) override { return golden_.read_register(reg); }
  void read_memory(uint32_t address, std::span<uint8_t> bytes) override {
    golden_.read_memory(address, bytes);
  }
  void write_memory(uint32_t address, std::span<const uint8_t> bytes) override {
    both([&](Unit& unit) { unit.write_memory(address, bytes); });
  }
  void mark_cleared(uint32_t address, uint32_t bytes) override {
    both([&](Unit& unit) { unit.mark_cleared(address, bytes); });
  }

  std::any knowledge() override { return learner_ ? learner_->knowledge() : std::any(); }
  void adopt_knowledge(const std::any& knowledge) override {
    both([&](Unit& unit) { unit.adopt_knowledge(knowledge); });
  }

  bool learns() const { return learner_ != nullptr; }

 private:
  /// Draws each batch on another unit as it passes.
  class Copied final : public QuadStream {
   public:
    Copied(QuadStream& quads, Unit& other) : quads_(quads), other_(other) {}

    const QuadBatch* next() override {
      const QuadBatch* batch = quads_.next();
      if (batch == nullptr) return nullptr;
      SingleBatch copy(*batch);
      other_.draw(copy);
      return batch;
    }

   private:
    QuadStream& quads_;
    Unit& other_;
  };

  template <typename Call>
  void both(Call call) {
    call(golden_);
    if (learner_) call(*learner_);
  }

  GoldenUnit golden_;
  std::unique_ptr<Unit> learner_;
};

}  // namespace ropsim
