#include "ropsim/memory/line_path.h"

namespace ropsim {
namespace {

std::vector<std::unique_ptr<LineBlock>> blocks_for(const Config& config) {
  std::vector<std::unique_ptr<LineBlock>> blocks;
  for (const LineBlockMaker& make : line_blocks()) {
    if (std::unique_ptr<LineBlock> block = make(config)) blocks.push_back(std::move(block));
  }
  return blocks;
}

}  // namespace

std::vector<LineBlockMaker>& line_blocks() {
  static std::vector<LineBlockMaker> makers;
  return makers;
}

LinePath::LinePath(const Config& config, LineTags& tags, LineBridge::Link& link)
    : tags_(tags),
      link_(link),
      blocks_(blocks_for(config)),
      bridge_(config, tags, blocks_.empty() ? link : *this) {
  for (size_t i = 0; i < blocks_.size(); ++i) {
    blocks_[i]->connect(
        [this, i](LineTransfer& line, Cycle now) {
          i + 1 == blocks_.size() ? bridge_.start(line, now) : blocks_[i + 1]->start(line, now);
        },
        [this, i](LineTransfer& line, Cycle done) {
          i == 0 ? link_.finished(line, done) : blocks_[i - 1]->answered(line, done);
        });
  }
}

void LinePath::step() {
  const Cycle next = next_step();
  if (bridge_.next_step() == next) return bridge_.step();
  (*std::find_if(blocks_.rbegin(), blocks_.rend(), [next](const auto& block) {
    return block->next_step() == next;
  }))->step();
}

void LinePath::written_by_host(uint32_t address, uint32_t bytes) {
  tags_.written_by_host(address, bytes);
  for (const auto& block : blocks_) block->forget(address, bytes);
}

std::vector<Statistic> LinePath::statistics() const {
  std::vector<Statistic> all;
  for (const auto& block : blocks_) std::ranges::move(block->statistics(), std::back_inserter(all));
  return all;
}

}  // namespace ropsim
