"""Finds one-token faults in Verilog, and plants many of them behind one run-time switch."""
import random
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

SWAPS = {"&&": "||", "||": "&&", "==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=",
         ">=": ">", "+": "-", "-": "+", "&": "|", "|": "&", "^": "|", "<<": ">>", ">>": "<<",
         ">>>": ">>", "!": "", "~": "", "'0": "'1"}
TOKEN = re.compile(r"\d+'[bdh][0-9A-Fa-f]+|'0|&&|\|\||[=!<>]=|<<|>>>?|[-+&|^<>!~]")
# Widths and selects must stay constant, and checkers and clock gates decide no result.
CONSTANT = re.compile(r"\[[^][]*\]|\((?:[^()]|\([^()]*\))*\)'|\{[^{},]*\{")
NOT_DESIGN = re.compile(
    r"//[^\n]*|`ifndef SYNTHESIS.*?`endif|`ROP_ASSERT[^\n]*|assign unused[^;]*;|for \([^)]*\)"
    r"|rop_clock_gate [^;]*;|\.clk_i\(\w+\)|function automatic int .*?endfunction"
    r"|(?:localparam|parameter) [^;]*;|typedef [^;]*;|if \([^\n]*begin : g_", re.S)
SWITCH = """package rop_mutation_pkg;
  int active = $c32("std::atoi(std::getenv(\\"ROPSIM_MUTANT\\"))");
endpackage
"""


@dataclass(frozen=True)
class Mutant:
    file: str
    line: int
    span: tuple[int, int]  # Of the expression.
    original: str
    mutated: str
    occurrence: int  # Among the file's faults that read the same, from 1.

    @property
    def name(self) -> str:
        """Stays the same when the file is edited elsewhere."""
        suffix = f" #{self.occurrence}" if self.occurrence > 1 else ""
        return f"{self.file}: {' '.join(self.mutated.split())}{suffix}"


def blank(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda found: " " * len(found.group()), text)


def expression_spans(code: str) -> Iterator[tuple[int, int]]:
    """Conditions, input ports and the right-hand sides of assignments."""
    position = 0
    start_of = re.compile(r"\bif \(|\.\w+_i\(|(?<=[\w\]}] )<?=\s+")
    while found := start_of.search(code, position):
        position, depth = found.end(), 0
        while code[position] != ";" and (depth > 0 or code[position] != ")"):
            depth += {"(": 1, ")": -1}.get(code[position], 0)
            position += 1
        yield found.end(), position


def other_literal(literal: str) -> str:
    size, digits = literal.split("'")
    value = int(digits[1:], {"b": 2, "d": 10, "h": 16}[digits[0]])
    return f"{size}'d{value ^ 1}"


def mutants_of(path: Path) -> list[Mutant]:
    text = path.read_text()
    code = blank(NOT_DESIGN, text)
    mutants = []
    seen: Counter[str] = Counter()
    for start, end in expression_spans(code):
        original = text[start:end]
        changes = [original[:token.start()] + SWAPS.get(token.group(), "") + original[token.end():]
                   if token.group() in SWAPS else
                   original[:token.start()] + other_literal(token.group()) + original[token.end():]
                   for token in TOKEN.finditer(blank(CONSTANT, code[start:end]))]
        # An expression with nothing to swap gets its lowest bit inverted.
        for mutated in changes or [f"({original}) ^ 1'b1"]:
            line = text.count("\n", 0, start) + 1
            seen[mutated] += 1
            mutants.append(Mutant(path.name, line, (start, end), original, mutated, seen[mutated]))
    return mutants


def choose(files: list[Path], count: int, seed: int) -> list[Mutant]:
    """One from every file, and the rest evenly from all that are left."""
    generator = random.Random(seed)
    by_file = [mutants for mutants in map(mutants_of, files) if mutants]
    chosen = [generator.choice(mutants) for mutants in by_file]
    rest = [mutant for mutants in by_file for mutant in mutants if mutant not in chosen]
    return chosen + generator.sample(rest, max(0, count - len(chosen)))


def plant(path: Path, mutants: list[Mutant]) -> str:
    """The file's text, in which mutants[i] acts if the environment has ROPSIM_MUTANT=i+1."""
    branches: dict[tuple[int, int], str] = defaultdict(str)
    for number, mutant in enumerate(mutants, 1):
        if mutant.file == path.name:
            branches[mutant.span] += f"rop_mutation_pkg::active == {number} ? ({mutant.mutated}) : "
    text = path.read_text()
    for (start, end), choices in sorted(branches.items(), reverse=True):
        text = f"{text[:start]}{choices}({text[start:end]}){text[end:]}"
    return text
