-- Every name with a rate or a budget that a project's client has had, since each may still be relied on.
CREATE TABLE former_clients (
  project_id INTEGER NOT NULL,
  client     TEXT NOT NULL,
  PRIMARY KEY (project_id, client)
) STRICT, WITHOUT ROWID;
INSERT INTO former_clients SELECT id, former_client FROM toggl_projects WHERE former_client IS NOT NULL;
ALTER TABLE toggl_projects DROP COLUMN former_client;
