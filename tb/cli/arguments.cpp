#include "tb/cli/arguments.h"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <thread>

#include "ropsim/base/error.h"
#include "ropsim/base/text_file.h"
#include "ropsim/cost/table.h"

namespace ropsim::cli {
namespace {

std::optional<uint64_t> parse_count(std::string_view text) {
  const std::optional<int64_t> value = parse_integer(trim(text));
  return value && *value >= 0 ? std::optional<uint64_t>(*value) : std::nullopt;
}

}  // namespace

Workload WorkloadArguments::parse() const {
  Workload workload;
  if (!resolution.empty()) workload.set_resolution(resolution);
  if (!samples.empty()) workload.set_samples(samples);
  return workload;
}

std::shared_ptr<const cost::Table> load_cost_file(const std::string& path) {
  return path.empty() ? nullptr : std::make_shared<const cost::Table>(cost::Table::load(path));
}

OutputGuard guard_for(bool overwrite, const std::vector<std::string>& inputs,
                      const ConfigArguments& config) {
  OutputGuard guard(overwrite);
  for (const std::string& input : inputs) guard.protect(input, "the input");
  guard.protect(config.file_or_preset, "the configuration");
  return guard;
}

EngineKind parse_engine(const std::string& name) {
  if (name == "golden") return EngineKind::kGolden;
  if (name == "tlm") return EngineKind::kTlm;
  if (name == "rtl") return EngineKind::kRtl;
  throw InputError(fmt::format("--engine takes golden, tlm or rtl, not '{}'", name));
}

EngineChoice engine_choice(const std::string& name, const UnitOptions& options) {
  const EngineKind kind = parse_engine(name);
  if (kind == EngineKind::kGolden) return golden_engine();
  return {name, true, [kind, options](const Config& config, const TraceHeader& header) {
            UnitOptions for_input = options;
            for_input.stall_seed = header.stall_seed;
            return make_unit(kind, config, for_input);
          }};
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
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return std::max(1, CPU_COUNT(&allowed));
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace ropsim::cli
