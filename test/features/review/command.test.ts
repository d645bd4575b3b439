import { test } from 'tap';
import { fakeToggl, togglEnv } from '../../support/app.js';
import { run } from '../../support/executable.js';

test('review lists the time, assigns it, lists the assignment, undoes it and measures itself', async (t) => {
  const toggl = await fakeToggl(t);
  toggl.add({ start: '2026-09-29', description: 'Redesign the checkout #1 [Scrum] [Task]' });
  toggl.add({ start: '2026-10-05', description: 'More of the checkout #1 [Scrum] [Task]' });
  const { id } = toggl.add({ start: '2026-10-06', description: 'checkout\u001b[2J fixes', seconds: 5400 });
  const env = togglEnv(t, toggl);
  const review = async (...args: string[]) => (await run(t, ['review', ...args], env)).stdout;

  const list = await review('--period', '2026-W41');
  t.match(list, new RegExp(`1.50 h to review.*entries ${id}.*fibery:scrum/task/1.*Ana Example worked on it`, 's'));
  t.notMatch(list, '\u001b');
  t.match(await review('assign', String(id), '--overhead', 'Admin'), 'Assigned 1 entry (1.50 h) to Admin (overhead).');
  t.match(await review('assignments', '--period', '2026-W41'), /^1 .*fixes +Admin \(overhead\) +1:30:00/m);
  t.match(await review('undo', '1'), 'Undid the assignment of 1 entry (1.50 h)');
  t.match(await review('--evaluate', '--period', '2026-W41'), /With a description +1.00 +100% +100%/);
});
