"""Boots a machine in QEMU and listens to its kernel until it stops.

    machine = Machine()
    machine.set_command("ls")
    output = bytearray()
    report = boot(machine, {link.STDOUT: output.extend})

Sessions share nothing, so several may run in threads.
"""

from __future__ import annotations

import os
import select
import subprocess
import tempfile
import time
from collections.abc import Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from . import extras, link, qemu
from .errors import MACHINE_FAILED, Failure
from .machine import Machine
from .report import Report
from .standard_input import InputFeeder
from .symbols import symbolise
from .watchdog import Watchdog

_QEMU_LOG_FILE = "qemu.log"
_KEPT_MESSAGES = 200
_READ_SIZE = 1 << 16
_SECONDS_TO_END = 5

# QEMU writes the link one byte at a time. A pause lets bytes gather, where waking for each one
# would slow both sides several times over.
_GATHER_SECONDS = 0.001


class _TimedOut(Exception):
    """The session's deadline has passed."""


class Session:
    """Entering starts QEMU, `wait` serves it to its end, and leaving removes every trace of it.

    `sinks` receive channels by number. Without one, the program's output and the kernel's messages
    go to the driver's stdout and stderr, and other channels are dropped. An exception from a sink
    ends `wait`. `stdin` is a descriptor, or None for no input. `timeout` is in host seconds.
    With `machine.can_end_early`, a timeout still brings the kernel's report.
    `input_copy` receives all that the guest takes from `stdin`.
    """

    def __init__(self, machine: Machine, sinks: Mapping[int, link.Sink] | None = None, *,
                 stdin: int | None = None, timeout: float | None = None,
                 input_copy: link.Sink | None = None) -> None:
        self.machine = machine
        self.report = Report()
        self._stdin = stdin
        self._input_copy = input_copy
        self._timeout = timeout
        self._feeder: InputFeeder | None = None
        self._stop_line: int | None = None
        self._early_outcome = ""
        self._deadline: float | None = None
        self._messages = link.Lines(self._take_message)

        given = dict(sinks or {})
        self._message_sink = given.pop(link.MESSAGES, None)
        self._sinks: dict[int, link.Sink] = {
            link.STDOUT: partial(self._write, 1),
            link.STDERR: partial(self._write, 2),
            link.MESSAGES: self._messages,
            link.REPORT: link.Lines(self.report.take_line),
            link.INPUT_REQUEST: self._take_input_request,
            **given,
        }

    def __enter__(self) -> Session:
        with ExitStack() as cleanup:
            # QEMU's working directory, which only this user can enter.
            self.folder = Path(
                cleanup.enter_context(tempfile.TemporaryDirectory(prefix="faultline-")))
            self._start(cleanup)
            self._cleanup = cleanup.pop_all()
        return self

    def __exit__(self, *_exception: object) -> None:
        self._cleanup.close()

    def stop(self) -> None:
        """Asks QEMU to quit, so that `wait` returns. It may be called from another thread."""
        self.process.terminate()

    def end_early(self, outcome: str) -> None:
        """Asks the kernel to kill every process and report. A signal handler may call it."""
        self._early_outcome = outcome
        self._deadline = time.monotonic()
        if self._stop_line is not None:
            self._deadline += _SECONDS_TO_END
            with suppress(ConnectionError):  # QEMU has ended already
                os.write(self._stop_line, b"\0")
                if self._feeder:
                    self._feeder.give_up()

    def wait(self) -> Report:
        """Serves the link until QEMU ends or the time is up."""
        try:
            self._serve()
            self._messages.finish()
        except _TimedOut:
            self._kill()
        if self._early_outcome and self.report.outcome not in ("panic", "audit"):
            self.report.outcome = self._early_outcome
            if self._early_outcome == "timeout":
                self.report.detail = f" after {self._timeout:g} s"
        if not self.report.outcome:
            self._explain_silence()
        return self.report

    def _start(self, cleanup: ExitStack) -> None:
        machine = self.machine
        extras.require_for_options(self._boot_options(), machine.tree)
        watchdog = Watchdog(self.folder)
        cleanup.callback(watchdog.dismiss)
        command = qemu.hardware_arguments(machine)
        command += qemu.prepare_boot(machine, self._boot_options(), self.folder)

        with ExitStack() as inherited:
            self._link, link_end = os.pipe()
            cleanup.callback(os.close, self._link)
            inherited.callback(os.close, link_end)
            descriptors = [link_end]
            command += qemu.link_arguments(link_end)

            if machine.console:
                command += qemu.console_arguments()
            elif self._stdin is not None:
                self._feeder = InputFeeder(self._stdin, self.folder / qemu.INPUT_FILE)
                cleanup.callback(self._feeder.close)
                descriptors.append(self._feeder.guest_end.fileno())
                command += qemu.input_arguments(descriptors[-1])

            if machine.can_end_early:
                import socket  # here, because most runs can start without it

                ours, theirs = socket.socketpair()
                self._stop_line = cleanup.enter_context(ours).fileno()
                descriptors.append(inherited.enter_context(theirs).fileno())
                command += qemu.stop_line_arguments(descriptors[-1])

            self.process = self._launch(command + machine.qemu_arguments, descriptors)
            watchdog.watch(self.process.pid)
            cleanup.callback(self._kill)
        self._deadline = None if self._timeout is None else time.monotonic() + self._timeout

    def _boot_options(self) -> dict[str, str]:
        options = {"link": "1"}
        if self.machine.display:
            options["live-map"] = "1"
        if self.machine.can_end_early:
            options["stop-line"] = "1"
        if not self.machine.console:
            options["stdio"] = "host"
            options["stdin"] = "none" if self._stdin is None else "host"
        return {**options, **self.machine.options}

    def _launch(self, command: list[str], descriptors: list[int]) -> subprocess.Popen[bytes]:
        # Unless it is the console, QEMU is kept from the terminal, and so from its Ctrl-C.
        terminal = None if self.machine.console else subprocess.DEVNULL
        with open(self.folder / _QEMU_LOG_FILE, "wb") as log:
            try:
                return subprocess.Popen(command, cwd=self.folder, stdin=terminal, stdout=terminal,
                                        stderr=log, pass_fds=descriptors,
                                        start_new_session=not self.machine.console)
            except FileNotFoundError:
                raise Failure(f"{qemu.PROGRAM} is not installed: install the package "
                              "qemu-system-x86, or see `faultline doctor`",
                              MACHINE_FAILED) from None

    def _kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def _serve(self) -> None:
        decoder = link.Decoder()
        while not self.report.outcome:
            feeder = self._feeder
            if feeder and feeder.wanted:
                if self._link not in self._select([self._link, feeder.source], []):
                    taken = feeder.read_source()
                    if self._input_copy:
                        self._input_copy(taken)
                    continue
            else:
                self._select([self._link], [])

            data = os.read(self._link, _READ_SIZE)
            if not data:
                return
            for channel, content in decoder.feed(data):
                if channel in self._sinks:
                    self._sinks[channel](content)
            if len(data) < _READ_SIZE and not self.report.outcome:
                time.sleep(_GATHER_SECONDS)

    def _select(self, readers: list[int], writers: list[int]) -> list[int]:
        """Waits until one of the descriptors is ready, and returns those that are."""
        while True:
            left = None if self._deadline is None else self._deadline - time.monotonic()
            if left is not None and left <= 0:
                if self._early_outcome:
                    raise _TimedOut
                self.end_early("timeout")
                continue
            if writers and self._early_outcome:  # a slow reader must not hold up the report
                return select.select([], writers, [], 0)[1]
            readable, writable, _ = select.select(readers, writers, [], left)
            if readable or writable:
                return readable + writable

    def _write(self, descriptor: int, data: bytes) -> None:
        """Writes in pieces that cannot block, so that a slow reader does not outlast a timeout."""
        while data and self._select([], [descriptor]):
            data = data[os.write(descriptor, data[:select.PIPE_BUF]):]

    def _take_input_request(self, _empty: bytes) -> None:
        if self._feeder and self._early_outcome:
            self._feeder.give_up()
        elif self._feeder:
            self._feeder.wanted = True

    def _take_message(self, line: str) -> None:
        line = symbolise(line, self.machine.tree / self.machine.kernel)
        self.report.messages.append(line)
        del self.report.messages[:-_KEPT_MESSAGES]
        if self._message_sink:
            self._message_sink(f"{line}\n".encode())
        elif not self.machine.console:  # which has shown it already
            self._write(2, f"{line}\n".encode())

    def _explain_silence(self) -> None:
        """Finds the outcome of a boot whose kernel reported none."""
        status = self.process.wait()
        cpu_log = self.folder / qemu.CPU_LOG_FILE
        if cpu_log.exists() and b"Triple fault" in cpu_log.read_bytes():
            self.report.outcome = "triple-fault"
        elif status == 0:
            self.report.outcome = "stopped"
        else:
            log = (self.folder / _QEMU_LOG_FILE).read_text(errors="replace").strip()
            cause = f"signal {-status} killed it" if status < 0 else f"its status was {status}"
            self.report.outcome = "qemu-failed"
            self.report.detail = f": {log or cause}"


def boot(machine: Machine, sinks: Mapping[int, link.Sink] | None = None, *,
         stdin: int | None = None, timeout: float | None = None) -> Report:
    """Runs a machine from start to end. The arguments are those of Session."""
    with Session(machine, sinks, stdin=stdin, timeout=timeout) as session:
        return session.wait()
