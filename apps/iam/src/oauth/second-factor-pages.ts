import type { Enrolment } from '#contracts';
import { html, type Html } from './html.js';
import { page, problemOf, type PageContext } from './pages.js';

export function codePage(context: PageContext): string {
  return page(
    'Enter your code',
    html`<p>Take it from your authenticator app, or use one of your recovery codes.</p>
      ${codeForm(context, 'Sign in')}`,
  );
}

export function enrolmentPage(context: PageContext, { qrCode, secret }: Enrolment): string {
  return page(
    'Set up a second factor',
    html`<p>Your role requires one. Scan this with an authenticator app, and enter the code that it shows.</p>
      <img src="${qrCode}" alt="QR code" width="200" height="200" />
      <p class="hint">Or type this key into the app: <code>${secret}</code></p>
      ${codeForm(context, 'Turn on')}`,
  );
}

export function recoveryCodesPage(codes: string[], nextUrl: string): string {
  return page(
    'Save your recovery codes',
    html`<p>Each signs you in once if you lose your device. They are not shown again.</p>
      <ul class="codes">
        ${codes.map((code) => html`<li><code>${code}</code></li>`)}
      </ul>
      <p class="cancel"><a href="${nextUrl}">Continue</a></p>`,
  );
}

function codeForm(context: PageContext, action: string): Html {
  return html`${problemOf(context)}
    <form method="post" action="${context.url}">
      <label for="code">Code</label>
      <input
        id="code"
        name="code"
        autocomplete="one-time-code"
        autocapitalize="none"
        spellcheck="false"
        required
        autofocus
      />
      <button type="submit">${action}</button>
    </form>
    <p class="cancel"><a href="${context.url}?cancel">Cancel</a></p>`;
}
