"""How to read a log from another logger, where its headers do not say."""

from trtlab.site.table import Table


class LogLayout(Table):
    """The [log] table."""
