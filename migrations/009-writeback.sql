-- What Fibery or Todoist is known to show for an entity, so that only changes are sent.
CREATE TABLE written_hours (
  destination TEXT NOT NULL, -- the service, and the field or account there
  entity_id   INTEGER NOT NULL REFERENCES entities,
  value       TEXT, -- null while the outcome of a write is unknown
  checked_at  INTEGER NOT NULL,
  ours        INTEGER NOT NULL, -- whether we have written it, and so may set it to zero
  add_uuid    TEXT, -- of a Todoist command that may have added the comment
  PRIMARY KEY (destination, entity_id)
) STRICT, WITHOUT ROWID;
