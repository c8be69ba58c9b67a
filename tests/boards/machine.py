# SPDX-License-Identifier: MIT
"""An arm64 guest with one decoder, whose hardware this process plays."""

import lzma
import mmap
import os
import re
import select
import shutil
import socket
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path

from hardware import RAM_SIZE, Bus, Hardware, Job

HERE = Path(__file__).parent
QEMU = ["qemu-system-aarch64", "-nodefaults", "-display", "none", "-no-reboot", "-accel", "tcg",
        "-cpu", "cortex-a53", "-M", "virt,highmem=off", "-m", f"{RAM_SIZE >> 20}"]
# The console shows warnings and worse. With fixed addresses, QEMU can keep the code that it has
# translated from one process to the next.
KERNEL_OPTIONS = ("console=ttyAMA0 loglevel=5 console_msg_format=syslog panic=-1 mem=1008M cma=256M "
                  "norandmaps nokaslr mitigations=off init_on_alloc=0 audit=0 cryptomgr.notests")
TIME_LIMIT = 300
POLL_INTERVAL = 0.001


class GuestError(Exception):
    pass


@dataclass
class Recording:
    """What came of one command."""
    status: int = 0
    output: str = ""
    jobs: list[Job] = field(default_factory=list)

    def kernel_warnings(self) -> list[str]:
        return re.findall(r"<[0-4]>\[ *[\d.]+\] (.*)", self.output)


def make_device_tree(board: str, work: Path) -> Path:
    tree = work / "tree.dtb"
    subprocess.run([*QEMU, "-M", f"dumpdtb={tree}"], check=True, capture_output=True)
    source = subprocess.check_output(["dtc", "-q", "-O", "dts", tree], text=True)
    source += (HERE / "boards.dtsi").read_text() + f'&{board} {{ status = "okay"; }};\n'
    subprocess.run(["dtc", "-q", "-I", "dts", "-O", "dtb", "-o", tree], input=source, text=True,
                   check=True)
    return tree


def make_initramfs(root: Path, driver: str, work: Path) -> Path:
    folder, archive = work / "initramfs", work / "initramfs.cpio"
    for name in "bin", "modules":
        (folder / name).mkdir(parents=True)
    shutil.copy(HERE / "init", folder)
    shutil.copy(root / "usr/bin/busybox", folder / "bin")
    (folder / "bin/sh").symlink_to("busybox")

    release = next((root / "lib/modules").iterdir()).name
    needed = subprocess.check_output(
        ["/sbin/modprobe", "-C", "/dev/null", "-d", root, "-S", release, "--show-depends", "-a",
         "virtio_mmio", "9pnet_virtio", "9p", "vgem", driver], text=True)
    for i, module in enumerate(dict.fromkeys(re.findall(r"insmod (.*\.xz)", needed))):
        (folder / f"modules/{i:02}.ko").write_bytes(lzma.decompress(Path(module).read_bytes()))
    subprocess.run(["sh", "-c", 'find . | cpio --quiet -o -H newc -R 0:0 >"$0"', archive],
                   cwd=folder, check=True)
    return archive


def share(tag: str, folder: Path) -> list[str]:
    path = str(folder).replace(",", ",,")
    return ["-fsdev", f"local,id={tag},path={path},security_model=none,readonly=on",
            "-device", f"virtio-9p-device,fsdev={tag},mount_tag={tag}"]


class Machine:
    def __init__(self, hardware: Hardware, folders: dict[str, Path], work: Path) -> None:
        """The guest mounts the folders "sid", "build" and "streams" under those names."""
        root = folders["sid"]
        self.hardware = hardware
        # A socket would be full after a few lines, and QEMU then stops answering on the bus.
        self.console, their_console = os.pipe()
        their_keyboard, self.keyboard = os.pipe()
        qtest, their_qtest = socket.socketpair()
        qtest.settimeout(TIME_LIMIT)
        trace, their_trace = os.pipe()
        ram = os.memfd_create("ram")
        os.ftruncate(ram, RAM_SIZE)
        self.bus = Bus(mmap.mmap(ram, RAM_SIZE), qtest, trace)

        self.qemu = subprocess.Popen(
            ["setpriv", "--pdeathsig", "KILL", *QEMU, *hardware.qemu_options,
             "-D", f"/dev/fd/{their_trace}",
             "-M", "memory-backend=ram", "-object",
             f"memory-backend-file,id=ram,size={RAM_SIZE},mem-path=/dev/fd/{ram},share=on",
             "-chardev", "stdio,id=console,signal=off", "-serial", "chardev:console",
             "-chardev", f"socket,id=bus,fd={their_qtest.fileno()}",
             "-object", "qtest,id=qtest,chardev=bus,log=none",
             *(option for tag, folder in folders.items() for option in share(tag, folder)),
             "-kernel", next(root.glob("lib/modules/*/vmlinuz")), "-append", KERNEL_OPTIONS,
             "-dtb", make_device_tree(hardware.name, work),
             "-initrd", make_initramfs(root, hardware.module, work)],
            stdin=their_keyboard, stdout=their_console,
            pass_fds=[ram, their_trace, their_qtest.fileno()])
        for descriptor in ram, their_trace, their_keyboard, their_console, their_qtest.detach():
            os.close(descriptor)

    def boot(self) -> None:
        self.hardware.connect(self.bus)
        boot = self.serve()
        if boot.status:
            raise GuestError(f"the driver has not probed:\n{boot.output}")

    def stop(self) -> None:
        self.qemu.kill()
        self.qemu.wait()
        for descriptor in self.console, self.keyboard, self.bus.trace:
            os.close(descriptor)

    def run(self, line: str) -> Recording:
        """Types a line, for the shell or for a program that repeat.c has stopped."""
        self.hardware.reset(self.bus)
        os.write(self.keyboard, f"{line}\n".encode())
        return self.serve()

    def serve(self) -> Recording:
        """Completes jobs until the guest gives a status."""
        jobs, output = [], b""
        deadline = time.monotonic() + TIME_LIMIT
        while not (end := re.search(rb"@status (\d+)\n", output)):
            if select.select([self.console], [], [], POLL_INTERVAL)[0]:
                # The console comes a character at a time, so let some gather.
                time.sleep(POLL_INTERVAL)
                more = os.read(self.console, 1 << 16)
                if not more:
                    raise GuestError(f"the guest has stopped:\n{output.decode(errors='replace')}")
                output += more
            if time.monotonic() > deadline:
                raise GuestError(f"the guest hangs:\n{output.decode(errors='replace')}")
            if self.hardware.is_started(self.bus):
                jobs.append(self.hardware.record(self.bus))
                self.hardware.complete(self.bus)
        return Recording(int(end[1]), output.replace(end[0], b"").decode(errors="replace"), jobs)
