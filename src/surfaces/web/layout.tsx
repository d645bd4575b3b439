import type { ComponentChildren, VNode } from 'preact';
import type { PageLink } from '../feature.js';
import { ASSETS } from './assets.js';
import { Icon, Menu } from './controls.js';

/** Without the script a refresh replaces the whole page, so it comes less often. */
const READING_SECONDS = 2;

export interface Page {
  title: string;
  /** The path of the link in the navigation that is marked as current. */
  section?: string;
  /** One small card in the middle, with no navigation: for signing in and for giving consent. */
  narrow?: boolean;
  /** Origins, other than our own, to which a form on this page may redirect. */
  formTargets?: string[];
  /** A query string, with its `?`, that the links to the reports carry along. */
  search?: string;
  /** For a page that is still filling in: where and when to get the next version. */
  refresh?: { url: string; seconds: number } | undefined;
}

export interface Viewer {
  /** None before signing in. */
  links: PageLink[];
  accountLinks: PageLink[];
  isSignedIn: boolean;
  /** Of a member who has signed in. */
  email: string | undefined;
  isDemo: boolean;
}

function Navigation({ links, section, search = '' }: { links: PageLink[] } & Page): VNode {
  return (
    <nav aria-label="Main">
      {links.map(({ path, label, keepsSelection }) => (
        <a href={keepsSelection ? path + search : path} aria-current={path === section ? 'page' : undefined}>
          {label}
        </a>
      ))}
    </nav>
  );
}

function AccountMenu({ email, accountLinks }: Viewer): VNode {
  return (
    <Menu label={['Account', <Icon name="down" />]}>
      <form class="options" method="post" action="/sign-out">
        <p class="hint">{email ?? 'Signed in with a key'}</p>
        {accountLinks.map(({ path, label }) => (
          <a href={path}>{label}</a>
        ))}
        <button>Sign out</button>
      </form>
    </Menu>
  );
}

export function Layout({ page, viewer, children }: { page: Page; viewer: Viewer; children: ComponentChildren }): VNode {
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <meta name="robots" content="noindex" />
        <title>{`${page.title} · hourbridge`}</title>
        <link rel="icon" href={ASSETS.icon.url} />
        <link rel="stylesheet" href={ASSETS.styles.url} />
        <script type="module" src={ASSETS.script.url} />
        {page.refresh && (
          <noscript>
            <meta http-equiv="refresh" content={`${page.refresh.seconds + READING_SECONDS}; url=${page.refresh.url}`} />
          </noscript>
        )}
      </head>
      <body class={page.narrow ? 'narrow' : undefined}>
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <header class="masthead">
          <a class="brand" href="/">
            <img src={ASSETS.icon.url} alt="" width="24" height="24" />
            hourbridge
          </a>
          {viewer.links.length > 0 && !page.narrow && <Navigation links={viewer.links} {...page} />}
          <div class="account">{viewer.isSignedIn && <AccountMenu {...viewer} />}</div>
        </header>
        {viewer.isDemo && (
          <aside class="notice warn banner" aria-label="Demo">
            <p>
              <strong>Demo: an invented team.</strong> To connect your own, run <code>npx hourbridge init</code> and
              start the server again without <code>--demo</code>.
            </p>
          </aside>
        )}
        <main id="main" data-refresh-url={page.refresh?.url} data-refresh-seconds={page.refresh?.seconds}>
          {children}
        </main>
      </body>
    </html>
  );
}
