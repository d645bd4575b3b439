-- A revoked key keeps its row: access control stays on for as long as there is one.
CREATE TABLE access_keys (
  id         INTEGER PRIMARY KEY AUTOINCREMENT,
  name       TEXT NOT NULL,
  hash       TEXT NOT NULL UNIQUE,
  level      TEXT NOT NULL CHECK (level IN ('read', 'write', 'admin')),
  person     TEXT,
  created_at INTEGER NOT NULL,
  revoked_at INTEGER
) STRICT;

-- A browser that has signed in, with a stored key or with HOURBRIDGE_API_KEY. For the latter, `seal` is a hash of that
-- key together with the cookie. The cookie is not stored, so the seal is no help in guessing the key.
CREATE TABLE sessions (
  hash       TEXT PRIMARY KEY,
  key_id     INTEGER REFERENCES access_keys,
  seal       TEXT,
  expires_at INTEGER NOT NULL,
  CHECK ((key_id IS NULL) <> (seal IS NULL))
) STRICT, WITHOUT ROWID;
