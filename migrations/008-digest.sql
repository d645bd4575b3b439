-- The ledger. Unlike the mirror it cannot be fetched again: without it a digest could go out twice.
CREATE TABLE deliveries (
  start_day TEXT NOT NULL,
  end_day   TEXT NOT NULL,
  channel   TEXT NOT NULL,
  recipient TEXT NOT NULL, -- never a secret
  state     TEXT NOT NULL CHECK (state IN ('sending', 'sent', 'failed', 'unknown')),
  attempts  INTEGER NOT NULL,
  at        INTEGER NOT NULL,
  error     TEXT,
  PRIMARY KEY (start_day, end_day, channel, recipient)
) STRICT, WITHOUT ROWID;

-- What Fibery or Todoist last said was finished or moved in a period. Fibery's history is slow to search.
CREATE TABLE state_changes (
  subject TEXT PRIMARY KEY,
  read_at INTEGER NOT NULL,
  changes TEXT NOT NULL -- JSON
) STRICT;
