-- What write-back knows of one entity's hours field. It goes by Fibery's UUID, which outlives a renamed database.
-- A value is a decimal as text, and '' is an empty field.
CREATE TABLE fibery_fields (
  destination TEXT NOT NULL, -- the workspace and the field
  uuid        TEXT NOT NULL,
  database_id TEXT, -- Fibery's UUID for the database
  entity_id   INTEGER NOT NULL REFERENCES entities, -- under which it was last seen; that row may have been merged since
  shown       TEXT, -- null while the outcome of a write is unknown
  checked_at  INTEGER NOT NULL,
  ours        INTEGER NOT NULL, -- whether it has held our total, and so may be set to zero
  written     TEXT, -- the last value that we are known to have written
  sent        TEXT, -- a later one that may or may not have arrived
  replaced    TEXT, -- what a restore puts back; null if we replaced nothing, or 0.1.0 did and kept no copy
  PRIMARY KEY (destination, uuid)
) STRICT, WITHOUT ROWID;

-- A value that is not carried over is read again and, not being known as ours, is kept before it is replaced.
INSERT OR IGNORE INTO fibery_fields (destination, uuid, entity_id, shown, checked_at, ours, written)
SELECT w.destination, n.remote_id, w.entity_id, w.value, w.checked_at, 1, nullif(w.value, '')
FROM written_hours w JOIN entities n ON n.id = w.entity_id
WHERE w.destination LIKE 'fibery %' AND w.ours AND n.remote_id IS NOT NULL
ORDER BY w.checked_at DESC;

DELETE FROM written_hours WHERE destination LIKE 'fibery %';
