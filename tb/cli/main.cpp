#include <CLI/CLI.hpp>
#include <csignal>

#include "ropsim/base/text_file.h"
#include "tb/cli/command_line.h"
#include "tb/cli/console.h"
#include "tb/cli/manual.h"

namespace ropsim::cli {
namespace {

/// An unset shell variable must not pass for the default, nor for the current folder.
std::string refuse_empty(const std::string& text) { return text.empty() ? "is empty" : ""; }

/// CLI11 would read 010 as octal, and -1 as the largest number.
std::string to_decimal(std::string& text) {
  const std::optional<int64_t> value = parse_integer(trim(text));
  if (!value || *value < 0) return "takes a whole number from 0, not '" + text + "'";
  text = std::to_string(*value);
  return "";
}

template <typename Value>
void declare(CLI::App& app, const Option& option, Value& value) {
  CLI::Option* declared = app.add_option(option.names, value, option.help);
  declared->type_name(option.placeholder)->required(option.is_required);
  declared->check(CLI::Validator(refuse_empty, ""));
  if constexpr (std::is_integral_v<Value>) declared->transform(CLI::Validator(to_decimal, ""));
  if (option.most != 0) declared->check(CLI::Range(1U, option.most).description(""));
  // An option that can be repeated must not swallow the INPUT after it.
  if (!option.is_positional()) declared->allow_extra_args(false);
}

void declare(CLI::App& app, const Option& option, bool& flag) {
  app.add_flag(option.names, flag, option.help);
}

void declare(CLI::App& app, const CommandLine& line) {
  app.footer("Examples:\n" + line.examples + "\n\nExit status: " + line.exit_statuses);
  app.set_version_flag("--version", version_text);
  const auto add_document = [&](const char* flag, auto make, const char* help) {
    const auto print = [&line, make] { throw CLI::CallForVersion(make(line), kDone); };
    app.add_flag_callback(flag, print, help);
  };
  add_document("--manual", manual_page, "Print the manual page, in roff, and exit");
  add_document("--completion", bash_completion, "Print the completion script for bash and exit");
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(34);
  for (const CommandDescription& command : line.commands) {
    CLI::App& subcommand = *app.add_subcommand(command.name, command.summary);
    subcommand.footer("Examples:\n" + command.examples);
    for (const Option& option : command.options)
      std::visit([&](auto* value) { declare(subcommand, option, *value); }, option.target);
  }
}

/// Empty if the first argument is a command or an option.
std::string mistake_in_command(std::string_view word, const CommandLine& line) {
  if (word == "help" || word == "version")
    return "that is an option: ropsim --" + std::string(word);
  std::vector<std::string_view> names;
  for (const CommandDescription& command : line.commands) names.emplace_back(command.name);
  if (word.starts_with('-') || nearest_word(word, names) == word) return "";
  return "there is no command '" + std::string(word) + "'; the nearest is " +
         std::string(nearest_word(word, names)) + " (see ropsim --help)";
}

int run(int argc, char** argv) {
  if (argc > 0) program_name() = argv[0];
  const CommandLine line = describe_commands();
  if (const std::string mistake = argc > 1 ? mistake_in_command(argv[1], line) : "";
      !mistake.empty()) {
    print_message(mistake);
    return kBadInput;
  }
  CLI::App app(line.summary, "ropsim");
  declare(app, line);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& help) {
    return app.exit(help);
  } catch (const CLI::ParseError& error) {
    const std::string command =
        app.get_subcommands().empty() ? "" : app.get_subcommands()[0]->get_name() + " ";
    print_message(std::string(error.what()) + " (see ropsim " + command + "--help)");
    return kBadInput;
  }
  for (const CommandDescription& command : line.commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  std::cerr << app.help();
  return kBadInput;
}

}  // namespace
}  // namespace ropsim::cli

int main(int argc, char** argv) {
  using namespace ropsim::cli;
  // A limit on file size is then a failed write, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  int status = kDone;
  try {
    status = run(argc, argv);
  } catch (const std::exception& error) {
    print_message(error_text(error));
    status = exit_status(error);
  }
  if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
    print_message("cannot write to standard output");
    status = kBadInput;
  }
  pass_on_interrupt();
  return status;
}
