import { PHRASE_STEPS } from '#contracts';
import { LEVEL } from '#phrase';
import { ALWAYS } from '#visibility';
import { PLAIN, type CursorCodec } from '../plan/cursor-codec.js';
import { nodeMembersOf, type MemberPlan, type NavigationPlan } from '../plan/plan.js';
import type { ConnectionMember, PhraseMatchesMember } from '../request/requested.js';
import { aggregateSql } from './aggregate-sql.js';
import { AggregatedRows } from './aggregated-rows.js';
import { JsonText } from './json-text.js';
import { MARKER_END, MARKER_START, type Filler } from './markers.js';
import { isInCreationOrder, pageAggregates } from './page-aggregates.js';
import { hasNodesBehindSql, keyColumn, pageSql } from './page-sql.js';
import { phraseMatchesFiller } from './phrase-matches.js';
import { aliasOf, type RowSelection } from './row-selection.js';
import { searchValuesSql } from './search-values-sql.js';
import { addValue } from './value-sql.js';

/** Writes the SQL expressions that build an answer's JSON. */
export class AnswerSql {
  readonly fillers: Filler[] = [];
  hasAggregates = false;

  constructor(
    private readonly selection: RowSelection,
    private readonly cursors: CursorCodec,
    /** If set, the statement counts bytes as it builds the answer, and fails once it passes this many. */
    private readonly meteredBytes?: number,
  ) {}

  navigation(plan: NavigationPlan): string {
    return plan.isSingle ? this.single(plan) : this.connection(plan);
  }

  private single(plan: NavigationPlan): string {
    const page = pageSql(this.selection, plan, 1);
    return `coalesce((select ${this.node(plan, nodeMembersOf(plan))} from (${page}) ${aliasOf(plan)}), 'null')`;
  }

  private connection(plan: NavigationPlan): string {
    const rows = plan.aggregates.length > 0 ? new AggregatedRows(this.selection, plan) : undefined;
    const page = pageAggregates(this.selection, plan, rows);
    const json = new JsonText(this.selection.parameters);
    const add = (member: ConnectionMember<MemberPlan>): unknown => {
      switch (member.kind) {
        case 'pageInfo':
          return json.object(member.members, add);
        case 'hasNextPage':
        case 'hasPreviousPage': {
          const isAhead = (member.kind === 'hasPreviousPage') === plan.paging.isBackward;
          return json.expression(
            `(${isAhead ? page.hasMore() : hasNodesBehindSql(this.selection, plan)})::text`,
          );
        }
        case 'constant':
          return json.raw(member.json);
        case 'nodes':
          return json
            .raw('[')
            .nested(`coalesce(${page.joined(this.node(plan, member.members))}, '')`)
            .raw(']');
        case 'totalCount':
          return json.expression(this.totalCount(plan, rows));
        case 'aggregates':
          return json.nested(this.aggregates(plan, rows));
        case 'phraseStep':
          return json.expression(this.phraseStep(plan));
        case 'hasMore':
          return json.expression(`(${page.hasMore()})::text`);
        default: {
          const cursor = this.cursor(plan, page.keysAt(member.kind === 'firstCursor' ? 'first' : 'last'));
          return json.expression(`case when ${page.isEmpty} then 'null' else ${cursor} end`);
        }
      }
    };
    json.object(plan.connection, add);
    // The empty grouping makes this one row, even where the caller selected nothing that aggregates.
    return `(${rows ? `with ${rows.definition()} ` : ''}select ${json.toSql()} from (${page.rows}) ${aliasOf(plan)} group by ())`;
  }

  private aggregates(plan: NavigationPlan, rows?: AggregatedRows): string {
    if (!rows) return `text '{}'`;
    this.hasAggregates = true;
    const { parameters } = this.selection;
    const json = new JsonText(parameters);
    json.object(plan.aggregates, (aggregate) =>
      json.nested(aggregateSql(aggregate, rows, parameters, (group) => this.metered(group))),
    );
    return json.toSql();
  }

  private totalCount(plan: NavigationPlan, rows?: AggregatedRows): string {
    const { selection } = this;
    // A lone aggregate over a table is faster with a scan of its own, which parallel workers can share.
    if (rows && (plan.search || plan.aggregates.length > 1)) return `(select count(*) from ${rows.name})`;
    const page = selection.hits.get(plan)?.enginePage;
    if (!page) return `(select count(*) ${selection.rowsOf(plan)})`;
    const indexed = selection.parameters.add(page.total, 'bigint');
    if (page.changedIds.length === 0) return indexed;
    const changed = selection.rowsOf(plan, [selection.isAmong(plan, page.changedIds)]);
    return `${indexed} + (select count(*) ${changed})`;
  }

  private phraseStep(plan: NavigationPlan): string {
    if (!plan.ordering.hasLevel) return `'null'`;
    // The last step has a level for each number of errors.
    const [exact, partial, close] = PHRASE_STEPS.map((step) => `'"${step}"'`);
    const level = `coalesce(${this.selection.levelOf(plan)}, -1)`;
    return `case ${level} when -1 then 'null' when ${LEVEL.exact} then ${exact} when ${LEVEL.partial} then ${partial} else ${close} end`;
  }

  private cursor(plan: NavigationPlan, keyValues: string[]): string {
    const { signature, sealsCursors, hasLevel } = plan.ordering;
    if (hasLevel) keyValues = [this.selection.levelOf(plan), ...keyValues];
    // An answer may hold thousands of cursors for parts. Each is one number, so the slower JSON functions are
    // skipped.
    const content = isInCreationOrder(plan)
      ? `('["${signature}", ' || (${keyValues[0]})::text || ']')`
      : `json_build_array(text '${signature}', ${keyValues.join(', ')})::text`;
    return sealsCursors
      ? this.marker(content, (json) => [`"${this.cursors.seal(json)}"`])
      : `('"${PLAIN}' || encode(textsend(${content}), 'hex') || '"')`;
  }

  private node(plan: NavigationPlan, members: MemberPlan[]): string {
    const { parameters } = this.selection;
    const alias = aliasOf(plan);
    const json = new JsonText(parameters);
    const add = (member: MemberPlan) => {
      if (member.kind === 'navigation') json.nested(this.navigation(member));
      else if (member.kind === 'object' && member.readable === ALWAYS) json.object(member.members, add);
      else if (member.kind === 'cursor')
        json.expression(
          this.cursor(
            plan,
            plan.ordering.keys.map((_, at) => `${alias}.${keyColumn(at)}`),
          ),
        );
      else if (member.kind === 'phraseMatches') json.expression(this.phraseMatches(plan, member));
      else addValue(json, member, alias, parameters);
    };
    json.object(members, add);
    return this.metered(json.toSql());
  }

  private metered(json: string): string {
    if (this.meteredBytes === undefined) return json;
    // The new total is the total before this node plus its length, so nested nodes are not counted twice.
    return `ordna_metered(ordna_meter(), ${json}, ${this.meteredBytes})`;
  }

  private phraseMatches(plan: NavigationPlan, member: PhraseMatchesMember): string {
    if (!plan.search) return `'[]'`;
    const phrase = this.selection.hits.get(plan)?.phrase ?? plan.search.phrase;
    const values = searchValuesSql(plan.search, aliasOf(plan), this.selection.parameters);
    return this.marker(values, phraseMatchesFiller({ ...plan.search, phrase }, member));
  }

  private marker(content: string, filler: Filler): string {
    return `concat('${MARKER_START}${this.fillers.push(filler) - 1}:', ${content}, '${MARKER_END}')`;
  }
}
