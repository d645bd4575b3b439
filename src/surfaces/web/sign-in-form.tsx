import type { VNode } from 'preact';
import type { Members } from '../operations/access.js';
import { Problem } from './form-parts.js';
import type { Page } from './layout.js';

export const SIGN_IN_PAGE: Page = { title: 'Sign in', narrow: true };
export const PROVIDER_PATH = '/sign-in/provider';
export const MAIL_PATH = '/sign-in/mail';

export interface SignInProps {
  next: string;
  problem?: string;
  method: Members['signInMethod'];
  /** The scheme and host at which a sign-in through the provider must begin, since it ends there. */
  publicUrl: string | undefined;
}

export function withNext(path: string, next: string): string {
  return next === '/' ? path : `${path}?${new URLSearchParams({ next }).toString()}`;
}

function KeyForm({ next, isOnly }: { next: string; isOnly: boolean }): VNode {
  return (
    <form class="stack" method="post" action="/sign-in">
      <input type="hidden" name="next" value={next} />
      {/* Password managers file a secret under a name. */}
      <input autocomplete="username" value="hourbridge" hidden />
      <label class="field">
        Access key
        <input type="password" name="key" autocomplete="current-password" required autofocus={isOnly} />
      </label>
      <button class={isOnly ? 'button primary' : 'button'}>Sign in</button>
      <p class="hint">
        Whoever runs this server can make you a key with <code>hourbridge keys create</code>.
      </p>
    </form>
  );
}

function MailForm({ next }: { next: string }): VNode {
  return (
    <form class="stack" method="post" action={MAIL_PATH}>
      <input type="hidden" name="next" value={next} />
      <label class="field">
        Your email address in Toggl
        <input type="email" name="email" autocomplete="email" required autofocus />
      </label>
      <button class="button primary">Send me a link</button>
    </form>
  );
}

export function SignInForm({ next, problem, method, publicUrl = '' }: SignInProps): VNode {
  return (
    <section class="card stack">
      <h1>Sign in</h1>
      <Problem>{problem}</Problem>
      {method === 'mail' && <MailForm next={next} />}
      {method === 'provider' && (
        <>
          <p>Use the account that has the same email address as you have in Toggl.</p>
          <a class="button primary" href={publicUrl + withNext(PROVIDER_PATH, next)}>
            Continue with your work account
          </a>
        </>
      )}
      {method ? (
        <details class="alternative">
          <summary>Use a key instead</summary>
          <KeyForm next={next} isOnly={false} />
        </details>
      ) : (
        <KeyForm next={next} isOnly />
      )}
    </section>
  );
}
