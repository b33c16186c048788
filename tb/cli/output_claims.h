#pragma once

#include "ropsim/report/output_guard.h"
#include "tb/check/regression/regression.h"

// The kinds of output that only the command writes.
namespace ropsim::cli {

extern const OutputKind kRecordingOutput;
extern const OutputKind kWaveOutput;
extern const OutputKind kReproducerWaveOutput;

/// Claims every file that run_cases() would remove or write.
void claim_regression(const RegressionJob& job, OutputGuard& guard);

}  // namespace ropsim::cli
