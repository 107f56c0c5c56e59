import type { ReadStatement, Sql } from '#database';
import { dictionaryWordsIn, errorsAllowedIn } from '#phrase';
import { tablesOf } from './layout.js';

/** The columns of a row in an index's `values` that hold its words. */
export interface ValueText {
  tokens: string;
  spellings?: string | null;
}

const sizeOf = (word: string) => [...word].length;

/** A bit for each letter. An error adds at most one and removes at most one, which rules out most words at once. */
const lettersOf = (word: string) =>
  [...word].reduce((bits, letter) => bits | (1 << (letter.codePointAt(0)! % 31)), 0);

/** Counts the values that hold each word, so that a word goes when its last value does. */
export async function updateDictionary(
  sql: Sql,
  index: string,
  added: ValueText[],
  removed: ValueText[],
): Promise<void> {
  const changes = new Map<string, number>();
  for (const [values, step] of [
    [added, 1],
    [removed, -1],
  ] as const) {
    for (const { tokens, spellings } of values) {
      for (const word of dictionaryWordsIn(tokens + (spellings ?? '')))
        changes.set(word, (changes.get(word) ?? 0) + step);
    }
  }
  if (changes.size === 0) return;
  const { dictionary } = tablesOf(index);
  const words = [...changes.keys()];
  await sql.query(
    `insert into ${dictionary} as known select * from unnest($1::text[], $2::int[], $3::int[], $4::int[])
       on conflict (word) do update set uses = known.uses + excluded.uses`,
    [words, words.map(sizeOf), words.map(lettersOf), [...changes.values()]],
  );
  const lessUsed = words.filter((word) => changes.get(word)! <= 0);
  if (lessUsed.length > 0)
    await sql.query(`delete from ${dictionary} where word = any($1) and uses <= 0`, [lessUsed]);
}

/** Gives a row of `words` for each spelling, in their order. */
export function nearWordsStatement(index: string, spellings: readonly string[]): ReadStatement {
  const text = `
    select to_json(array(
      select word from ${tablesOf(index).dictionary} known
       where known.size between typed.size - errors and typed.size + errors
         and bit_count((known.letters & ~typed.letters)::bit(32)) <= errors
         and bit_count((typed.letters & ~known.letters)::bit(32)) <= errors
    )) as words
      from unnest($1::int[], $2::int[], $3::int[]) with ordinality typed (size, letters, errors, place) order by place`;
  const values = [spellings.map(sizeOf), spellings.map(lettersOf), spellings.map(errorsAllowedIn)];
  return { text, values, isWorthPreparing: true };
}
