"""The tables of a run file, and opening one."""

import sqlite3
from pathlib import Path

from trtlab.errors import InputError
from trtlab.files import require_file

APPLICATION_ID = int.from_bytes(b"TRTL")

# Script n takes a file from format n to format n + 1. A released script is never edited.
UPGRADES = (
    """
    CREATE TABLE channels (position INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
    CREATE TABLE scans (
        id INTEGER PRIMARY KEY,  -- 1, 2, 3 ... without holes
        time_s REAL NOT NULL,    -- since the run began, by a monotonic clock
        utc_s REAL NOT NULL,     -- since 1970, by the wall clock
        readings BLOB NOT NULL,  -- a raw little-endian float64 for each channel
        quality BLOB NOT NULL    -- a byte for each channel; 0 is good
    );
    CREATE TRIGGER scans_stay BEFORE DELETE ON scans
        BEGIN SELECT RAISE(ABORT, 'scans are never removed'); END;
    CREATE TRIGGER scans_keep BEFORE UPDATE ON scans
        BEGIN SELECT RAISE(ABORT, 'scans are never changed'); END;
    CREATE TABLE summaries (     -- derived from scans, for quick plots of long runs
        size INTEGER NOT NULL,
        block INTEGER NOT NULL,  -- covers the ids above size * block, up to size * (block + 1)
        statistics BLOB NOT NULL,
        UNIQUE (size, block)
    );
    CREATE TABLE documents (     -- the newest of a name is in force
        id INTEGER PRIMARY KEY, name TEXT NOT NULL, text TEXT NOT NULL
    );
    CREATE INDEX documents_by_name ON documents (name);
    CREATE TABLE events (
        id INTEGER PRIMARY KEY, time_s REAL NOT NULL, utc_s REAL NOT NULL,
        kind TEXT NOT NULL, code TEXT NOT NULL, message TEXT NOT NULL
    );
    CREATE INDEX events_by_kind ON events (kind, code);
    CREATE TABLE commands (id INTEGER PRIMARY KEY, verb TEXT NOT NULL, text TEXT NOT NULL);
    CREATE TABLE progress (
        id INTEGER PRIMARY KEY CHECK (id = 1),
        phase TEXT NOT NULL, phase_end_s REAL, end_s REAL, detail TEXT NOT NULL
    );
    """,
)
FORMAT = len(UPGRADES)


def is_run_file(path: Path) -> bool:
    """Judge by the name, or else by the content."""
    if path.suffix.lower() == ".trt" or path.with_name(path.name + "-wal").exists():
        # Closing a plain handle would drop the locks that SQLite holds in this process.
        return True
    try:
        require_file(path)
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


def lock_path(path: Path, holder: str = "lock") -> Path:
    """The file that a run's engine ("lock") or guardian ("guard") locks while it lives."""
    path = path.resolve()
    return path.with_name(f"{path.name}.{holder}")


def create(path: Path) -> sqlite3.Connection:
    database = _connect(path, "mode=rwc")
    database.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    _upgrade(database, 0)
    database.execute("PRAGMA journal_mode = WAL")
    return database


def connect(path: Path) -> sqlite3.Connection:
    """Open a run file, also on a read-only disk, and refuse anything else."""
    require_file(path)
    # Without its -wal file a run is whole and at rest, so it needs no shared memory.
    at_rest = not path.with_name(path.name + "-wal").exists()
    for options in ("mode=rw", "immutable=1" if at_rest else "mode=ro"):
        try:
            database = _connect(path, options)
        except sqlite3.DatabaseError as error:
            cause = str(error)
            continue
        try:
            _check_format(database, path)
        except InputError:
            database.close()
            raise
        return database
    if not at_rest and "unable to open" in cause:
        raise InputError(
            f"{path}: its last readings are in {path.name}-wal, and cannot be read in a "
            "read-only folder. Copy both files to a folder where you may write."
        )
    raise unreadable(path, cause)


def unreadable(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path}: this is not a trtlab run file, or it is damaged ({cause}). Give a .trt file "
        "that trtlab wrote; if it is a copy, copy it again with any -wal file beside it."
    )


def _connect(path: Path, options: str) -> sqlite3.Connection:
    # A UNC path's host would be read as the URI's authority, which SQLite refuses.
    uri = path.resolve().as_uri()
    uri = uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)
    database = sqlite3.connect(f"{uri}?{options}", uri=True, timeout=5, check_same_thread=False)
    try:
        database.execute("PRAGMA synchronous = FULL")  # Every commit reaches the disk.
        database.execute("SELECT count(*) FROM sqlite_master").fetchone()
    except sqlite3.DatabaseError:
        database.close()
        raise
    return database


def _check_format(database: sqlite3.Connection, path: Path) -> None:
    if database.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise unreadable(path, "it lacks trtlab's mark")
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT:
        raise InputError(
            f"{path}: a newer trtlab wrote this run (format {version}; this one reads up to "
            f"{FORMAT}). Update trtlab."
        )
    if version < 1:
        raise unreadable(path, "it has no format number")
    _upgrade(database, version)


def _upgrade(database: sqlite3.Connection, version: int) -> None:
    for number, script in enumerate(UPGRADES[version:], start=version + 1):
        database.executescript(f"BEGIN; {script} PRAGMA user_version = {number}; COMMIT;")
