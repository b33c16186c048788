#pragma once

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "ropsim/explore/shard.h"
#include "ropsim/report/output_guard.h"
#include "ropsim/run/settings.h"
#include "ropsim/run/simulation.h"
#include "tb/check/lockstep/units.h"

// The arguments that several commands share. Each parser throws InputError.
namespace ropsim::cli {

using ConfigArguments = Settings;

/// --resolution and --samples, as typed. Empty means as captured.
struct WorkloadArguments {
  std::string resolution;
  std::string samples;

  Workload parse() const;
};

/// Takes --cost-file. Null, which stands for the built-in coefficients, if the name is empty.
std::shared_ptr<const cost::Table> load_cost_file(const std::string& path);

/// A guard that protects the inputs and the configuration file.
OutputGuard guard_for(bool overwrite, const std::vector<std::string>& inputs,
                      const ConfigArguments& config);

EngineKind parse_engine(const std::string& name);
/// The stall seed is taken from each input.
EngineChoice engine_choice(const std::string& name, const UnitOptions& options = {});

/// Takes lists of numbers between commas.
std::set<uint64_t> parse_calls(const std::vector<std::string>& lists);

/// Takes I/N. 0/N and N/N are the same shard, so that a job array may count from 0 or from 1.
Shard parse_shard(const std::string& text);

/// The default of -j: the processors that this process may use.
unsigned available_processors();

}  // namespace ropsim::cli
