import type { InitFlags } from '../flags.js';
import { tellHeading, type Session } from '../session.js';
import { requireCheck } from './require-check.js';

export async function connectTodoist(session: Session, flags: InitFlags): Promise<void> {
  const { ask } = session;
  if (flags.todoist === false || (flags.todoist === undefined && !ask.canAsk)) return;
  const current = session.current('TODOIST_API_TOKEN');
  tellHeading('Todoist');
  if (!(await ask.confirm(current ? 'It has a token. Change it?' : 'Connect Todoist?', flags.todoist, false))) return;

  await ask.untilDoneOrSkipped(async () => {
    const answers = {
      TODOIST_API_TOKEN: await ask.text({
        label: 'Todoist token, from Settings → Integrations → Developer',
        flag: '--todoist-token',
        given: flags.todoistToken,
        fallback: current,
        isSecret: true,
      }),
    };
    const checks = await session.withApp(answers, async ({ todoist }) => todoist?.planner.check?.());
    session.save(answers, `Connected to Todoist. ${requireCheck(checks, 'Todoist').message}`);
  });
}
