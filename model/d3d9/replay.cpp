#include "ropsim/d3d9/replay.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>

#include "ropsim/base/error.h"
#include "ropsim/d3d9/call_names.h"
#include "ropsim/d3d9/shader_listener.h"
#include "ropsim/trace/apitrace_reader.h"
#include "ropsim/trace/rop_playback.h"

namespace ropsim::d3d9 {
namespace {

using apitrace::Call;

bool failed(const Call& call) {
  return call.result.kind == Value::Kind::kInteger && call.result.i32() < 0;
}

bool lost_its_device(const Call& call) {
  // DEVICELOST, DEVICENOTRESET, DEVICEREMOVED and DEVICEHUNG.
  constexpr uint32_t kResults[] = {0x88760868, 0x88760869, 0x88760870, 0x88760874};
  return std::ranges::find(kResults, call.result.u32()) != std::end(kResults);
}

class Player {
 public:
  Player(CommandSink& engine, Diagnostics& diagnostics, const PlayOptions& options,
         const Limits& limits, const Workload& workload, ShaderListener* listener)
      : program_(engine, diagnostics, limits, workload),
        diagnostics_(diagnostics),
        options_(options) {
    if (options.seek != nullptr) program_.context.follow(*options.seek);
    program_.shader_listener = listener;
    program_.context.keep_going = [this] { return keep_going(share_); };
  }

  bool keep_going(double share) {
    share_ = share;
    return !options_.keep_going || options_.keep_going(share);
  }

  bool met_direct3d9() const { return met_direct3d9_; }

  void play(const Call& call) {
    const CallMeaning& meaning = meaning_for(*call.function);
    met_direct3d9_ |= meaning.is_direct3d9;
    if (!met_direct3d9_ && !meaning.other_api.empty()) {
      throw InputError(fmt::format("this is a capture of {}; only Direct3D 9 can be replayed",
                                   meaning.other_api));
    }
    program_.context.begin_call(call.number);
    settle_stray_copy(call.thread, meaning.is_unlock);
    if (meaning.reads_back) {
      program_.context.warn(
          "apitrace ends a frame at each GetRenderTargetData and ropsim does not, so apitrace's "
          "frame numbers run ahead from here");
    }
    if (meaning.is_direct3d9 && failed(call)) {
      report_failure(call, meaning);
    } else if (meaning.handler != nullptr || !meaning.is_harmless) {
      run(call, meaning.handler);
    }
    if (options_.snapshots.contains(call.number)) snapshot();
    program_.context.end_call();
  }

  void finish() {
    while (!program_.stray_copies.empty()) {
      settle_stray_copy(program_.stray_copies.begin()->first, false);
    }
  }

 private:
  /// For a spare Unlock apitrace repeats the last copy, though the program wrote nothing.
  void settle_stray_copy(uint64_t thread, bool unlocks) {
    const auto stray = program_.stray_copies.extract(thread);
    if (!stray || unlocks) return;
    diagnostics_.incomplete(stray.mapped(),
                            "memcpy was skipped: it writes outside every locked resource");
  }

  void report_failure(const Call& call, const CallMeaning& meaning) {
    Context& context = program_.context;
    if (lost_its_device(call)) {
      context.warn("the device was lost during the capture; the calls that failed have no effect");
    }
    if (meaning.is_present) {
      context.warn(
          "a Present failed, so its draws count toward the next frame; apitrace counts it as a "
          "frame, and its frame numbers run ahead from here");
    }
  }

  const CallMeaning& meaning_for(const apitrace::Function& function) {
    if (function.index >= meanings_.size()) meanings_.resize(function.index + 1);
    std::optional<CallMeaning>& meaning = meanings_[function.index];
    if (!meaning) meaning = meaning_of(function.name);
    return *meaning;
  }

  void run(const Call& call, const Handler* handler) {
    const std::string& name = call.function->name;
    Context& context = program_.context;
    if (!call.returned) {
      return context.incomplete(fmt::format("the capture is truncated: {} never returned", name));
    }
    if (handler == nullptr) {
      return context.incomplete(fmt::format("{} was skipped: it is not supported", name));
    }
    try {
      const Invocation invocation(program_, call);
      handler->run(invocation);
      if (program_.shader_listener != nullptr) tell_of_shaders(invocation, handler->name);
    } catch (const SkipCall& skip) {
      if (handler->name.starts_with("Device::Draw")) {
        context.skip_draw(fmt::format("it {}", skip.reason));
      } else {
        context.report(skip.severity, fmt::format("{} was skipped: it {}", name, skip.reason));
      }
    }
  }

  void tell_of_shaders(const Invocation& in, std::string_view name) {
    const bool is_draw = name.starts_with("Device::Draw");
    if (!is_draw && name != "Device::ProcessVertices") return;
    const auto tell = [&](const std::shared_ptr<Shader>& shader) {
      if (shader && shader->code) program_.shader_listener->used(*shader->code, in.call().number);
    };
    const DeviceState& state = in.device().state();
    if (state.layout && state.runs_vertex_shader()) tell(state.vertex_shader);
    if (is_draw) tell(state.pixel_shader);
  }

  void snapshot() {
    Context& context = program_.context;
    const auto device = program_.current_device.lock();
    if (!device || !device->target(0)->is_color_target()) return;
    context.engine().submit(Snapshot{context.call(), device->target(0)->read_in_engine()});
  }

  Program program_;
  Diagnostics& diagnostics_;
  const PlayOptions& options_;
  std::vector<std::optional<CallMeaning>> meanings_;  // By Function::index.
  bool met_direct3d9_ = false;
  double share_ = 0;  // Of the file that has been read.
};

std::ifstream open_capture(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError(fmt::format("{}: cannot be opened: {}", path.string(), std::strerror(errno)));
  }
  return file;
}

void play_stream(std::istream& file, const std::string& name, CommandSink& engine,
                 Diagnostics& diagnostics, const PlayOptions& options, const Limits& limits,
                 const Workload& workload, ShaderListener* listener) {
  workload.validate();
  const uint64_t size = bytes_left(file);
  apitrace::Reader reader(file, name, diagnostics);
  Player player(engine, diagnostics, options, limits, workload, listener);
  while (std::optional<Call> call = reader.next()) {
    const auto refusal = [&](const char* cause) {
      return InputError(
          fmt::format("{}: call {} ({}): {}", name, call->number, call->function->name, cause));
    };
    try {
      player.play(*call);
    } catch (const Stopped&) {
      return;
    } catch (const InputError& error) {
      throw refusal(error.what());
    } catch (const std::bad_alloc&) {
      throw refusal("out of memory");
    }
    reader.recycle(std::move(*call));
    const double share = size == 0 ? 0 : static_cast<double>(reader.progress()) / size;
    if (!player.keep_going(share)) return;
  }
  player.finish();
  if (!player.met_direct3d9()) {
    throw InputError(
        fmt::format("{}: no Direct3D 9 call in its {} bytes", name, reader.position()));
  }
}

}  // namespace

void play_capture(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
                  const PlayOptions& options) {
  play_capture(path, engine, diagnostics, options, Workload{});
}

void play_capture(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
                  const PlayOptions& options, const Workload& workload) {
  std::ifstream file = open_capture(path);
  play_stream(file, path.string(), engine, diagnostics, options, {}, workload, nullptr);
}

void play_capture(const std::filesystem::path& path, CommandSink& engine, Diagnostics& diagnostics,
                  const PlayOptions& options, ShaderListener& listener, const Workload& workload) {
  std::ifstream file = open_capture(path);
  play_stream(file, path.string(), engine, diagnostics, options, {}, workload, &listener);
}

void play_capture(std::istream& file, const std::string& name, CommandSink& engine,
                  Diagnostics& diagnostics, const PlayOptions& options, const Limits& limits,
                  const Workload& workload) {
  play_stream(file, name, engine, diagnostics, options, limits, workload, nullptr);
}

}  // namespace ropsim::d3d9
