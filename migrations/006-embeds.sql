-- The user's own data. A token is kept only as its hash, so a copy of this file opens no embed.
CREATE TABLE embeds (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  token_hash TEXT NOT NULL UNIQUE,
  widget     TEXT NOT NULL,
  title      TEXT,
  row_limit  INTEGER,
  -- The range and filters as JSON, in the words of the HTTP API.
  query      TEXT NOT NULL,
  created_at INTEGER NOT NULL,
  expires_at INTEGER
) STRICT;
