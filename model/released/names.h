#pragma once

// What releases called things that have other names now.
namespace ropsim {

class CommandSink;
using Engine = CommandSink;

class SimpleMemory;
using DramTiming = SimpleMemory;

}  // namespace ropsim
