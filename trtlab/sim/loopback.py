"""A simulated wire served on a TCP port of this computer, as by a serial device server."""

import socket

from trtlab.drivers.clock import SystemClock
from trtlab.sim.wire import SimulatedWire


class LoopbackPort:
    """Takes any number of clients, so that one that was killed never blocks the next."""

    def __init__(self, wire: SimulatedWire) -> None:
        self._wire = wire
        self._server = socket.create_server(("127.0.0.1", 0))
        self._server.setblocking(False)
        self._clients: dict[socket.socket, SimulatedWire] = {}
        number = self._server.getsockname()[1]
        self.name = f"socket://127.0.0.1:{number}"
        self.visa_name = f"TCPIP::127.0.0.1::{number}::SOCKET"

    def pump(self) -> None:
        """Move whatever bytes are due, without waiting."""
        self._accept()
        for client, wire in list(self._clients.items()):
            try:
                wire.open()
                self._hear(client, wire)
                if replies := wire.deliver():
                    client.sendall(replies)
            except OSError:  # The client has gone, or the cable is unplugged.
                client.close()
                del self._clients[client]

    def close(self) -> None:
        for connection in (*self._clients, self._server):
            connection.close()

    def _accept(self) -> None:
        try:
            client, _ = self._server.accept()
            client.setblocking(False)
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except OSError:
            return
        self._clients[client] = self._wire.branch(SystemClock())

    @staticmethod
    def _hear(client: socket.socket, wire: SimulatedWire) -> None:
        try:
            data = client.recv(4096)
        except BlockingIOError:
            return
        if not data:
            raise ConnectionResetError
        wire.write(data)
