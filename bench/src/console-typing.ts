import { launchChromium } from '#testing';
import type { Page } from 'playwright-core';
import type { Installation } from './installation.js';
import { postJson } from './keep-alive-client.js';
import { phrasesByKind } from './phrases.js';
import type { Run } from './report.js';
import { median, millisecondsOf } from './timing.js';

/** Slower than the search box's pause, so that every key starts a search and the next one meets its answer. */
const KEY_MS = 160;
const WORDS = 8;

const TIME_KEYS = `window.delays = [];
  addEventListener('keydown', ({ timeStamp }) => requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - timeStamp))));`;

/** Resolves with the time from the next key until the list is that of a later search. */
const TIME_LIST = `window.listed = new Promise((resolve) => addEventListener('keydown', ({ timeStamp }) => {
  let wasBusy = false;
  new MutationObserver(() => {
    if (document.querySelector('.rows[aria-busy=true]')) wasBusy = true;
    else if (wasBusy) resolve(performance.now() - timeStamp);
  }).observe(document.body, { subtree: true, attributes: true, childList: true });
}, { once: true })); undefined`;

async function keyDelays(page: Page, words: string[]): Promise<number[]> {
  await page.evaluate(TIME_KEYS);
  for (const word of words) {
    await page.locator('input[type=search]').fill('');
    await page.keyboard.type(word, { delay: KEY_MS });
  }
  return (await page.evaluate<number[]>('delays')).sort((one, other) => one - other);
}

/** Types into the console's search box in Chromium, and into a page that holds nothing but a text field. */
export async function measureTyping(installation: Installation, run: Run): Promise<void> {
  const { url, credentials, owner, database } = installation.ordna;
  await installation.indexesCaughtUp();
  const phrases = await phrasesByKind(database);
  const words = [phrases['common word'], phrases['rare word']].flatMap((some) => some.slice(0, WORDS));
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.setContent('<input type="search">');
    const bare = await keyDelays(page, words);

    await page.goto(url);
    await page.getByLabel('E-mail').fill(credentials.email);
    await page.getByLabel('Password').fill(credentials.password);
    await page.keyboard.press('Enter');
    await page.locator('.row').first().waitFor();
    const own = await keyDelays(page, words);
    for (const share of [0.5, 0.95]) {
      const [ordna = 0, other] = [own, bare].map((delays) => delays[Math.floor(delays.length * share)]);
      run.add({
        work: `Console, a key until it is drawn, ${share * 100}th percentile; a bare text field`,
        unit: 'ms',
        ordna,
        other,
      });
    }

    const [listed, answered]: [number[], number[]] = [[], []];
    for (const word of words) {
      await page.goto(`${url}/?q=${word.slice(0, -1)}`);
      await page.locator('.tabs .count').nth(3).waitFor();
      await page.keyboard.press('End');
      await page.evaluate(TIME_LIST);
      const [request] = await Promise.all([
        page.waitForRequest((each) => each.postData()?.includes(`"${word}"`) ?? false),
        page.keyboard.type(word.at(-1)!),
      ]);
      listed.push(await page.evaluate<number>('listed'));
      await page.goto('about:blank');
      answered.push(
        await millisecondsOf(() => postJson(request.url(), owner.token!, request.postDataJSON())),
      );
    }
    run.add({
      work: 'Console, the last key until its list; that request alone',
      unit: 'ms',
      ordna: median(listed),
      other: median(answered),
    });
  } finally {
    await browser.close();
  }
}
