#include "ropsim/trace/apitrace_reader.h"

#include <fmt/format.h>

#include <utility>

#include "ropsim/base/error.h"

namespace ropsim::apitrace {
namespace {

enum Event : uint8_t { kEnter, kLeave };
enum Detail : uint8_t { kEnd, kArgument, kResult, kThread, kBacktrace, kFlags };

}  // namespace

Reader::Reader(std::istream& file, std::string name, Diagnostics& diagnostics)
    : name_(std::move(name)), diagnostics_(diagnostics) {
  const auto refuse = [this](std::string_view cause) {
    return InputError(fmt::format("{}: byte 0: not a readable apitrace capture: {}", name_, cause));
  };
  try {
    decoder_.emplace(file);
  } catch (const EndOfData&) {
    throw refuse("it is of another format, or truncated within its header");
  } catch (const InputError& error) {
    throw refuse(error.what());
  }
}

std::optional<Call> Reader::next() {
  if (!ended_) {
    try {
      if (std::optional<Call> call = next_returned()) return call;
      if (decoder_->container().truncated()) report_truncation();
    } catch (const EndOfData&) {
      report_truncation();
    } catch (const InputError& error) {
      const std::string place =
          entered_ == 0 ? "before the first call" : fmt::format("near call {}", entered_ - 1);
      throw InputError(fmt::format("{}: {}, within the first {} bytes: {}", name_, place,
                                   position(), error.what()));
    }
    ended_ = true;
  }
  if (open_calls_.empty()) return std::nullopt;
  return std::move(open_calls_.extract(open_calls_.begin()).mapped().call);
}

std::optional<Call> Reader::next_returned() {
  while (!decoder_->at_end()) {
    const uint8_t event = decoder_->byte();
    if (event == kLeave) return leave();
    if (event != kEnter) throw InputError(fmt::format("an event has the unknown type {}", event));
    enter();
  }
  return std::nullopt;
}

void Reader::enter() {
  if (open_calls_.size() == kMaxCallsInProgress) {
    throw InputError(
        fmt::format("the calls in progress exceed the limit of {}", kMaxCallsInProgress));
  }
  OpenCall open;
  Call& call = open.call;
  call.number = entered_++;
  if (version() >= 4) call.thread = decoder_->number();
  call.function = &decoder_->function();
  call.arguments.resize(call.function->argument_count);
  read_details(open);
  open_calls_.emplace(entered_ - 1, std::move(open));
}

Call Reader::leave() {
  const uint64_t number = decoder_->number();
  auto node = open_calls_.extract(number);
  if (!node) throw InputError(fmt::format("call {} returns but is not in progress", number));
  OpenCall& open = node.mapped();
  open.call.returned = true;
  read_details(open);
  decoder_->let_go(open.held_bytes);
  open.call.next_number = entered_;
  return std::move(open.call);
}

void Reader::read_details(OpenCall& open) {
  const uint64_t held_before = decoder_->held_bytes();
  Call& call = open.call;
  for (uint8_t detail = decoder_->byte(); detail != kEnd; detail = decoder_->byte()) {
    switch (detail) {
      case kArgument: {
        const uint64_t index = decoder_->number();
        if (index >= call.arguments.size()) {
          throw InputError(fmt::format("{} has no argument {}", call.function->name, index));
        }
        Value earlier = std::exchange(call.arguments[index], decoder_->value());
        if (call.returned) call.inputs_replaced.try_emplace(index, std::move(earlier));
        break;
      }
      case kResult:
        call.result = decoder_->value();
        break;
      case kThread:
        call.thread = decoder_->number();
        break;
      case kBacktrace:
        decoder_->skip_backtrace();
        break;
      case kFlags:
        decoder_->number();
        break;
      default:
        throw InputError(fmt::format("a call has the unknown detail {}", detail));
    }
  }
  open.held_bytes += decoder_->held_bytes() - held_before;
}

void Reader::report_truncation() {
  diagnostics_.incomplete(
      entered_ == 0 ? 0 : entered_ - 1,
      fmt::format("the capture is truncated at byte {}; the whole calls before it were read",
                  position()));
}

}  // namespace ropsim::apitrace
