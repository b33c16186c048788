"""Has Yosys elaborate the pipe or the codec, and holds each module as RTLIL text."""
import hashlib
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

PIPE = "rop_full_pipe"
CODEC = "rop_depth_codec"
FILE_LISTS = {PIPE: "rop.f", CODEC: "rop_depth_codec.f"}
MOST_FLIP_FLOP_WORDS = 16  # A deeper rop_regfile stands for a macro.

# Turns processes into cells, and refuses latches, loops and wires with no driver or with two.
CHECK_COMMANDS = ["proc -norom", "opt_clean",
                  "select -assert-none t:$dlatch t:$adlatch t:$dlatchsr t:$sr", "check -assert"]


class Failure(Exception):
    """A tool failed, or the design broke a rule."""


def run(command: list[str], folder: Path | None = None) -> str:
    """Returns what the command prints."""
    try:
        done = subprocess.run(command, cwd=folder, text=True, check=False,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    except OSError as error:
        raise Failure(f"cannot run {command[0]}: {error.strerror}") from error
    if done.returncode != 0:
        raise Failure(f"{command[0]} failed in {folder or '.'}:\n{done.stdout[-3000:]}")
    return done.stdout


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


@dataclass(frozen=True)
class Port:
    name: str
    is_output: bool
    width: int


@dataclass(frozen=True)
class Module:
    """One module of rtl/ with one set of parameters."""
    name: str
    source: str  # Its name in rtl/.
    text: str

    @property
    def children(self) -> list[str]:
        return re.findall(r"^  cell \\(\S+)", self.text, re.M)

    @property
    def ports(self) -> list[Port]:
        pattern = r"^  wire (?:width (\d+) )?(input|output) \d+ \\(\S+)"
        return [Port(name, way == "output", int(width or 1))
                for width, way, name in re.findall(pattern, self.text, re.M)]

    @property
    def array(self) -> tuple[int, int]:
        """The width and the words of the array that it holds, or zeros."""
        array = re.search(r"^  memory (?:width (\d+) )?size (\d+)", self.text, re.M)
        return (int(array[1] or 1), int(array[2])) if array else (0, 0)

    @property
    def macro_bits(self) -> int:
        """0 for a module that is built of gates."""
        width, words = self.array
        return width * words if self.source == "rop_ram" or words > MOST_FLIP_FLOP_WORDS else 0

    @property
    def black_box(self) -> str:
        ports = re.findall(r"^  wire .*(?:input|output) \d+ .*\n", self.text, re.M)
        return f"attribute \\blackbox 1\nmodule \\{self.name}\n{''.join(ports)}end\n"


Design = dict[str, Module]


def top_of(design: Design) -> str:
    return PIPE if PIPE in design else CODEC


def read_commands(rtl: Path, parameters: list[str], top: str = PIPE) -> list[str]:
    """Yosys commands, to run in `rtl`, that elaborate `top`."""
    sources = [line for line in (rtl / FILE_LISTS[top]).read_text().split() if line.endswith(".sv")]
    settings = "".join(" -set " + line.replace("=", " ") for line in parameters)
    return [
        f"read_verilog -sv -defer {' '.join(sources)}",
        *([f"chparam{settings} {top}"] if parameters else []),
        f"hierarchy -check -top {top}",
    ]


def run_yosys_strictly(rtl: Path, commands: list[str]) -> None:
    """A warning is an error: Yosys reads on past SystemVerilog that it does not understand."""
    run(["yosys", "-q", "-e", ".*", "-p", "; ".join(commands)], rtl)


def _source_name(name: str) -> str:
    return name.split("\\")[1]


def _plain_name(name: str) -> str:
    return _source_name(name) + (f"_{digest(name)}" if name.startswith("$") else "")


def _canonical(text: str) -> str:
    """Makes a module's text independent of line numbers, and of what Yosys read before it."""
    text = re.sub(r"\$paramod\S+", lambda name: "\\" + _plain_name(name[0]), text)
    text = re.sub(r"^ *attribute \\src .*\n", "", text, flags=re.M)
    text = re.sub(r"(?<=\.sv):\d+", "", text)
    serial = re.compile(r"(?<=\$)\d+(?![\d\\])")
    ranks = {number: str(rank)
             for rank, number in enumerate(sorted(set(serial.findall(text)), key=int))}
    return serial.sub(lambda number: ranks[number[0]], text)


def elaborate(rtl: Path, parameters: list[str], work: Path, top: str) -> Design:
    commands = read_commands(rtl, parameters, top)
    sources = "".join(path.read_text() for path in sorted(rtl.glob("*.sv*")))
    dump = work / f"design_{digest(sources + str(commands))}.il"
    if not dump.exists():
        partial = dump.with_suffix(".partial")
        # After `proc`, the order of a module's cells would depend on the other modules.
        run_yosys_strictly(rtl, [*commands, f"dump -o {partial}", *CHECK_COMMANDS])
        partial.rename(dump)
    modules = (Module(_plain_name(found[1]), _source_name(found[1]), _canonical(found[0]))
               for found in re.finditer(r"^module (\S+)\n.*?^end\n", dump.read_text(), re.M | re.S))
    return {module.name: module for module in modules}


def share_modules(designs: list[Design]) -> None:
    """Gives equal modules one text, which Yosys does not, so that they are mapped only once."""
    first: Design = {}
    for design in designs:
        design.update({name: first.setdefault(name, module)
                       for name, module in design.items() if name != PIPE})
