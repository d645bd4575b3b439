import { attempt, type Check } from '../../../core/checks.js';
import type { Services } from '../../../surfaces/operations/services.js';
import { EVERYONE, RIGHTS } from '../settings.js';
import { callbackAddress, discoverProvider } from '../sign-in/provider.js';

function checkProvider({ settings }: Services): Promise<Check> {
  return attempt('sign-in', async () => {
    await discoverProvider(settings);
    return `The provider answers, and must allow the redirect ${callbackAddress(settings)}. The secret was not tried.`;
  });
}

function checkNamedPeople({ settings, access: { members }, mirror }: Services): Promise<Check> {
  return attempt('sign-in rights', async () => {
    const warn = (message: string): Omit<Check, 'name'> => ({ status: 'warning', message });
    if (!members.signInMethod) {
      const byMail = settings.SMTP_URL ? 'remove HOURBRIDGE_MAIL_SIGN_IN' : 'SMTP_URL for links by mail';
      return warn(`People are given rights, but nobody can sign in. Set OIDC_ISSUER, or ${byMail}.`);
    }
    const strangers: string[] = [];
    for (const list of RIGHTS) {
      for (const email of settings[list]) {
        if (email !== EVERYONE && !(await members.callerFor(email))) strangers.push(`${email} in ${list}`);
      }
    }
    if (mirror.roster.known()?.admin === false) {
      return warn("TOGGL_API_TOKEN is not a workspace admin's, so Toggl may hide the members who should sign in.");
    }
    return strangers.length > 0
      ? warn(`No active member has the address ${strangers.join(', or ')}. Use the address that they have in Toggl.`)
      : 'Active members can sign in, and everyone who is named in the settings is one.';
  });
}

export async function checkSignIn(services: Services): Promise<Check[]> {
  const { signInMethod } = services.access.members;
  const namesPeople =
    services.mirror.source.kind === 'api' && RIGHTS.some((list) => services.settings[list].length > 0);
  return [
    ...(signInMethod === 'provider' ? [await checkProvider(services)] : []),
    ...(signInMethod || namesPeople ? [await checkNamedPeople(services)] : []),
  ];
}
