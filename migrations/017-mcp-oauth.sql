-- An assistant that has registered itself. Anyone may, so a row expires, and soon if nobody has approved it.
CREATE TABLE oauth_clients (
  id            TEXT PRIMARY KEY,
  name          TEXT NOT NULL,
  redirect_uris TEXT NOT NULL, -- a JSON list
  secret_hash   TEXT,
  was_approved  INTEGER NOT NULL DEFAULT 0 CHECK (was_approved IN (0, 1)),
  expires_at    INTEGER NOT NULL
) STRICT;

-- Someone's consent that a client may act for them: a stored key's, a member's, or with neither that of
-- HOURBRIDGE_API_KEY. `scope` and `person` are what they agreed to, and hold even if their own rights grow.
CREATE TABLE oauth_grants (
  id           INTEGER PRIMARY KEY AUTOINCREMENT,
  client_id    TEXT NOT NULL REFERENCES oauth_clients ON DELETE CASCADE,
  key_id       INTEGER REFERENCES access_keys,
  member_id    TEXT,
  email        TEXT,
  scope        TEXT NOT NULL,
  person       TEXT,
  resource     TEXT NOT NULL,
  redirect_uri TEXT NOT NULL,
  code_hash    TEXT NOT NULL UNIQUE, -- so that a second use of the code can end the grant
  created_at   INTEGER NOT NULL,
  renewed_at   INTEGER NOT NULL,
  CHECK (key_id IS NULL OR email IS NULL)
) STRICT;

CREATE INDEX oauth_grants_by_client ON oauth_grants (client_id);

-- A refresh token that has been used stays until it expires, for the same reason. `seal` is as in `sessions`.
CREATE TABLE oauth_tokens (
  hash       TEXT PRIMARY KEY,
  grant_id   INTEGER NOT NULL REFERENCES oauth_grants ON DELETE CASCADE,
  kind       TEXT NOT NULL CHECK (kind IN ('access', 'refresh')),
  seal       TEXT,
  is_used    INTEGER NOT NULL DEFAULT 0 CHECK (is_used IN (0, 1)),
  expires_at INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE INDEX oauth_tokens_by_grant ON oauth_tokens (grant_id);
