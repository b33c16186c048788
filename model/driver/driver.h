#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "ropsim/base/diagnostics.h"
#include "ropsim/config/config.h"
#include "ropsim/core/command_sink.h"
#include "ropsim/core/stream_state.h"
#include "ropsim/core/unit.h"
#include "ropsim/driver/address_space.h"

namespace ropsim {

/// A frame's counters are held until it ends.
inline constexpr size_t kMaxWorkInFrame = size_t{1} << 20;

struct DriverOptions {
  bool heat_maps = false;
  bool frame_images = true;  ///< If not, FrameResult::image has a description but no bytes.
  uint64_t first_frame = 0;  ///< The index that the first frame gets.
  /// Called for each batch of quads. Once it returns false, nothing more is drawn or delivered.
  std::function<bool()> keep_going = nullptr;
  /// A frame's heat map then also holds the draws to other targets of the presented one's size.
  bool heat_of_equal_targets = false;
};

/// Makes any Unit a CommandSink: places surfaces in its memory, programs its registers, flushes
/// when the host needs a surface, and sorts its counters into draws and frames.
class Driver final : public CommandSink {
 public:
  Driver(std::unique_ptr<Unit> unit, const Config& config, ResultSink& sink,
         Diagnostics& diagnostics, const DriverOptions& options = {});

  void execute(std::span<const Command> commands) override;
  Counters drain() override;
  void finish() override;

  Unit& unit() { return *unit_; }
  const FrameResult& open_frame() const { return frame_; }
  /// Sample 0 of every step-th pixel, both ways, as memory holds it: nothing is flushed or
  /// resolved.
  Image peek(SurfaceId id, uint32_t step);

  /// In place of a command whose pixels a seek does not need. It sets the registers and takes the
  /// addresses that the command would, so that later work finds both as in a whole run.
  void pass_over(const Command& command);

  /// A unit that is not in use, and what its registers hold.
  struct Spare {
    std::unique_ptr<Unit> unit;
    RegisterFile registers{};
  };
  /// Goes on with the spare, which gets the memory, the knowledge and the registers of the unit.
  void exchange_unit(Spare& spare);

 private:
  /// A query's beginning or end, waiting for the counters of the work before it.
  struct QueryEvent {
    size_t work_before;
    uint32_t id;
    std::optional<uint64_t> end_call;
  };

  void run(const WriteRegister& write);
  void run(const CreateSurface& create);
  void run(const DestroySurface& destroy);
  void run(const UploadSurface& upload);
  void run(const ReadSurface& read);
  void run(const BindTargets& /*targets*/) {}
  void run(const BeginDraw& draw);
  void run(const DrawPrimitives& draw);
  void run(const DrawQuads& draw);
  void run(const SkipDraw& skip);
  void run(const Clear& clear);
  void run(const BeginQuery& query);
  void run(const EndQuery& query);
  void run(const Snapshot& snapshot);
  void run(const EndFrame& end);

  void program(Reg reg, uint32_t value);
  void program_surface(SurfaceId id, Reg base, Reg pitch, Reg format);
  void program_state(const BindTargets& targets, uint32_t samples);
  void program_miss_latency();
  void begin(WorkKind kind, uint64_t call, uint32_t begin_value);
  void feed(QuadStream& quads);
  void send(QuadStream& quads);
  HeatMap* heat_map_of_target();

  SurfaceDesc stored_desc(SurfaceId id) const;
  uint32_t allocate(const SurfaceDesc& desc);
  void fill_cleared(SurfaceId id, std::span<const uint8_t> pixel);
  Image download(uint32_t address, const SurfaceDesc& desc);
  Image download_samples(SurfaceId id);
  bool prepare_resolve(SurfaceId id);
  uint32_t resolve(SurfaceId id);
  Image resolved_image(SurfaceId id, bool with_pixels);

  void flush();
  void settle_queries();
  void deliver_frame();

  std::unique_ptr<Unit> unit_;
  Config config_;
  ResultSink& sink_;
  Diagnostics& diagnostics_;
  DriverOptions options_;

  StreamState stream_;
  RegisterFile programmed_;
  std::map<Reg, uint32_t> invalid_values_;  // Written since the last draw.
  AddressSpace address_space_;
  std::map<SurfaceId, uint32_t> addresses_;
  std::map<SurfaceId, uint32_t> resolve_addresses_;  // Made at a surface's first resolve.
  uint64_t call_ = 0;
  bool stopped_ = false;

  FrameResult frame_;
  Diagnostics remarks_;  // On that frame.
  size_t flushed_work_ = 0;
  Counters earlier_frames_;
  std::map<SurfaceId, HeatMap> heat_maps_;
  HeatMap* heat_ = nullptr;
  std::vector<QueryEvent> query_events_;
  std::map<uint32_t, uint64_t> query_starts_;
  std::set<uint32_t> open_queries_;
  uint64_t samples_passed_ = 0;  // In all flushed work.
};

}  // namespace ropsim
