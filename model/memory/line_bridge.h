#pragma once

#include <array>
#include <memory>
#include <queue>
#include <span>
#include <vector>

#include "ropsim/memory/line_block.h"
#include "ropsim/memory/line_tags.h"

namespace ropsim {

/// The last block before memory: fast clear, the codecs, and what the `bus` keys
/// ask for. It turns each line into the accesses that memory sees.
///
/// Memory always holds plain pixels, so that anyone can read them. For a compressed line only as
/// many bytes as its code has are moved in time, and the others at once.
///
/// Memory may reorder what it has not answered. So writes to one line go one after the other, which
/// also makes a merge atomic where pipes share a line.
class LineBridge {
 public:
  static constexpr Cycle kNever = UINT64_MAX;

  struct Access {
    Cycle cycle;
    uint32_t address;
    std::span<uint8_t> data;
    uint8_t* enables;
    bool is_write;
    LineTransfer* line;
  };

  /// The engine's side.
  class Link {
   public:
    /// answered() must follow, within this call if memory can say at once.
    virtual void send(const Access& access) = 0;
    /// Moves bytes in no time. Returns false if memory cannot.
    virtual bool copy(uint32_t address, std::span<uint8_t> bytes, bool is_write) = 0;
    virtual void finished(LineTransfer& line, Cycle done) = 0;

   protected:
    ~Link() = default;
  };

  LineBridge(const Config& config, LineTags& tags, Link& link);

  /// `now` must not decrease, and step() must have been called for every next_step() up to it.
  void start(LineTransfer& line, Cycle now);
  void answered(LineTransfer& line, Cycle done);

  /// The cycle in which a write that had to wait can go on.
  Cycle next_step() const { return steps_.empty() ? kNever : steps_.top().cycle; }
  void step();

  /// Whether it ever looks at a line in memory in order to write it.
  bool merges() const { return merges_; }

 private:
  struct Codec {
    std::string name;
    std::unique_ptr<LineCodec> codec;
    uint32_t max_ratio;
    Counter lines, bytes_saved;
  };

  struct Step {
    Cycle cycle;
    uint32_t address;
    LineTransfer* merged;  // Null when the step frees the line.

    bool operator>(const Step& other) const {
      return std::pair(cycle, address) > std::pair(other.cycle, other.address);
    }
  };

  /// A line that a write has to itself, and the writes that wait for it.
  struct Hold {
    uint32_t address;
    Cycle free_from = kNever;  // Known once memory has answered.
    std::vector<LineTransfer*> waiting{};
  };

  const Codec& codec_of(const LineTransfer& line) const { return line.is_depth ? depth_ : color_; }
  bool can_compress(const LineTransfer& line) const;
  LineShape shape_of(const LineTransfer& line) const;
  uint32_t in_granules(size_t bytes) const;
  uint32_t compressed_bytes(const LineTransfer& line);
  void count_compressed(LineTransfer& line, size_t stored_bytes) const;

  void read(LineTransfer& line, Cycle now);
  size_t fetch(LineTransfer& line, std::span<uint8_t> data);
  void write(LineTransfer& line, Cycle now);
  void store(LineTransfer& line, Cycle now);
  std::vector<Hold>& holds_near(uint32_t address) { return holds_[address * 0x9E3779B1 >> 24]; }
  Hold& hold_of(uint32_t address);
  void hold(LineTransfer& line);
  void send(LineTransfer& line, std::span<uint8_t> data, bool is_write, Cycle now);

  BusConfig bus_;
  uint32_t granule_bytes_;
  uint32_t codec_cycles_;
  Codec depth_;
  Codec color_;
  bool merges_;
  LineTags& tags_;
  Link& link_;
  BitWriter code_;
  std::vector<uint8_t> decoded_;
  /// A hash table. A hold that nobody waits for takes no step: a later write finds it over.
  std::array<std::vector<Hold>, 256> holds_;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> steps_;
};

}  // namespace ropsim
