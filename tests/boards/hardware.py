# SPDX-License-Identifier: MIT
"""What the models of the decoders share."""

import fcntl
import mmap
import os
import socket
from abc import ABC, abstractmethod

from fields import Fields, Frames

RAM, RAM_SIZE = 0x4000_0000, 1 << 30
# As in boards.dtsi.
REGISTERS, INTERRUPT = 0x7f00_0000, 32 + 200
GICD_ISPENDR = 0x800_0200

# The registers at the start of a job, and what they point to. It always has a "bitstream".
Job = dict[str, bytes]


def word(block: bytes, index: int) -> int:
    return int.from_bytes(block[4 * index:4 * index + 4], "little")


class Bus:
    """The guest's physical addresses. QEMU's qtest protocol reaches those that are not RAM."""

    def __init__(self, ram: mmap.mmap, qtest: socket.socket, trace: int) -> None:
        self.ram = ram
        self.qtest = qtest.makefile("rw")
        self.trace = trace
        os.set_blocking(trace, False)
        fcntl.fcntl(trace, fcntl.F_SETPIPE_SZ, 1 << 20)

    def read(self, address: int, size: int) -> bytes:
        """Gives nothing for an address outside RAM, such as 0."""
        return self.ram[address - RAM:address - RAM + size] if address >= RAM else b""

    def write(self, address: int, data: bytes) -> None:
        self.ram[address - RAM:address - RAM + len(data)] = data

    def ask(self, command: str) -> str:
        print(command, file=self.qtest, flush=True)
        answer = self.qtest.readline()
        if not answer.startswith("OK"):
            raise OSError(f"QEMU answers '{command}' with '{answer}'")
        return answer[2:].strip()

    def interrupt(self) -> None:
        self.ask(f"writel {GICD_ISPENDR + INTERRUPT // 32 * 4} {1 << INTERRUPT % 32}")


class Hardware(ABC):
    """A decoder that completes each job at once, and writes no pixel."""
    name: str
    module: str
    qemu_options: list[str] = []

    def connect(self, bus: Bus) -> None:
        """Prepares a guest that has just been started."""

    @abstractmethod
    def reset(self, bus: Bus) -> None:
        """Forgets what the last client has left."""

    @abstractmethod
    def is_started(self, bus: Bus) -> bool: ...

    @abstractmethod
    def record(self, bus: Bus) -> Job: ...

    @abstractmethod
    def complete(self, bus: Bus) -> None: ...

    @abstractmethod
    def describe(self, job: Job, frames: Frames) -> Fields:
        """Names all that the hardware would read, in terms that are free of addresses and slots."""


class HardwareInRam(Hardware):
    """Its registers are plain memory, and bit 0 of one of them starts a job."""
    start_register: int
    status_register: int
    status_done: int

    def reset(self, bus: Bus) -> None:
        bus.write(REGISTERS, bytes(0x2000))

    def is_started(self, bus: Bus) -> bool:
        return bool(bus.read(REGISTERS + self.start_register, 1)[0] & 1)

    def complete(self, bus: Bus) -> None:
        bus.write(REGISTERS + self.start_register, bytes(4))
        bus.write(REGISTERS + self.status_register, self.status_done.to_bytes(4, "little"))
        bus.interrupt()
