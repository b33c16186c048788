#pragma once

#include <cstdint>
#include <string_view>
#include <tuple>

#include "ropsim/core/commands.h"

// The records of a .ropq file. Each starts with a tag, whose number never changes.
namespace ropsim::ropq {

enum class Tag : uint8_t {
  kEnd,
  kQuads,
  kCreate,
  kUpload,
  kRead,
  kClear,
  kDiagnostic,
  kCreateWithSamples,
  kReadResolved,
  kBindFurther,
  kBeginShadedDraw,
  kLabel,
  kFirstPlain = 16,
};

// The flags of kBeginShadedDraw.
inline constexpr uint8_t kShaderDepth = 1;
inline constexpr uint8_t kShaderKills = 2;
inline constexpr uint8_t kSecondSource = 4;

/// Commands that are stored as their fields alone. Their tags count on from kFirstPlain.
using PlainCommands = std::tuple<WriteRegister, DestroySurface, BindTargets, BeginDraw, SkipDraw,
                                 BeginQuery, EndQuery, Snapshot, EndFrame>;

/// Reads or writes the one or two fields of a plain command.
template <typename Io, typename Plain>
void transfer(Io& io, Plain& command) {
  using Type = std::remove_const_t<Plain>;
  if constexpr (std::is_same_v<Type, DestroySurface> || std::is_same_v<Type, BeginQuery>) {
    io(command.id);
  } else if constexpr (std::is_same_v<Type, BeginDraw> || std::is_same_v<Type, SkipDraw>) {
    io(command.call);
  } else if constexpr (std::is_same_v<Type, BindTargets>) {
    io(command.color, command.depth);
  } else {
    auto& [first, second] = command;
    io(first, second);
  }
}

// The workload is stored as settings, so that the header keeps its form.
inline constexpr std::string_view kResolutionSetting = "workload.resolution=";
inline constexpr std::string_view kSamplesSetting = "workload.samples=";

/// Enough for any text that a line of a .rop file can hold.
inline constexpr uint32_t kMaxTextBytes = 1 << 21;
inline constexpr uint32_t kMaxSettings = 1 << 10;
inline constexpr uint32_t kMaxClearRects = 1 << 24;

static_assert(sizeof(QuadHeader) == sizeof(uint64_t));

}  // namespace ropsim::ropq
