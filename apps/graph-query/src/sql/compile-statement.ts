import type { ReadStatement } from '#database';
import type { Model } from '#graph-model';
import type { Limits } from '#settings';
import type { CursorCodec } from '../plan/cursor-codec.js';
import type { Hits, NavigationPlan } from '../plan/plan.js';
import { inPiecesSql } from './answer-pieces.js';
import { mayExceed } from './answer-size.js';
import { AnswerSql } from './answer-sql.js';
import { JsonText } from './json-text.js';
import type { Filler } from './markers.js';
import { RowSelection } from './row-selection.js';
import { isWorthPreparing } from './worth-preparing.js';

export interface Statement extends ReadStatement {
  fillers: Filler[];
}

export interface Compilation {
  model: Model;
  limits: Limits;
  cursors: CursorCodec;
  hits: ReadonlyMap<NavigationPlan, Hits>;
  /** SQL for a JSON text that follows the answer's closing brace, and is read from the same snapshot. */
  appendix?: (selection: RowSelection) => string;
}

/**
 * Compiles all roots into one statement, so that they share a snapshot. It returns no row if the model has changed,
 * or if a page that the search engine chose is out of date.
 */
export function compileStatement(
  roots: NavigationPlan[],
  { model, limits, cursors, hits, appendix }: Compilation,
): Statement {
  const selection = new RowSelection(roots, hits);
  const { parameters } = selection;
  const answer = new AnswerSql(
    selection,
    cursors,
    mayExceed(roots, limits.responseBytes) ? limits.responseBytes : undefined,
  );
  const json = new JsonText(parameters);
  json.object(roots, (root) => json.nested(answer.navigation(root)));
  if (appendix) json.nested(appendix(selection));

  const preconditions = [
    `(select version from model_version limit 1) = ${parameters.add(model.version, 'bigint')}`,
  ];
  for (const [plan, { enginePage }] of hits) {
    if (!enginePage) continue;
    const confirmed = selection.rowsOf(plan, [selection.isAmong(plan, enginePage.ids)]);
    preconditions.push(`(select count(*) ${confirmed}) = ${parameters.add(enginePage.ids.length, 'int')}`);
  }
  // `offset 0` keeps PostgreSQL from building the answer once for each mention of it.
  const built = `select ${json.toSql()} as answer where ${preconditions.join(' and ')} offset 0`;
  return {
    text: inPiecesSql(built, limits.responseBytes, answer.hasAggregates || roots.some(countsTable)),
    values: parameters.values,
    fillers: answer.fillers,
    isWorthPreparing: isWorthPreparing(roots, hits),
  };
}

const countsTable = ({ search, connection }: NavigationPlan) =>
  !search && connection.some(({ kind }) => kind === 'totalCount');
