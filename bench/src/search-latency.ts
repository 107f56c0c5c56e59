import type { Connection } from '#contracts';
import type { Sql } from '#database';
import { searchSourcesOf } from '#graph-model';
import { parsePhrase, type TermsPhrase } from '#phrase';
import type { PageRequest } from '#search-engine';
import assert from 'node:assert/strict';
import { withBareEngine } from './bare-engine.js';
import type { Installation } from './installation.js';
import { postJson } from './keep-alive-client.js';
import type { Run } from './report.js';
import { median, millisecondsOf } from './timing.js';

const CHANNELS = ['United Kingdom', 'France'];
const PAGE = 20;
const PHRASES_PER_KIND = 60;

export async function measureSearch(installation: Installation, run: Run): Promise<void> {
  const { ordna, settings } = installation;
  const agent = await ordna.userWith(['channelKey@graph'], { channelKey: CHANNELS });
  await installation.indexesCaughtUp();
  const kinds = await phrasesByKind(ordna.database);

  await withBareEngine(installation, async ({ reader, order }) => {
    const field = (name: string) => order.fields.get(name)!;
    const descending = (name: string) => ({ by: field(name), descending: true });
    const alone = {
      token: ordna.owner.token!,
      navigation: {},
      bare: { sort: [{ by: 'rank', descending: false }, descending('createdAt'), descending('orderId')] },
    } as const;
    const narrowed = {
      token: agent.token!,
      navigation: { filter: 'orderTotal > 50', orderBy: 'orderTotal desc', count: true },
      bare: {
        sort: [descending('orderTotal'), descending('orderId')],
        count: true,
        filter: {
          kind: 'and',
          operands: [
            { kind: 'in', field: field('channelKey'), values: CHANNELS },
            { kind: 'compare', field: field('orderTotal'), operator: '>', value: '50' },
          ],
        },
      },
    } as const;

    const timeBoth = async (phrase: string, { token, navigation, bare }: typeof alone | typeof narrowed) => {
      const node = { fields: ['orderId', 'orderNumber', 'createdAt', 'orderTotal'] };
      const body = [{ edge: 'orders', phrase, phraseFields: '*', limit: PAGE, node, ...navigation }];
      const terms = parsePhrase(phrase, settings.limits) as TermsPhrase;
      const request: PageRequest = {
        node: order,
        phrase: terms,
        sources: searchSourcesOf(order),
        limit: PAGE,
        ...bare,
      };
      const found: string[][] = [];
      const throughOrdna = await millisecondsOf(async () => {
        const { answer } = await postJson<{ orders: Connection<{ orderId: string }> }>(
          `${ordna.url}/resources/graph`,
          token,
          body,
        );
        found.push(answer.orders.nodes.map(({ orderId }) => orderId));
      });
      // The bare engine is timed second, so any caching favours the baseline.
      const direct = await millisecondsOf(async () =>
        found.push((await reader.page(request)).hits.map(({ id }) => id)),
      );
      assert.deepEqual(found[0], found[1], `Both must find the same page for ${phrase}`);
      return { throughOrdna, direct };
    };

    for (let round = 0; round < 10; round++) {
      for (const phrase of kinds['rare word'])
        for (const form of [alone, narrowed]) await timeBoth(`${phrase}*`, form);
    }
    for (const [kind, phrases] of Object.entries(kinds)) {
      for (const [label, form] of Object.entries({ alone, narrowed })) {
        const times = [];
        for (const phrase of phrases) times.push(await timeBoth(phrase, form));
        const [own, other] = [
          times.map(({ throughOrdna }) => throughOrdna),
          times.map(({ direct }) => direct),
        ];
        run.add({
          work: `Search, ${kind}, ${label}; bare engine`,
          unit: 'ms',
          ordna: median(own),
          other: median(other),
        });
      }
    }
  });
}

/** Drawn from the lines' descriptions by how often they occur, which is the same at every scale. */
export async function phrasesByKind(sql: Sql) {
  const byFrequency = async (pattern: string) => {
    const rows = await sql.query<{ text: string }>(
      `select found[1] as text
         from (select lower(description) as description, count(*) as lines from order_lines group by 1) product,
              regexp_matches(description, $1, 'g') found
        group by 1 order by sum(lines) desc, 1`,
      [pattern],
    );
    return rows.map(({ text }) => text);
  };
  const words = await byFrequency(String.raw`\m[a-z]{5,}\M`);
  const pairs = await byFrequency(String.raw`\m[a-z]{3,} [a-z]{3,}\M`);
  const from = (list: string[], start: number) => list.slice(start, start + PHRASES_PER_KIND);
  return {
    'rare word': from(words, Math.floor(words.length * 0.8)),
    'common word': from(words, 0),
    prefix: from(words, PHRASES_PER_KIND).map((word) => `${word.slice(0, 4)}*`),
    suffix: from(words, 2 * PHRASES_PER_KIND).map((word) => `*${word.slice(-4)}`),
    quoted: from(pairs, 0).map((pair) => `"${pair}"`),
  };
}
