"""A circulating bath with lag and ripple, and the Haake controller heads that run it."""

import math
import re

ROOM_C = 21.0
_HEATING_K_S = 0.07  # 1.5 kW into 5 litres of water
_COOLING_K_S = 0.014  # 300 W
_CONTROL_LAG_S = 90.0
_IDLE_LAG_S = 20_000.0
_SENSOR_ERROR_K = 0.12  # why the bath's own display is no reference
_RIPPLE_K, _RIPPLE_PERIOD_S = 0.03, 70.0
_HUNTING_K, _HUNTING_PERIOD_S = 0.6, 500.0
_LIMITS_C = (-28.0, 150.0)


class SimulatedBath:
    """`answer` speaks one dialect. The plant around it calls `step` and reads `water_c`."""

    def __init__(self, dialect: str = "phoenix") -> None:
        self.setpoint_c = ROOM_C
        self.running = False
        self.hunting = False
        """A badly tuned controller, which swings about its setpoint for ever."""
        self.alarm_position: int | None = None
        """In the status word. An alarm stops the pump, the heater and the cooler."""
        self.water_c = self._mean_c = ROOM_C
        self._time_s = 0.0
        self._dialect = dialect

    def step(self, dt_s: float) -> None:
        self._time_s += dt_s
        if not self.running or self.alarm_position:
            self._mean_c += (ROOM_C - self._mean_c) * dt_s / _IDLE_LAG_S
            self.water_c = self._mean_c
            return
        wanted_k_s = (self.setpoint_c - _SENSOR_ERROR_K - self._mean_c) / _CONTROL_LAG_S
        self._mean_c += min(max(wanted_k_s, -_COOLING_K_S), _HEATING_K_S) * dt_s
        swing_k, period_s = (
            (_HUNTING_K, _HUNTING_PERIOD_S) if self.hunting else (_RIPPLE_K, _RIPPLE_PERIOD_S)
        )
        self.water_c = self._mean_c + swing_k * math.sin(2 * math.pi * self._time_s / period_s)

    def answer(self, request: bytes) -> bytes:
        command = request.decode("ascii", "replace")
        if self._dialect == "phoenix":
            return f"{self._phoenix(command)}\r".encode("ascii")
        reply = self._dc50(command) if self._dialect == "dc50" else self._c25p(command)
        return f"{reply}\r\n".encode("ascii")

    def _phoenix(self, command: str) -> str:
        if found := re.fullmatch(r"W SW (-?\d+\.?\d*)", command):
            return self._aim(float(found[1]), "F123")
        if command in ("W TS 1", "W TS 0"):
            return self._switch(command == "W TS 1")
        raised = {self.alarm_position or int(self.running)}
        status = "".join(str(int(position in raised)) for position in range(1, 13))
        replies = {"R T1": self._shown(), "R SW": self._aimed_at(), "R BS": f"BS{status}$"}
        return (replies | {"R V1": "2P/H simulated$"}).get(command, "F001")

    def _c25p(self, command: str) -> str:
        if found := re.fullmatch(r"S  (\d+)", command):
            return self._aim(int(found[1]) / 100, "F123")
        if command in ("GO", "ST"):
            return self._switch(command == "GO")
        return {"F1": self._shown(), "R SW": "$\r\n" + self._aimed_at()}.get(command, "F001")

    def _dc50(self, command: str) -> str:
        if found := re.fullmatch(r"W S0 (-?\d+\.?\d*)", command):
            return self._aim(float(found[1]), "!")
        if command in ("W GO", "W ST"):
            return self._switch(command == "W GO")
        return self._shown() if command in ("R T1", "T1", "R I", "I") else "!"

    def _shown(self) -> str:
        return f"T1{self.water_c + _SENSOR_ERROR_K:+07.2f}$"

    def _aimed_at(self) -> str:
        return f"SW{self.setpoint_c:+07.2f}$"

    def _aim(self, setpoint_c: float, refusal: str) -> str:
        if not _LIMITS_C[0] <= setpoint_c <= _LIMITS_C[1]:
            return refusal
        self.setpoint_c = setpoint_c
        return "$"

    def _switch(self, on: bool) -> str:
        self.running = on
        return "$"
