"""The kernel of one job: always this interpreter, forked from a warm process where that is safe."""

import multiprocessing
import os
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_client.provisioning import LocalProvisioner


class _Fork:
    """A copy of this process that waits to become a kernel, with the face of a Popen.

    It is made before papermill starts any thread or socket, since those do not survive a fork.
    """

    stdin = stdout = stderr = None

    def __init__(self, inherited: Connection) -> None:
        orders, self._orders = multiprocessing.Pipe(duplex=False)
        self._process = multiprocessing.get_context("fork").Process(
            target=self._become_kernel, args=(orders, inherited)
        )
        self._process.start()
        orders.close()
        self.pid = self._process.pid or 0

    def _become_kernel(self, orders: Connection, inherited: Connection) -> None:
        from ipykernel.kernelapp import IPKernelApp

        inherited.close()
        self._orders.close()
        with suppress(EOFError):
            arguments = orders.recv()
            sys.argv = ["ipykernel_launcher", *arguments]
            IPKernelApp.launch_instance(argv=arguments, parent_handle=os.getppid())

    def launch(self, command: list[str]) -> None:
        self._orders.send(command[command.index("ipykernel_launcher") + 1 :])

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self._process.exitcode

    def send_signal(self, number: int) -> None:
        if self.poll() is None:
            os.kill(self.pid, number)

    def kill(self) -> None:
        self._process.kill()

    terminate = kill


class Kernel:
    """Gives papermill its kernel manager, and can kill the kernel from any thread."""

    def __init__(self, scratch: Path, forked: bool, inherited: Connection) -> None:
        self._scratch = scratch
        self._fork = _Fork(inherited) if forked else None
        self._process: Any = self._fork

    def kill(self) -> None:
        if self._process is not None and self._process.poll() is None:
            with suppress(OSError):
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                self._process.wait()

    def manager_class(self) -> type[AsyncKernelManager]:
        owner = self

        class Provisioner(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
                if owner._fork is None:
                    await super().launch_kernel(cmd, **kwargs)
                    owner._process = self.process
                else:
                    owner._fork.launch(cmd)
                    self.process, self.pid = owner._process, owner._fork.pid
                return self.connection_info

        class Manager(AsyncKernelManager):
            def __init__(self, **kwargs: Any) -> None:
                super().__init__(**kwargs)
                # With no folders to search, "python3" is this interpreter whatever is on the Jupyter path.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.connection_file = str(owner._scratch / "kernel.json")
                # Socket files cannot race for a port, but their paths are limited to about 100 bytes.
                if os.name == "posix" and len(os.fsencode(owner._scratch)) < 90:
                    self.transport, self.ip = "ipc", str(owner._scratch / "k")
                self.provisioner = Provisioner(kernel_id="job", kernel_spec=self.kernel_spec, parent=self)

        return Manager
