import { OrdnaClient } from '#client';
import { bodyOf, startOrdna, waitFor } from '#testing';
import { fillDemo } from '../../apps/cli/src/demo/fill-demo.js';
import { examplesOf, PAGES } from './pages.js';
import { openTerminal } from './terminal.js';

/** These go on from each other, on the demo. */
const GUIDES = [
  'README.md',
  'docs/tutorial.md',
  ...['limit-an-agent', 'add-a-field', 'sync-a-copy'].map((name) => `docs/how-to/${name}.md`),
];
/** The counts on the page about the graph are those of a store with its one order, so it comes first. */
const REFERENCE = [...new Set(['docs/graph.md', ...PAGES])].filter(
  (page) => !GUIDES.includes(page) && examplesOf(page).length > 0,
);

const REFUSAL = /^\{\s*"error":/m;
const READS = /\/resources\/graph"|\/graphql"|ordna( --)? find /;

/** In a documented answer, text with an ellipsis stands for any. */
const asPattern = (json) =>
  JSON.parse(json, (_key, value) =>
    typeof value === 'string' && value.includes('…') ? expect.any(String) : value,
  );

/** The documented lines must come in that order, however they are spaced. */
function asExpression(text) {
  const words = (piece) => piece.trim().split(/\s+/).map(RegExp.escape).join('\\s+');
  return new RegExp(text.split('…').map(words).join('[^]*'));
}

/** The last answer of the example. The command line prints JSON on several lines, and the API on one. */
const lastJsonIn = (output) => JSON.parse(output.slice([...output.matchAll(/^[[{]/gm)].at(-1).index));

describe.each([
  ['guides', GUIDES],
  ['reference', REFERENCE],
])('the %s', (_name, pages) => {
  let ordna, terminal;
  beforeAll(async () => {
    ordna = await startOrdna();
    terminal = openTerminal(ordna);
    if (pages === GUIDES) await fillDemo(new OrdnaClient({ url: ordna.url, token: ordna.credentials.token }));
  });
  afterAll(async () => {
    terminal?.close();
    await ordna?.stop();
  });

  /** A reader pastes the next example only after the indexes have caught up. */
  async function isIndexed() {
    const [{ busy }] = await ordna.database.query(
      `select exists (select from pending_changes) or exists (select from search_generations where state <> 'live') as busy`,
    );
    const meta = JSON.stringify(bodyOf(await ordna.owner.get('/resources/graph/meta')));
    return !busy && !meta.includes('"indexValid":false');
  }

  it.each(pages)('%s gives the answers that it shows', async (page) => {
    for (const { script, json, text } of examplesOf(page)) {
      await waitFor(isIndexed);
      const { output, failed } = await terminal.paste(script);
      const isRefused = failed || REFUSAL.test(output);
      expect({ script, output, isRefused }).toEqual({ script, output, isRefused: REFUSAL.test(json) });
      if (json) expect(lastJsonIn(output)).toMatchObject(asPattern(json));
      if (text) expect(output).toMatch(asExpression(text));
    }
  });
});

it('shows the answer of every query', () => {
  const unanswered = PAGES.flatMap(examplesOf).filter(
    ({ script, json, text }) => READS.test(script) && !json && !text,
  );
  expect(unanswered).toEqual([]);
});
