#include "tb/cli/manual.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <sstream>

#include "ropsim/base/text_file.h"
#include "ropsim/config/config_file.h"
#include "ropsim/config/config_keys.h"

namespace ropsim::cli {
namespace {

/// One line of text, in which nothing passes for a request.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    if (c == '-' || c == '\\') {
      escaped += c == '-' ? "\\-" : "\\e";
    } else if (c == '`' || c == '\'') {
      escaped += c == '`' ? "\\(ga" : "\\(aq";
    } else {
      escaped += c == '\n' ? ' ' : c;
    }
  }
  return escaped;
}

std::string roff_examples(const std::string& examples) {
  std::string text;
  std::istringstream lines(examples);
  bool is_in_example = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.empty()) continue;
    if (std::exchange(is_in_example, line.starts_with(' ')) != line.starts_with(' '))
      text += is_in_example ? ".PP\n.EX\n" : ".EE\n.PP\n";
    text += roff(trim(line)) + '\n';
  }
  return is_in_example ? text + ".EE\n" : text;
}

std::string roff_command(const CommandDescription& command) {
  std::string usage;
  std::string options;
  for (const Option& option : command.options) {
    if (option.is_positional()) usage += ' ' + option.names + (option.is_list() ? "..." : "");
    options += fmt::format(
        ".TP\n\\fB{}\\fR{}\n{}{}.\n",
        roff(fmt::format("{}", fmt::join(split(option.names, ","), ", "))),
        option.placeholder.empty() ? "" : " \\fI" + roff(option.placeholder) + "\\fR",
        option.is_required && !option.is_positional() ? "Required. " : "", roff(option.help));
  }
  return fmt::format(".SS \"ropsim {} [OPTION...]{}\"\n{}.\n{}{}", roff(command.name), usage,
                     roff(command.summary), options, roff_examples(command.examples));
}

/// The line of shell that offers the values of an option.
std::string offer_values(const Option& option) {
  const std::string& placeholder = option.placeholder;
  if (placeholder == "FILE|PRESET") return "words=$presets files=-f";
  if (placeholder == "FILE") return "files=-f";
  if (placeholder == "DIR") return "files=-d";
  if (placeholder.starts_with("KEY=")) return "words=$keys";
  if (placeholder.find('|') == std::string::npos) return ":";
  return fmt::format("words='{}'", fmt::join(split(placeholder, "|"), " "));
}

}  // namespace

std::string manual_page(const CommandLine& line) {
  std::string commands;
  for (const CommandDescription& command : line.commands) commands += roff_command(command);
  return fmt::format(R"(.TH ROPSIM 1 "" "ropsim {}" "User Commands"
.SH NAME
ropsim \- {}
.SH SYNOPSIS
.B ropsim
\fICOMMAND\fR [\fIOPTION\fR...] [\fIINPUT\fR...]
.br
.B ropsim
\fB\-\-help\fR | \fB\-\-version\fR | \fB\-\-manual\fR | \fB\-\-completion\fR
.SH DESCRIPTION
.B ropsim
replays Direct3D 9 captures on a model of a raster operations unit (ROP), and reports its time,
its memory traffic and what limits it.
.SH COMMANDS
{}.SH "EXIT STATUS"
{}
.SH EXAMPLES
{}.SH "SEE ALSO"
.BR apitrace (1)
.PP
The guides and the reference are installed in \fIshare/doc/ropsim\fR.
)",
                     ROPSIM_VERSION, line.summary, commands, roff(line.exit_statuses),
                     roff_examples(line.examples));
}

std::string bash_completion(const CommandLine& line) {
  std::string presets_text;
  for (const Preset& preset : presets()) presets_text += fmt::format("{} ", preset.name);
  std::string keys;
  for (const ConfigKey& key : config_keys()) keys += key.name + "= ";
  std::string commands;
  std::string values;
  std::string options;
  for (const CommandDescription& command : line.commands) {
    commands += command.name + ' ';
    std::string names;
    for (const Option& option : command.options) {
      if (option.is_positional()) continue;
      for (const std::string_view name : split(option.names, ",")) {
        names += fmt::format("{} ", name);
        if (option.is_flag()) continue;
        values += fmt::format("      '{} {}') {} ;;\n", command.name, name, offer_values(option));
      }
    }
    options += fmt::format("      {}) options='{}--help' ;;\n", command.name, names);
  }
  return fmt::format(R"sh(# shellcheck shell=bash
# Completion for ropsim, written by `ropsim --completion`.
_ropsim() {{
  local presets='{}'
  local keys='{}'
  local word=${{COMP_WORDS[COMP_CWORD]}} before=${{COMP_WORDS[COMP_CWORD - 1]}}
  local options='' words='' files='' match
  if ((COMP_CWORD == 1)); then
    words='{}--help --version'
  else
    case ${{COMP_WORDS[1]}} in
{}    esac
    case "${{COMP_WORDS[1]}} $before" in
{}      *) if [[ $word == -* ]]; then words=$options; else files=-f; fi ;;
    esac
  fi
  COMPREPLY=()
  while IFS= read -r match; do COMPREPLY+=("$match"); done < <(
    compgen -W "$words" -- "$word"
    if [[ -n $files ]]; then compgen "$files" -- "$word"; fi
  )
  if [[ -n $files ]]; then compopt -o filenames 2> /dev/null; fi
  if [[ $words == "$keys" ]]; then compopt -o nospace 2> /dev/null; fi
  return 0
}}
complete -F _ropsim ropsim
)sh",
                     presets_text, keys, commands, options, values);
}

}  // namespace ropsim::cli
