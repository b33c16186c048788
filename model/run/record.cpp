#include "ropsim/run/record.h"

#include <algorithm>

#include "ropsim/base/text_file.h"
#include "ropsim/config/config_keys.h"
#include "ropsim/driver/driver.h"
#include "ropsim/golden/golden_unit.h"
#include "ropsim/report/output_file.h"
#include "ropsim/run/stop.h"
#include "ropsim/shading/shading_queue.h"
#include "ropsim/trace/rop.h"
#include "ropsim/trace/ropq.h"

namespace ropsim {
namespace {

TraceHeader header_with_caps(TraceHeader header, const Caps& caps) {
  std::erase_if(header.settings, [](const TraceHeader::Setting& setting) {
    return lower_case(setting.assignment).starts_with("caps.");
  });
  Config only_caps;
  only_caps.caps = caps;
  for (const std::string& assignment : config_differences(only_caps))
    header.settings.push_back({assignment});
  return header;
}

}  // namespace

Recording record_input(const Input& input, const std::filesystem::path& path, const Config& config,
                       Diagnostics& diagnostics, const PlayOptions& options, uint64_t last_frame,
                       unsigned threads) {
  OutputFile file(path);
  TraceHeader header = header_with_caps(input.header(), config.caps);
  const bool is_text = lower_case(path.extension().string()) == ".rop";
  const std::unique_ptr<TraceWriter> writer =
      is_text ? make_rop_writer(file.stream(), header) : make_ropq_writer(file.stream(), header);

  TotalsSink sink;
  Diagnostics raised_again_by_a_replay;
  Driver golden(std::make_unique<GoldenUnit>(config.caps), config, sink, raised_again_by_a_replay,
                {.frame_images = false});
  Stop stop(options.keep_going);
  Recorder recorder(*writer, &golden, diagnostics, stop.within_a_call());
  const auto keep_going = [&](double share) {
    file.check();
    return stop.keep_going(share) && sink.frames <= last_frame;
  };
  if (input.kind() == InputKind::kCapture) {
    // Other caps may let hidden quads through, so all are shaded.
    ShadingQueue queue(
        recorder, config.caps,
        {.threads = threads, .skips_hidden = false, .keep_going = stop.within_a_call()});
    input.play(queue, diagnostics, {options.snapshots, keep_going});
    queue.catch_up();
  } else {
    input.play(recorder, diagnostics, {options.snapshots, keep_going});
  }
  if (stop.was_asked()) return {};
  recorder.finish();
  if (is_text) file.write(kEndOfTextRecording);
  file.commit();
  return {sink.totals, sink.frames, true};
}

}  // namespace ropsim
