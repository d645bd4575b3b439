-- A session now stands for one of three: a stored key, a member with the `email` that they proved, or
-- HOURBRIDGE_API_KEY by its `seal`. SQLite cannot alter a CHECK, so the table is made again.
CREATE TABLE new_sessions (
  hash       TEXT PRIMARY KEY,
  key_id     INTEGER REFERENCES access_keys,
  member_id  TEXT,
  email      TEXT,
  seal       TEXT,
  expires_at INTEGER NOT NULL,
  CHECK ((key_id IS NOT NULL) + (email IS NOT NULL) + (seal IS NOT NULL) = 1)
) STRICT, WITHOUT ROWID;

INSERT INTO new_sessions (hash, key_id, seal, expires_at) SELECT hash, key_id, seal, expires_at FROM sessions;
DROP TABLE sessions;
ALTER TABLE new_sessions RENAME TO sessions;

-- Sign-in links and OAuth codes. `details` is JSON, and its shape depends on the `purpose`.
CREATE TABLE one_time_codes (
  hash      TEXT PRIMARY KEY,
  purpose   TEXT NOT NULL,
  details   TEXT NOT NULL,
  issued_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

INSERT INTO one_time_codes SELECT hash, 'fibery-app', json_object('callback', callback), issued_at FROM oauth_codes;
DROP TABLE oauth_codes;
