#pragma once

#include "ropsim/report/size_results.h"

// The sentences that the summary of `size` and its report share.
namespace ropsim {

/// "Of 240 designs, this one has the least area and meets the goal of 4 ms"
std::string winner_heading(const SizeResults& results);
/// Its worst frame and its margin, and then what limits that frame.
std::vector<std::string> time_sentences(const SizeResults& results, const DesignResult& design);
/// How many runs were made, and how sure that makes the answer.
std::vector<std::string> effort_sentences(const SizeResults& results);

struct RtlAdvice {
  std::string sentence;
  std::vector<std::string> commands;
};

/// How to build and check the design's RTL, or which of its keys the RTL lacks.
RtlAdvice rtl_advice(const SizeResults& results, const DesignResult& design,
                     const std::filesystem::path& best_file);

}  // namespace ropsim
