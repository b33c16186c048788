#pragma once

#include <string>
#include <string_view>

#include "ropsim/base/diagnostics.h"
#include "ropsim/run/monitor.h"

namespace ropsim {
class Input;
}

// Messages, progress and interruption.
namespace ropsim::cli {

using ropsim::error_text;
using ropsim::exit_status;
using ropsim::ExitStatus;
using enum ExitStatus;

/// A line on standard error. Control characters, which can come from a capture, are replaced.
void print_message(std::string_view message);
/// The same after "note: ", unless the text is empty.
void print_note(std::string_view text);
std::string printable(std::string_view text);
/// Each one once, with how often it happened.
void print_diagnostics(const Input& input, const Diagnostics& diagnostics);

/// As the user typed it, for commands that are printed to be pasted.
std::string& program_name();
/// The release, and a line for each engine.
std::string version_text();

/// From now on SIGINT and SIGTERM only set interrupted(). A second SIGINT kills.
void catch_interrupts();
bool interrupted();
/// If there was an interrupt, ends the process by that signal, as a calling shell expects.
void pass_on_interrupt();

/// Prints messages, and stops the work at an interrupt. If standard error is a terminal, work that
/// has taken two seconds gets a progress line.
Monitor& console();

}  // namespace ropsim::cli
