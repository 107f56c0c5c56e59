import type { Sql } from '#database';

const PHRASES_PER_KIND = 60;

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
