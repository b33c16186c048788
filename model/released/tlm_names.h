#pragma once

// Releases said "quad" for a beat.
namespace ropsim::sc {

struct BeatWindow;
using QuadWindow = BeatWindow;

struct BeatTransaction;
using QuadTransaction = BeatTransaction;

struct BeatProtocol;
using QuadProtocol = BeatProtocol;

}  // namespace ropsim::sc
