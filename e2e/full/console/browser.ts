import { waitFor } from '#testing';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { type Browser, type BrowserContextOptions, type Locator, type Page } from 'playwright-core';

const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

/** Runs in the page. Gives each amount that is broken over lines, or reaches past an element that hides what overflows. */
function cutAmounts() {
  const cut = document.documentElement.scrollWidth > innerWidth ? ['The page scrolls sideways'] : [];
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const { textContent, parentElement } = texts.currentNode;
    if (!/[$€£]\d/.test(textContent) || !parentElement.checkVisibility()) continue;
    const range = document.createRange();
    range.selectNode(texts.currentNode);
    const { left, right } = range.getBoundingClientRect();
    if (/^\S+$/.test(textContent) && range.getClientRects().length > 1) cut.push(`${textContent} is broken`);
    for (let frame = parentElement; frame; frame = frame.parentElement) {
      const box = frame.getBoundingClientRect();
      if (getComputedStyle(frame).overflowX !== 'visible' && (left < box.left - 1 || right > box.right + 1))
        cut.push(textContent);
    }
  }
  return cut;
}

/** One user's tab, with what went wrong in it. */
export class Tab {
  /** Exceptions, breaches of the content policy, requests to other hosts, and 403s and 500s. */
  readonly problems: string[] = [];

  static async open(browser: Browser, url: string, options: BrowserContextOptions = {}): Promise<Tab> {
    const context = await browser.newContext({
      locale: 'en-US',
      baseURL: url,
      reducedMotion: 'reduce',
      ...options,
    });
    context.setDefaultTimeout(20_000);
    const tab = new Tab(await context.newPage(), new URL(url).origin);
    await tab.page.goto(url);
    return tab;
  }

  constructor(
    readonly page: Page,
    origin: string,
  ) {
    page.on('pageerror', (error) => this.problems.push(String(error)));
    page.on('console', (message) => {
      if (/Content Security Policy|Trusted/.test(message.text())) this.problems.push(message.text());
    });
    page.on('request', (request) => {
      if (new URL(request.url()).origin !== origin) this.problems.push(request.url());
    });
    page.on('response', (response) => {
      if ([403, 500].includes(response.status()))
        this.problems.push(`${response.status()} ${response.url()}`);
    });
  }

  /** Returns once the form is gone. */
  async signIn(credentials: { email: string; password: string }): Promise<void> {
    await this.submit({ 'E-mail': credentials.email, Password: credentials.password });
    await this.button('Sign out').waitFor();
  }

  /** Fills fields by their labels, and submits their form. */
  async submit(values: Record<string, string>): Promise<void> {
    for (const [label, value] of Object.entries(values)) await this.field(label).fill(value);
    await this.page.locator('form .primary').click();
  }

  /** Presses a button that asks first, and agrees. */
  async confirm(name: string): Promise<void> {
    await this.button(name).click();
    await this.page.locator('dialog .primary').click();
  }

  /** Ticks a value in a filter's menu. */
  async choose(filter: string, value: string): Promise<void> {
    await this.page.getByRole('button', { name: new RegExp(`^${filter}(:|$)`) }).click();
    await this.page.getByRole('checkbox', { name: value, exact: true }).click();
    await this.page.keyboard.press('Escape');
  }

  /** Moves to a control with Tab alone, and presses a key there. */
  async reach(control: Locator, key: string | null = 'Enter'): Promise<void> {
    await control.waitFor();
    for (
      let presses = 0;
      !(await control.evaluate((element) => element === document.activeElement));
      presses++
    ) {
      if (presses > 150) throw new Error(`Tab does not reach ${control}`);
      await this.page.keyboard.press('Tab');
    }
    if (key) await this.page.keyboard.press(key);
  }

  /** Waits until the open dialog has saved and closed. */
  async saves(action: string): Promise<void> {
    await this.button(action, this.page.getByRole('dialog')).click();
    await this.page.getByRole('dialog').waitFor({ state: 'detached' });
  }

  /** No markup has run or been drawn, and nothing is cut or out of view sideways. */
  async isSound(): Promise<void> {
    expect(await this.accessibilityFaults()).toEqual([]);
    expect(await this.page.locator('img[onerror]').count()).toBe(0);
    expect(await this.page.title()).toMatch(/ · Ordna$/);
    expect(await this.page.evaluate(cutAmounts)).toEqual([]);
  }

  /** Takes the secret from its dialog, and closes that. */
  async takeSecret(): Promise<string> {
    const secret = await this.page.locator('dialog input[readonly]').inputValue();
    await this.button('Done').click();
    expect(await this.page.content()).not.toContain(secret);
    return secret;
  }

  field(label: string): Locator {
    return this.page.getByLabel(label, { exact: true }).last();
  }

  button(name: string, within: Locator | Page = this.page): Locator {
    return within.getByRole('button', { name, exact: true });
  }

  go(link: string): Promise<void> {
    return this.page.getByRole('link', { name: link, exact: true }).click();
  }

  sees(text: string | RegExp, within: Locator | Page = this.page): Promise<void> {
    return within.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();
  }

  /** Waits until the matching elements have just these texts. */
  async shows(selector: string, texts: string[]): Promise<void> {
    await waitFor(async () => {
      expect(await this.page.locator(selector).allInnerTexts()).toEqual(texts);
      return true;
    }, 20_000);
  }

  hasFocusOn(locator: Locator): Promise<void> {
    return locator.and(this.page.locator(':focus')).waitFor();
  }

  /** What axe finds against WCAG 2.1 AA. */
  async accessibilityFaults(): Promise<string[]> {
    await this.page.locator('.skeleton').first().waitFor({ state: 'detached' });
    if (!(await this.page.evaluate(`"axe" in window`))) await this.page.evaluate(AXE);
    const options = {
      runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'],
      resultTypes: ['violations'],
      preload: false,
    };
    const { violations } = await this.page.evaluate(`axe.run(${JSON.stringify(options)})`);
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  }
}
