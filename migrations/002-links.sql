-- The user's own data: unlike the mirror, this cannot be fetched again.
CREATE TABLE link_rules (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  pattern    TEXT NOT NULL,
  kind       TEXT NOT NULL CHECK (kind IN ('exact', 'glob')),
  entity_id  INTEGER NOT NULL REFERENCES entities,
  created_at INTEGER NOT NULL
) STRICT;

-- Work whose title an entry without a reference may match.
CREATE TABLE candidates (
  key        TEXT PRIMARY KEY,
  system     TEXT NOT NULL,
  database   TEXT,
  type       TEXT,
  public_id  TEXT NOT NULL,
  title      TEXT NOT NULL,
  title_key  TEXT NOT NULL,
  opened_day TEXT,
  closed_day TEXT
) STRICT, WITHOUT ROWID;
CREATE INDEX candidates_by_title ON candidates (title_key);
