-- The user's own data. A budget is for one entity with its descendants, one Toggl project or one client.
CREATE TABLE budgets (
  id               INTEGER PRIMARY KEY AUTOINCREMENT,
  entity_id        INTEGER REFERENCES entities,
  is_on_key        INTEGER NOT NULL, -- as for a rule
  toggl_project_id INTEGER,
  client           TEXT,
  per              TEXT NOT NULL CHECK (per IN ('total', 'month')),
  size             INTEGER NOT NULL CHECK (size > 0), -- seconds, or cents of the currency
  currency         TEXT, -- null for hours
  start_day        TEXT, -- null when all time counts
  created_at       INTEGER NOT NULL,
  set_at           INTEGER NOT NULL,
  CHECK ((entity_id IS NOT NULL) + (toggl_project_id IS NOT NULL) + (client IS NOT NULL) = 1)
) STRICT;

-- One row for each threshold of each budget that has been watched. Its id names the alert in the ledger of deliveries.
CREATE TABLE budget_alerts (
  id      INTEGER PRIMARY KEY AUTOINCREMENT,
  subject TEXT NOT NULL, -- a budget's id, or what Fibery or Todoist calls an estimated entity
  terms   TEXT NOT NULL, -- its size and first day, so that a new size or month is watched afresh
  percent INTEGER NOT NULL,
  kind    TEXT NOT NULL, -- as in BUDGET_ALERTS
  state   TEXT NOT NULL CHECK (state IN ('waiting', 'due', 'done')),
  day     TEXT, -- when it first fell due
  due_at  INTEGER,
  UNIQUE (subject, terms, percent)
) STRICT;
