-- Versions tell a process whether what it keeps in memory still holds. They are random, since a count would come round
-- again after a rollback.

-- One for each subject of `changes`, which unlike its tick needs no write to be read.
CREATE TABLE versions (subject TEXT PRIMARY KEY, version INTEGER NOT NULL) STRICT, WITHOUT ROWID;
CREATE TRIGGER version_renewed INSTEAD OF INSERT ON new_changes BEGIN
  INSERT INTO versions VALUES (new.subject, random() >> 11) ON CONFLICT DO UPDATE SET version = excluded.version;
END;

-- And one for all that answers show of any entity.
CREATE TABLE entity_version (version INTEGER NOT NULL) STRICT;
INSERT INTO entity_version VALUES (0);

CREATE TRIGGER entity_shown_anew AFTER UPDATE ON entities
WHEN (old.key, old.system, old.database, old.type, old.public_id, old.found, old.merged_into, old.parent_id, old.title,
    old.url, old.state, old.done, old.assignees, old.estimate_seconds, old.project, old.due, old.deadline)
  IS NOT (new.key, new.system, new.database, new.type, new.public_id, new.found, new.merged_into, new.parent_id, new.title,
    new.url, new.state, new.done, new.assignees, new.estimate_seconds, new.project, new.due, new.deadline) BEGIN
  UPDATE entity_version SET version = random() >> 11;
END;

CREATE TRIGGER entity_worded_anew AFTER UPDATE ON descriptions
WHEN (old.text, old.reference_id, old.label, old.project, old.database, old.type, old.has_id)
  IS NOT (new.text, new.reference_id, new.label, new.project, new.database, new.type, new.has_id) BEGIN
  UPDATE entity_version SET version = random() >> 11;
END;

CREATE TRIGGER entity_spelled_anew AFTER INSERT ON descriptions
WHEN EXISTS (SELECT 1 FROM entities
  WHERE id = new.reference_id AND found IS NULL AND (database, type) IS NOT (new.database, new.type)) BEGIN
  UPDATE entity_version SET version = random() >> 11;
END;
