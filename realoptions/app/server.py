"""Starting the app on this machine's loopback address, and stopping it."""

import contextvars
import os
import secrets
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

from realoptions.app.workers import Worker
from realoptions.errors import InputError, Place
from realoptions.files import at_home

# Each kind of work has a process of its own, so that a slider never waits for a tab or a download.
_LANES = ("answer", "breakeven", "tab", "download")


def serve(model: str | None, port: int, browser: bool, announce: Callable[[str], None]) -> None:
    """Run until interrupted. `announce` is given the address, once it can be opened."""
    workers = {lane: Worker() for lane in _LANES}
    with _listener(port) as listener, suppress(KeyboardInterrupt):
        workers["answer"].start()  # it loads its libraries while the server loads these
        try:
            import uvicorn

            from realoptions.app.folder import Folder
            from realoptions.app.guard import Guard
            from realoptions.app.routes import application

            root, fragment = _start(model)
            key, port = secrets.token_urlsafe(24), listener.getsockname()[1]
            app = Guard(application(Folder(root), workers), key, port)
            announce(url := f"http://127.0.0.1:{port}/?key={key}{fragment}")
            if browser:
                threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
            config = uvicorn.Config(
                app,
                log_level="error",
                lifespan="off",
                ws="none",
                proxy_headers=False,
                timeout_graceful_shutdown=1,
            )
            # Outside the command's context, which forbids writing over a file that has been read.
            contextvars.Context().run(uvicorn.Server(config).run, [listener])
        finally:
            for worker in workers.values():
                worker.close()


def _listener(port: int) -> socket.socket:
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = f"{os.strerror(error.errno or 0)}. Choose another, or leave it out to take a free one."
        raise InputError(cause, Place(f"--port {port}")) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or a short reply may wait 40 ms
    return listener


def _start(model: str | None) -> tuple[Path, str]:
    """The working folder, and the end of the address that opens the model."""
    from realoptions.app.folder import Folder
    from realoptions.loader import bundled, load

    here = Path.cwd().resolve()
    if model is None:
        return here, ""
    if not os.path.isfile(path := at_home(model)):  # noqa: PTH113, as a name may be too long
        if model not in bundled():
            load(model)  # which says what is wrong, and suggests a name
        return here, f"#example/{model}"
    path = path.resolve()
    root = here if path.is_relative_to(here) else path.parent
    file = path.relative_to(root).as_posix()
    Folder(root).open(file, False)  # so that the terminal says why it cannot be opened
    return root, f"#file/{quote(file)}"
