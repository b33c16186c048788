"""Reads and checks model/core/registers.toml."""

import tomllib
from collections import Counter as Tally
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

STATE_KINDS = ("flag", "enum", "bits")
KINDS = (*STATE_KINDS, "read-only", "trigger", "write-clear")
APB_BYTES = 0x1000


class DescriptionError(Exception):
    pass


@dataclass
class Register:
    offset: int
    name: str
    id: str
    kind: str
    bits: int
    reset: int
    text: str
    values: str = ""
    caps: str = ""
    draw_state: bool = False

    @property
    def holds_state(self) -> bool:
        return self.kind in STATE_KINDS


@dataclass
class Field:
    bit: int
    name: str
    id: str
    text: str
    bits: int = 1


@dataclass
class Counter:
    column: int
    name: str
    unit: str
    text: str
    timed: bool = False
    offset: int = 0

    @property
    def id(self) -> str:
        return self.name.title().replace("_", "")


@dataclass
class Record:
    register: str
    bit: int
    bits: int


@dataclass
class Port:
    type: str = ""
    register: str = ""
    members: dict[str, str] = field(default_factory=dict)


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise DescriptionError(fault)


def require_unique(what: str, values: Iterable[Hashable]) -> None:
    for value, count in Tally(values).items():
        require(count == 1, f"the {what} {value} is used {count} times")


class Description:
    """Each list is sorted by offset, bit or column."""

    def __init__(self, text: str) -> None:
        try:
            toml = tomllib.loads(text)
            self.registers = sorted((Register(**entry) for entry in toml["registers"]),
                                    key=lambda register: register.offset)
            self.counters = sorted((Counter(**entry) for entry in toml["counters"]),
                                   key=lambda counter: counter.column)
            self.fields = {name: sorted((Field(**entry) for entry in entries), key=lambda f: f.bit)
                           for name, entries in toml["fields"].items()}
            self.records = {name: Record(**entry) for name, entry in toml["records"].items()}
            self.ports = {name: Port(**entry) for name, entry in toml["ports"].items()}
        except (tomllib.TOMLDecodeError, TypeError, KeyError) as error:
            raise DescriptionError(str(error)) from error
        self.states = [register for register in self.registers if register.holds_state]
        self.pipe_counters = sorted((counter for counter in self.counters if counter.offset),
                                    key=lambda counter: counter.offset)
        self.check_addresses()
        self.check_fields()
        self.check_ports()

    def register(self, name: str) -> Register:
        for register in self.registers:
            if register.name == name:
                return register
        raise DescriptionError(f"there is no register {name}")

    def fields_of(self, record: Record) -> list[Field]:
        return [f for f in self.fields.get(record.register, [])
                if record.bit <= f.bit < record.bit + record.bits]

    def check_addresses(self) -> None:
        placed: list[Register | Counter] = [*self.registers, *self.pipe_counters]
        require_unique("offset", (hex(entry.offset) for entry in placed))
        require_unique("name", [r.name for r in self.registers] + [c.name for c in self.counters])
        require_unique("id", (register.id for register in self.registers))
        require_unique("column", (counter.column for counter in self.counters))
        for entry in placed:
            require(entry.offset % 4 == 0 and 0 <= entry.offset < APB_BYTES,
                    f"{entry.name} needs an offset that is a multiple of 4 below {APB_BYTES:#x}")
        for register in self.registers:
            require(register.kind in KINDS, f"{register.name} has the unknown kind {register.kind}")
            require(1 <= register.bits <= 32 and register.reset >> register.bits == 0,
                    f"{register.name} has more than 32 bits, or a reset value that does not fit")
            require(register.offset < self.pipe_counters[0].offset,
                    f"{register.name} lies among the counters")
        for column, counter in enumerate(self.counters):
            require(counter.column == column, f"no counter has the column {column}")

    def check_fields(self) -> None:
        for name, fields in self.fields.items():
            bits = [bit for f in fields for bit in range(f.bit, f.bit + f.bits)]
            require(bits == list(range(self.register(name).bits)),
                    f"the fields of {name} do not take each of its bits once")
        for name, record in self.records.items():
            require(sum(f.bits for f in self.fields_of(record)) == record.bits,
                    f"{name} is not made of whole fields of {record.register}")

    def check_ports(self) -> None:
        reached = set()
        for name, port in self.ports.items():
            if port.register or port.members:
                sources = list(port.members.values()) or [port.register]
            else:
                require(port.type in self.records, f"the port {name} has no source")
                sources = [self.records[port.type].register]
            reached |= {self.register(source).name for source in sources}
        for register in self.states:
            require(register.name in reached, f"{register.name} reaches no port")
