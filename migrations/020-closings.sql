-- The user's own data. Nothing here points into the mirror, so no later rename or fetch can alter a record.
CREATE TABLE closings (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  start_day  TEXT NOT NULL,
  end_day    TEXT NOT NULL,
  note       TEXT,
  filters    TEXT NOT NULL, -- JSON, in the words of the HTTP API
  scope      TEXT NOT NULL, -- JSON: what the filters meant, by id
  totals     TEXT NOT NULL, -- JSON
  created_at INTEGER NOT NULL
) STRICT;

CREATE TABLE closed_entries (
  closing_id INTEGER NOT NULL REFERENCES closings ON DELETE CASCADE,
  position   INTEGER NOT NULL, -- in the order of time
  entry      TEXT NOT NULL, -- JSON
  PRIMARY KEY (closing_id, position)
) STRICT;

-- A statement as it was when it was shared. A token is kept only as its hash.
CREATE TABLE statement_links (
  id          INTEGER PRIMARY KEY AUTOINCREMENT,
  token_hash  TEXT NOT NULL UNIQUE,
  client      TEXT NOT NULL,
  start_day   TEXT NOT NULL,
  end_day     TEXT NOT NULL,
  has_amounts INTEGER NOT NULL,
  created_at  INTEGER NOT NULL,
  expires_at  INTEGER NOT NULL,
  statement   TEXT NOT NULL -- JSON
) STRICT;
