-- New entries are noted when their day is summed again, which every release does. A process of an earlier release may
-- still be running on this file. It knows nothing of changes, and its REPLACE fires no trigger on entries.
CREATE TRIGGER day_summed AFTER INSERT ON person_days BEGIN
  INSERT INTO new_changes VALUES (new.day);
  DELETE FROM rolled_up_months WHERE month = substr(new.day, 1, 7);
END;

CREATE TRIGGER day_cleared AFTER DELETE ON person_days BEGIN
  INSERT INTO new_changes VALUES (old.day);
  DELETE FROM rolled_up_months WHERE month = substr(old.day, 1, 7);
END;
