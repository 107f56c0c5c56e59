import { createHash } from 'node:crypto';
import { html, Html } from './html.js';
import { PAGE_STYLE } from './page-style.js';

export interface PageContext {
  /** The page's own address, to which its form posts. */
  url: string;
  clientName: string;
  /** Null if the client gets all of the user's permissions. */
  aces: string[] | null;
  problem?: string;
}

const STYLE = new Html(`<style>${PAGE_STYLE}</style>`);
const STYLE_HASH = createHash('sha256').update(PAGE_STYLE).digest('base64');

// There is no `form-action`: browsers would apply it to the closing redirect to the client.
export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': `default-src 'none'; style-src 'sha256-${STYLE_HASH}'; img-src data:; font-src 'self'; base-uri 'none'; frame-ancestors 'none'`,
  'x-frame-options': 'DENY',
  'referrer-policy': 'same-origin',
};

export function signInPage(
  context: PageContext,
  providers: { key: string; name: string }[],
  email = '',
): string {
  return page(
    'Sign in',
    html`<p>
        to continue to <strong><bdi>${context.clientName}</bdi></strong>
      </p>
      ${problemOf(context)}
      <form method="post" action="${context.url}">
        <label for="email">E-mail</label>
        <input
          id="email"
          name="email"
          type="text"
          inputmode="email"
          autocomplete="username"
          autocapitalize="none"
          spellcheck="false"
          value="${email}"
          required
          ${!email && 'autofocus'}
        />
        <label for="password">Password</label>
        <input
          id="password"
          name="password"
          type="password"
          autocomplete="current-password"
          required
          ${email && 'autofocus'}
        />
        ${grantsOf(context)}
        <button type="submit">Sign in</button>
      </form>
      ${
        providers.length > 0 &&
        html`<form method="post" action="${context.url}">
          ${providers.map(({ key, name }) => html`<button class="other" name="provider" value="${key}">Continue with <bdi>${name}</bdi></button>`)}
        </form>`
      }
      <p class="cancel">
        <a href="${new URL('../../reset-password', context.url).href}">Forgot your password?</a> ·
        <a href="${context.url}?cancel">Cancel</a>
      </p>`,
  );
}

export function newPasswordPage(context: PageContext): string {
  return page(
    'Choose a new password',
    html`<p>Your temporary password is now used up.</p>
      ${problemOf(context)}
      <form method="post" action="${context.url}">
        <label for="newPassword">New password</label>
        <input
          id="newPassword"
          name="newPassword"
          type="password"
          autocomplete="new-password"
          aria-describedby="rules"
          minlength="8"
          required
          autofocus
        />
        <p id="rules" class="hint">
          At least 8 characters, with an uppercase letter, a lowercase letter and a digit.
        </p>
        <label for="repeatedPassword">New password again</label>
        <input
          id="repeatedPassword"
          name="repeatedPassword"
          type="password"
          autocomplete="new-password"
          required
        />
        <button type="submit">Save and continue</button>
      </form>`,
  );
}

export function problemPage(problem: string): string {
  return page(
    'Cannot sign in',
    html`${problemOf({ problem })}
      <p>Go back to the application and start again.</p>`,
  );
}

export function problemOf({ problem }: { problem?: string }) {
  return problem && html`<p role="alert">${problem}</p>`;
}

function grantsOf({ clientName, aces }: PageContext): Html {
  if (aces?.length === 0) {
    return html`<div class="grants">
      <p>Signing in tells <bdi>${clientName}</bdi> who you are, and gives it none of your permissions.</p>
    </div>`;
  }
  const list =
    aces &&
    html`<ul>
      ${aces.map((ace) => html`<li><code>${ace}</code></li>`)}
    </ul>`;
  return html`<div class="grants">
    <p>
      Signing in lets <bdi>${clientName}</bdi> act as you,
      ${list ? 'within these permissions:' : 'with all of your permissions.'}
    </p>
    ${list ?? undefined}
  </div>`;
}

export function page(title: string, content: Html): string {
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · Ordna</title>
        ${STYLE}
      </head>
      <body>
        <main>
          <div class="brand" role="img" aria-label="Ordna"></div>
          <h1>${title}</h1>
          ${content}
        </main>
      </body>
    </html>`.text;
}
