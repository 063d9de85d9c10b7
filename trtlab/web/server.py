"""Listening for browsers."""

import logging
import socket
from collections.abc import Callable

import waitress
from flask import Flask

from trtlab.errors import InputError
from trtlab.web.app import UPLOAD_LIMIT_BYTES

_THREADS = 8  # A download holds one for as long as it lasts.


def serve_forever(app: Flask, host: str, port: int, announce: Callable[[str], None]) -> None:
    """Give `announce` the address once it is open, then answer until Ctrl-C."""
    host = host.strip("[]")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # TypeError is a name that cannot be encoded
        raise InputError(
            f"cannot listen on {host}, port {port} ({getattr(error, 'strerror', error)}). "
            "Choose another --port, or a --host that is one of this computer's addresses."
        ) from error
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # A short queue is no fault.
    with listener:
        server = waitress.create_server(
            app,
            sockets=[listener],
            threads=_THREADS,
            ident="trtlab",
            max_request_body_size=UPLOAD_LIMIT_BYTES,
        )
        name = socket.gethostname() if host in ("0.0.0.0", "::") else host
        announce(f"http://{f'[{name}]' if ':' in name else name}:{listener.getsockname()[1]}/")
        server.run()
