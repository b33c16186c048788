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

void Reader::recycle(Call&& call) {
  constexpr size_t kMostFunctions = 1024;
  constexpr uint64_t kMostBytes = 4096;
  const size_t index = call.function->index;
  if (index >= kMostFunctions || last_held_bytes_ > kMostBytes) return;
  if (index >= spare_arguments_.size()) spare_arguments_.resize(index + 1);
  spare_arguments_[index] = std::move(call.arguments);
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
  if (!spare_node_) spare_node_ = open_calls_.extract(open_calls_.try_emplace(entered_).first);
  OpenCall& open = spare_node_.mapped();
  Call& call = open.call;
  open.held_bytes = call.thread = call.next_number = 0;
  call.returned = false;
  call.result = {};
  call.inputs_replaced.clear();
  spare_node_.key() = call.number = entered_++;
  if (version() >= 4) call.thread = decoder_->number();
  call.function = &decoder_->function();
  if (call.function->index < spare_arguments_.size())
    call.arguments.swap(spare_arguments_[call.function->index]);
  call.arguments.resize(call.function->argument_count);
  const uint64_t given = read_details(open);
  for (size_t index = 0; index < call.arguments.size(); ++index) {
    if ((given >> index & 1) == 0) call.arguments[index] = {};
  }
  open_calls_.insert(open_calls_.end(), std::move(spare_node_));
}

Call Reader::leave() {
  const uint64_t number = decoder_->number();
  spare_node_ = open_calls_.extract(number);
  if (!spare_node_) throw InputError(fmt::format("call {} returns but is not in progress", number));
  OpenCall& open = spare_node_.mapped();
  open.call.returned = true;
  read_details(open);
  decoder_->let_go(last_held_bytes_ = open.held_bytes);
  open.call.next_number = entered_;
  return std::move(open.call);
}

uint64_t Reader::read_details(OpenCall& open) {
  static_assert(kMaxArguments <= 64);
  uint64_t given = 0;
  const uint64_t held_before = decoder_->held_bytes();
  Call& call = open.call;
  for (uint8_t detail = decoder_->byte(); detail != kEnd; detail = decoder_->byte()) {
    switch (detail) {
      case kArgument: {
        const uint64_t index = decoder_->number();
        if (index >= call.arguments.size()) {
          throw InputError(fmt::format("{} has no argument {}", call.function->name, index));
        }
        Value& argument = call.arguments[index];
        if (call.returned) call.inputs_replaced.try_emplace(index, std::move(argument));
        decoder_->read_value(argument);
        given |= uint64_t{1} << index;
        break;
      }
      case kResult:
        decoder_->read_value(call.result);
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
  return given;
}

void Reader::report_truncation() {
  diagnostics_.incomplete(
      entered_ == 0 ? 0 : entered_ - 1,
      fmt::format("the capture is truncated at byte {}; the whole calls before it were read",
                  position()));
}

}  // namespace ropsim::apitrace
