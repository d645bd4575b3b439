import type { VNode } from 'preact';
import type { Page } from './layout.js';

export const SIGN_IN_PAGE: Page = { title: 'Sign in', narrow: true };

export function SignInForm({ next, problem }: { next: string; problem?: string }): VNode {
  return (
    <form class="card stack" method="post" action="/sign-in">
      <h1>Sign in</h1>
      {problem && (
        <p class="notice bad" role="alert">
          {problem}
        </p>
      )}
      <input type="hidden" name="next" value={next} />
      {/* Password managers file a secret under a name. */}
      <input autocomplete="username" value="hourbridge" hidden />
      <label class="field">
        Access key
        <input type="password" name="key" autocomplete="current-password" required autofocus />
      </label>
      <button class="button primary">Sign in</button>
      <p class="hint">
        Whoever runs this server can make you a key with <code>hourbridge keys create</code>.
      </p>
    </form>
  );
}
