import type { GraphMeta, PhraseMatch } from '#client';
import { declarationOf, NODE_NAMES } from '#contracts';
import { setNamed } from '#export';
import { formatCount, quote } from '#wording';
import type { CommonOptions } from '../command-line/common-options.js';
import { print, printTable, report } from '../output/print.js';
import { Styled } from '../output/table.js';
import { connect } from '../sessions/connect.js';
import { markedText } from './marked-text.js';
import { columnsOf, rowsOf } from './node-rows.js';

export interface FindFlags extends CommonOptions {
  forgiving?: boolean;
  filter?: string;
  phraseFields?: string[];
  fields?: string[];
  orderBy?: string;
  limit: number;
  after?: string;
}

const MATCHES_PER_NODE = 3;
const HOW_FOUND = { exact: '', partial: ', inside words', close: ', with typing errors' };

export async function find(name: string, phrase: string, flags: FindFlags): Promise<void> {
  const { graph } = connect(flags);
  const meta = await graph.meta();
  // An unknown name is sent as it is, since the server has the better error message.
  const set = setNamed(meta, name) ?? name;
  const { filter, orderBy, limit, after, phraseFields = ['*'] } = flags;
  const page = await graph.page({
    edge: set,
    phrase,
    phraseMode: flags.forgiving ? 'forgiving' : undefined,
    phraseFields: phraseFields.includes('*') ? '*' : phraseFields,
    filter,
    orderBy,
    limit,
    after,
    count: true,
    node: { fields: [...(flags.fields ?? usualFields(meta, set)), 'phraseMatches'] },
  });

  report(flags, page, () => {
    const found = page.nodes.map(({ phraseMatches, ...node }) => ({
      row: rowsOf(node)[0]!,
      matches: matchRows(phraseMatches as PhraseMatch[]),
    }));
    const columns = columnsOf(found.map(({ row }) => row));
    const rows = found.flatMap(({ row, matches }) =>
      matches.map((match, at) => [...columns.map((column) => (at === 0 ? row.get(column) : '')), ...match]),
    );
    if (rows.length > 0) printTable([...columns, 'found in', 'text'], rows);
    const shown = page.hasMore && limit > 0 ? `; showing ${page.nodes.length}` : '';
    print(
      `${rows.length > 0 ? '\n' : ''}${formatCount(page.totalCount ?? 0)} found in ${set} for ${quote(phrase)}${HOW_FOUND[page.phraseStep ?? 'exact']}${shown}.`,
    );
  });
}

/** The default columns, limited to fields that the caller may read, since asking for another is an error. */
function usualFields({ sets, nodes }: GraphMeta, set: string): string[] {
  const node = Object.hasOwn(sets, set) ? sets[set]! : '';
  const visible = Object.keys(nodes[node]?.fields ?? {});
  const builtIn = NODE_NAMES.find((name) => name === node.split('.')[0]);
  const usual =
    (builtIn && declarationOf(builtIn).listColumns)?.filter((field) => visible.includes(field)) ?? [];
  return usual.length > 0 ? usual : visible.slice(0, 1);
}

function matchRows(matches: PhraseMatch[] | null): unknown[][] {
  const distinct = [...new Map(matches?.map((match) => [`${match.field} ${match.value}`, match])).values()];
  const rows: unknown[][] = distinct
    .slice(0, MATCHES_PER_NODE)
    .map((match) => [match.field, new Styled(markedText(match))]);
  if (distinct.length > rows.length) rows.push(['', `… ${distinct.length - rows.length} more`]);
  return rows.length > 0 ? rows : [['', '']];
}
