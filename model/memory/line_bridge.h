#pragma once

#include <memory>
#include <queue>
#include <span>
#include <unordered_map>
#include <vector>

#include "ropsim/config/config.h"
#include "ropsim/core/counters.h"
#include "ropsim/memory/line_tags.h"

namespace ropsim {

/// A cache's fill or write-back. It must stay in place until it has finished.
struct LineTransfer {
  uint32_t address = 0;
  std::span<uint8_t> data;
  uint8_t* enables = nullptr;  ///< 0xFF for each byte to write, or null for all.
  bool is_write = false;
  bool is_depth = false;
  Counters* counters = nullptr;  ///< That pay for its traffic.

  /// The bridge's own.
  struct Progress {
    uint32_t pieces_left = 0;
    Cycle done = 0;
    bool is_compressed = false;
    bool is_merging = false;
    bool holds_line = false;
  } progress;
  std::vector<uint8_t> old_data;
};

/// What lies between the pipes' ports and memory: fast clear, the codecs, and what the `bus` keys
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
  /// The lines that a write holds, each with the writes that wait for it.
  std::unordered_map<uint32_t, std::vector<LineTransfer*>> held_;
  std::priority_queue<Step, std::vector<Step>, std::greater<>> steps_;
};

}  // namespace ropsim
