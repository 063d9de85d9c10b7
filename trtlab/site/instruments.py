"""Where the supply and the logger are, and how to speak to them."""

from typing import Literal

from trtlab.site.table import Name, Number, Table


class SupplySettings(Table):
    driver: Literal["rs310p", "scpi"]
    port: str
    address: int = 1


class LoggerSettings(Table):
    driver: Literal["fieldlogger"]
    port: str
    address: int = 1
    decimals: int = 1
    error_value: Number | None = None
    channels: dict[Name, int]
