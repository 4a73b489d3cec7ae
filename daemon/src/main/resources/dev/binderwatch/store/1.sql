-- Times named *_ms are on the device's timeline. JSON is in the dialect of the API; blobs are deflated JSON.
CREATE TABLE runs (id INTEGER PRIMARY KEY, json TEXT NOT NULL);

CREATE TABLE devices (
    id INTEGER PRIMARY KEY,
    serial TEXT NOT NULL UNIQUE,
    run INTEGER NOT NULL,
    first_ms INTEGER,
    last_ms INTEGER NOT NULL,
    status TEXT NOT NULL,
    headrooms TEXT NOT NULL
);

-- The diagnosis as of some round, and every snapshot since. Replaying them gives its state exactly.
CREATE TABLE checkpoints (device INTEGER PRIMARY KEY, state BLOB NOT NULL);
CREATE TABLE journal (id INTEGER PRIMARY KEY, device INTEGER NOT NULL, at TEXT NOT NULL, snapshot BLOB NOT NULL);
CREATE INDEX journal_by_device ON journal (device, id);

-- The watch list, and how far the device's logs have been read.
CREATE TABLE notes (device INTEGER PRIMARY KEY, json TEXT NOT NULL);

CREATE TABLE findings (id TEXT PRIMARY KEY, json TEXT NOT NULL);

CREATE TABLE events (
    id INTEGER PRIMARY KEY,
    device INTEGER NOT NULL,
    type TEXT NOT NULL,
    device_ms INTEGER NOT NULL,
    json TEXT NOT NULL
);
CREATE INDEX events_by_type ON events (device, type, id);

-- A series has a point only where its value changes. A null value means that it has gone.
CREATE TABLE series (
    id INTEGER PRIMARY KEY,
    device INTEGER NOT NULL,
    metric TEXT NOT NULL,
    process TEXT NOT NULL,
    subject TEXT NOT NULL,
    value INTEGER,
    changed_ms INTEGER NOT NULL,
    born_ms INTEGER NOT NULL,
    gone_ms INTEGER NOT NULL DEFAULT 9223372036854775807,
    UNIQUE (device, metric, process, subject)
);
-- Short-lived processes leave tens of thousands of series a week, of which few were there at any one time.
CREATE INDEX series_by_life ON series (device, metric, gone_ms, born_ms);
CREATE TABLE points (
    series INTEGER NOT NULL,
    device_ms INTEGER NOT NULL,
    value INTEGER,
    PRIMARY KEY (series, device_ms)
) WITHOUT ROWID;

-- The parts of snapshots that are lists rather than counts, each stored when it changes.
CREATE TABLE parts (
    device INTEGER NOT NULL,
    kind TEXT NOT NULL,
    device_ms INTEGER NOT NULL,
    content BLOB NOT NULL,
    UNIQUE (device, kind, device_ms)
);

CREATE TABLE services (
    device INTEGER NOT NULL,
    name TEXT NOT NULL,
    descriptor TEXT NOT NULL,
    present INTEGER NOT NULL,
    changes INTEGER NOT NULL,
    changed_ms INTEGER NOT NULL,
    PRIMARY KEY (device, name)
) WITHOUT ROWID;
