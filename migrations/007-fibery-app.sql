-- One type as one Fibery account sees it, through one key and one set of filters.
CREATE TABLE fibery_views (
  id        INTEGER PRIMARY KEY AUTOINCREMENT,
  signature TEXT UNIQUE, -- null once retired, while its rows are being deleted
  key_id    INTEGER, -- null for HOURBRIDGE_API_KEY
  used_at   INTEGER NOT NULL
) STRICT;

-- One sync of a view, from its first page to its last.
CREATE TABLE fibery_passes (
  id          INTEGER PRIMARY KEY AUTOINCREMENT,
  view_id     INTEGER NOT NULL,
  channel     TEXT NOT NULL, -- the account and the type: passes that share it may have written to one copy
  asked_since INTEGER, -- the lastSynchronizedAt that it came with, by Fibery's clock
  began_at    INTEGER NOT NULL,
  ended_at    INTEGER
) STRICT;
CREATE INDEX fibery_passes_by_view ON fibery_passes (view_id);
CREATE INDEX fibery_passes_by_channel ON fibery_passes (channel);

-- What was last seen of each row. A row that has gone keeps its place for a while, with no fingerprint.
CREATE TABLE fibery_rows (
  view_id     INTEGER NOT NULL,
  position    ANY NOT NULL,
  id          TEXT NOT NULL,
  fingerprint INTEGER,
  changed_in  INTEGER NOT NULL, -- a copy made by an earlier pass than this lacks the change
  PRIMARY KEY (view_id, position)
) STRICT, WITHOUT ROWID;

-- An admin's consent, until Fibery swaps it for a key.
CREATE TABLE oauth_codes (
  hash      TEXT PRIMARY KEY,
  callback  TEXT NOT NULL,
  issued_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;
