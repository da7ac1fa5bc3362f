"""A Jupyter kernel that is this very Python, whatever kernels the user has registered."""

import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager


class OwnKernelManager(AsyncKernelManager):
    """Pass it as `kernel_manager_class` to papermill or nbclient."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._folder = tempfile.TemporaryDirectory(prefix="kernel-")
        socket = Path(self._folder.name) / "s"
        # Local sockets cannot race for a port with a kernel beside us. Their paths are limited.
        if os.name == "posix" and len(os.fsencode(socket)) < 90:
            self.transport, self.ip = "ipc", str(socket)

    @property
    def kernel_spec(self) -> KernelSpec:
        """This interpreter, without the user's IPython profile and start-up scripts."""
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(
            argv=[*launch, "--HistoryManager.enabled=False"],
            env={"IPYTHONDIR": self._folder.name},
            display_name="Python 3",
            language="python",
        )
