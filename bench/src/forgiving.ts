import type { Connection, Navigation } from '#contracts';
import type { Installation } from './installation.js';
import { postJson } from './keep-alive-client.js';
import { phrasesByKind } from './phrases.js';
import type { Run } from './report.js';
import { median, millisecondsOf } from './timing.js';

const MAX_TERMS = 32;
const ROUNDS = 3;
const FORMS = { alone: {}, counted: { count: true } };

/** Swaps the second and third letter, and at two errors also replaces the last. */
const mistyped = (word: string, errors: number) =>
  word[0]! + word[2]! + word[1]! + word.slice(3, -1) + (errors > 1 ? 'q' : word.at(-1));

/** A forgiving first page, beside the default mode's for the word as it should be typed. */
export async function measureForgiving(installation: Installation, run: Run): Promise<void> {
  const { ordna } = installation;
  await installation.indexesCaughtUp();
  const { 'rare word': rare, 'common word': common } = await phrasesByKind(ordna.database);

  async function time(search: Partial<Navigation>, { token } = ordna.owner) {
    const node = { fields: ['orderId', 'orderNumber', 'createdAt', 'orderTotal'] };
    const body = [{ edge: 'orders', phraseFields: '*', limit: 20, node, ...search }];
    let step: string | null | undefined;
    const ms = await millisecondsOf(async () => {
      const url = `${ordna.url}/resources/graph`;
      step = (await postJson<{ orders: Connection<unknown> }>(url, token!, body)).answer.orders.phraseStep;
    });
    return { ms, step };
  }

  async function compare(words: string[], errors: number, form: Partial<Navigation>) {
    const [own, other]: [number[], number[]] = [[], []];
    for (const word of words) {
      const phrase = errors > 0 ? mistyped(word, errors) : word;
      const { ms, step } = await time({ ...form, phrase, phraseMode: 'forgiving' });
      if (step !== (errors > 0 ? 'close' : 'exact')) continue;
      own.push(ms);
      other.push((await time({ ...form, phrase: word })).ms);
    }
    return { ordna: median(own), other: median(other) };
  }

  // Warms up the servers' compilers.
  for (let round = 0; round < 16; round++) await compare(rare, round % 2, { count: round % 3 === 0 });
  for (const [kind, words] of Object.entries({ rare, common })) {
    for (const [errors, step] of ['first step', 'one error', 'two errors'].entries()) {
      for (const [label, form] of Object.entries(FORMS)) {
        run.add({
          work: `Forgiving, ${kind} word, ${step}, ${label}; default mode`,
          unit: 'ms',
          ...(await compare(Array<string[]>(ROUNDS).fill(words).flat(), errors, form)),
        });
      }
    }
  }

  // Whether this caller may read a line depends on the line, so every hit is checked against the stored values.
  const mixed = await ordna.userWith(['graph/order', 'channelKey@graph/orderLine'], {
    channelKey: ['United Kingdom'],
  });
  const [checked, trusted]: [number[], number[]] = [[], []];
  for (const phrase of common) {
    const search = { phrase, phraseMode: 'forgiving', count: true } as const;
    checked.push((await time(search, mixed)).ms);
    trusted.push((await time(search)).ms);
  }
  const work = 'Forgiving, common word, counted, every hit checked; the owner';
  run.add({ work, unit: 'ms', ordna: median(checked), other: median(trusted) });

  const longest = {
    initials: [...'abcdefghijklmnoprstuvw0123456'],
    'pairs of letters': common.flatMap((word) => [word.slice(1, 3), word.slice(3, 5)]),
    'pairs of digits': Array.from({ length: MAX_TERMS }, (_, at) => String(10 + at)),
    'eight pairs of letters': ['er', 'in', 'an', 're', 'te', 'ea', 'on', 'ar'],
    'eight short numbers': ['1', '2', '3', '10', '11', '12', '20', '21'],
    'initials with wildcards': [...'sbcprhtwlmdfgvaoj'].map((letter) => `${letter}*`),
    'short terms that nearly all orders fit':
      '*e* *1* er in an re te ea on ar s* b* c* p* r* h* t* d* 2* 5*'.split(' '),
    'parts of words': common.map((word) => word.slice(1, 4)),
    'mistyped words': common.map((word) => mistyped(word, 1)),
  };
  for (const [kind, terms] of Object.entries(longest)) {
    const phrase = [...new Set(terms)].slice(0, MAX_TERMS).join(' ');
    const times = [];
    for (let round = 0; round < 3; round++)
      times.push((await time({ phrase, phraseMode: 'forgiving', count: true })).ms);
    run.add({ work: `Forgiving, a long phrase of ${kind}`, unit: 'ms', ordna: median(times) });
  }
}
