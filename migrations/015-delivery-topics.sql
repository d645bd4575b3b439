-- The ledger now also records what is not a digest, such as reminders. Each topic is sent once per period and recipient.
CREATE TABLE deliveries_by_topic (
  topic     TEXT NOT NULL DEFAULT 'digest',
  start_day TEXT NOT NULL,
  end_day   TEXT NOT NULL,
  channel   TEXT NOT NULL,
  recipient TEXT NOT NULL, -- never a secret
  state     TEXT NOT NULL CHECK (state IN ('sending', 'sent', 'failed', 'unknown')),
  attempts  INTEGER NOT NULL,
  at        INTEGER NOT NULL,
  error     TEXT,
  PRIMARY KEY (topic, start_day, end_day, channel, recipient)
) STRICT, WITHOUT ROWID;

INSERT INTO deliveries_by_topic (start_day, end_day, channel, recipient, state, attempts, at, error)
SELECT start_day, end_day, channel, recipient, state, attempts, at, error FROM deliveries;

DROP TABLE deliveries;
ALTER TABLE deliveries_by_topic RENAME TO deliveries;
