#include "tb/cli/arguments.h"

#include <fmt/core.h>
#include <sched.h>

#include <algorithm>

#include "ropsim/core/error.h"
#include "ropsim/core/text_file.h"

namespace ropsim::cli {
namespace {

std::optional<uint64_t> parse_count(std::string_view text) {
  const std::optional<int64_t> value = parse_integer(trim(text));
  return value && *value >= 0 ? std::optional<uint64_t>(*value) : std::nullopt;
}

}  // namespace

ConfigBuilder ConfigArguments::gather(const TraceHeader& header) const {
  ConfigBuilder builder;
  builder.load(file_or_preset);
  for (const TraceHeader::Setting& setting : header.settings)
    builder.assign(setting.assignment, setting.place);
  for (const std::string& assignment : assignments)
    builder.assign(assignment, "--set " + assignment);
  return builder;
}

EngineKind parse_engine(const std::string& name) {
  if (name == "golden") return EngineKind::kGolden;
  if (name == "tlm") return EngineKind::kTlm;
  if (name == "rtl") return EngineKind::kRtl;
  throw InputError(fmt::format("--engine takes golden, tlm or rtl, not '{}'", name));
}

FrameRange parse_range(const std::string& option, const std::string& text) {
  const FrameRange all;
  if (text.empty()) return all;
  const size_t dash = text.find('-');
  const std::string from = text.substr(0, dash);
  const std::string to = dash == std::string::npos ? from : text.substr(dash + 1);
  const std::optional<uint64_t> first = from.empty() ? all.first : parse_count(from);
  const std::optional<uint64_t> last = to.empty() ? all.last : parse_count(to);
  if (!first || !last || *first > *last) {
    throw InputError(fmt::format("{} takes a number, or a rising range such as 2-5 or 2-, not '{}'",
                                 option, text));
  }
  return {*first, *last};
}

std::set<uint64_t> parse_calls(const std::vector<std::string>& lists) {
  std::set<uint64_t> calls;
  for (const std::string& list : lists) {
    for (const std::string_view word : split(list, ",")) {
      const std::optional<uint64_t> call = parse_count(word);
      if (!call)
        throw InputError(
            fmt::format("--snapshot takes call numbers between commas, not '{}'", word));
      calls.insert(*call);
    }
  }
  return calls;
}

Shard parse_shard(const std::string& text) {
  if (text.empty()) return {};
  const size_t slash = text.find('/');
  const std::optional<uint64_t> index = parse_count(text.substr(0, slash));
  const uint64_t count =
      slash == std::string::npos ? 0 : parse_count(text.substr(slash + 1)).value_or(0);
  if (!index || count == 0 || *index > count) {
    throw InputError(
        fmt::format("--shard takes I/N, with I no more than N, such as 2/8, not '{}'", text));
  }
  return {(*index + count - 1) % count, count};
}

unsigned available_processors() {
  cpu_set_t allowed;
  return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? std::max(1, CPU_COUNT(&allowed)) : 1;
}

}  // namespace ropsim::cli
