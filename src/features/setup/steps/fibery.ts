import type { Check } from '../../../core/checks.js';
import { parseEnvFile } from '../../../core/settings/env-file.js';
import { oneLine, plural } from '../../../core/text.js';
import { tell } from '../../../surfaces/cli/output.js';
import { links } from '../../links/index.js';
import type { InitFlags } from '../flags.js';
import { tellHeading, type Session } from '../session.js';
import { requireCheck } from './require-check.js';

const EFFECTS: Record<string, string> = {
  FIBERY_MATCH_DATABASES: 'An entry whose description is the title of work in these databases is linked to it.',
  FIBERY_PARENT_FIELDS: 'Time rolls up along these relations.',
  FIBERY_ESTIMATE_FIELD: 'Time is compared with these estimates.',
};

/** People give the workspace's name, its host, or the address of whichever page they have open. */
export function fiberyOrigin(given: string): string {
  const address = /^[a-z\d-]+$/i.test(given) ? `${given}.fibery.io` : given;
  const url = URL.parse(address.includes('://') ? address : `https://${address}`);
  return url && /^https?:$/.test(url.protocol) ? url.origin : given;
}

/** A setting that somebody has chosen is never replaced by a guess. */
async function offerProposals(session: Session, checks: Check[], given: boolean | undefined): Promise<void> {
  const proposals = checks.flatMap(({ name, proposal }) => {
    const value = proposal && parseEnvFile(Buffer.from(oneLine(proposal)), 'the proposal')[name];
    return value && session.current(name) === undefined ? [[name, value] as const] : [];
  });
  if (proposals.length === 0 || given === false) return;

  tell('These settings seem to fit the workspace:');
  for (const [name, value] of proposals) tell(`  ${name}=${value}${EFFECTS[name] ? `\n    ${EFFECTS[name]}` : ''}`);
  if (await session.ask.confirm('Use them?', given, session.ask.canAsk)) {
    session.save(Object.fromEntries(proposals), `Added ${plural(proposals.length, 'setting')}.`);
  } else tell('They were left out. `hourbridge init --proposals` adds them.');
}

export async function connectFibery(session: Session, flags: InitFlags): Promise<void> {
  const { ask } = session;
  const current = session.current('FIBERY_URL');
  const given = flags.fibery ?? (flags.proposals && current ? true : undefined);
  if (given === false || (given === undefined && !ask.canAsk)) return;
  tellHeading('Fibery');
  const question = current ? `It is set to ${current}. Go through it again?` : 'Connect Fibery?';
  if (!(await ask.confirm(question, given, false))) return;

  await ask.untilDoneOrSkipped(async () => {
    const FIBERY_URL = fiberyOrigin(
      await ask.text({
        label: current ? 'Fibery address' : 'Fibery address, such as acme.fibery.io',
        flag: '--fibery-url',
        given: flags.fiberyUrl,
        fallback: current,
      }),
    );
    const FIBERY_API_TOKEN = await ask.text({
      label: 'Fibery token, from Settings → API Keys',
      flag: '--fibery-token',
      given: flags.fiberyToken,
      // A token belongs to one workspace, and is not to be sent to another address.
      fallback: current && fiberyOrigin(current) !== FIBERY_URL ? undefined : session.current('FIBERY_API_TOKEN'),
      isSecret: true,
    });
    const answers = { FIBERY_URL, FIBERY_API_TOKEN };
    const checks = await session.withApp({ ...answers, TODOIST_API_TOKEN: '' }, async (app) => links.checks?.(app));
    session.save(answers, `Connected to ${FIBERY_URL}. ${requireCheck(checks, 'fibery').message}`);
    await offerProposals(session, checks ?? [], flags.proposals);
  });
}
