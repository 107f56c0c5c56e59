import type { Sql } from '#database';
import { indexedNodeOf, type Field, type GraphNode } from '#graph-model';
import {
  dictionaryQuestionOf,
  withDictionaryAnswer,
  type ForgivingPhrase,
  type SearchedPhrase,
} from '#phrase';
import {
  attributeFieldsOf,
  attributeNameOf,
  fieldsIn,
  isLaterAttribute,
  withSortableValues,
} from '../attributes.js';
import { IndexMissing } from '../engine-errors.js';
import type { EngineQuery, SearchEngine } from '../engine.js';
import { findSource, isOfEarlierRelease, type Generation } from '../generation.js';
import type {
  AttributeFilter,
  Candidates,
  HitPage,
  PageRequest,
  SearchRequest,
  SearchScope,
} from '../search-request.js';
import { sortableText } from '../sortable-text.js';
import { indexLost, IndexWaiter } from './index-waiter.js';

/** Searches the live indexes. It answers in full or throws: `SEARCH_UNAVAILABLE`, `INDEX_BEHIND`. */
export class SearchReader {
  private readonly waiter: IndexWaiter;

  constructor(
    sql: Sql,
    private readonly engine: SearchEngine,
    indexWaitMs: number,
    /** Called again and again while a search waits for an index. */
    onWait?: () => void,
  ) {
    this.waiter = new IndexWaiter(sql, engine, indexWaitMs, onWait);
  }

  /** Whether the engine's hits for this phrase need no confirming, which `page` requires. */
  isExact(phrase: SearchedPhrase): boolean {
    return this.engine.isExact(phrase);
  }

  /** Every hit in no order, or else `limit` of them. */
  async candidates(request: SearchRequest, limit?: number): Promise<Candidates> {
    const hits = await this.search(request, [], [], (index, query) => this.engine.all(index, query, limit));
    return { hits, isExact: this.isExact(request.phrase) };
  }

  /** One page, and with `count` the total. */
  page(request: PageRequest): Promise<HitPage> {
    if (!this.isExact(request.phrase))
      throw new Error('The hits of this phrase cannot be paged before they are confirmed');
    const { sort, after, limit, backwards = false, count = false } = request;
    const page = {
      limit,
      count,
      nullsFirst: backwards,
      sort: sort.map(({ by, descending }) => ({
        column: by === 'rank' ? undefined : attributeNameOf(by),
        descending: descending !== backwards,
      })),
      after: after?.map((value, key) => {
        const { by } = sort[key]!;
        return value === null || by === 'rank' ? value : sortableText(by, value);
      }),
    };
    const sortFields = sort.flatMap(({ by }) => (by === 'rank' ? [] : by));
    return this.search<HitPage>(
      request,
      sortFields,
      { hits: [], total: count ? 0 : undefined },
      (index, query) => this.engine.page(index, query, page),
    );
  }

  /** The phrase as the index's dictionary completes it, which the steps after `exact` need. */
  withDictionary(scope: SearchScope, phrase: ForgivingPhrase): Promise<ForgivingPhrase> {
    const question = dictionaryQuestionOf(phrase);
    const isEmpty = question.spellings.length + question.parts.length === 0;
    return this.withGeneration(scope, async (generation) => {
      const answer =
        isEmpty || isEarlier(generation, scope.node)
          ? { near: [], absentParts: [] }
          : await this.engine.askDictionary(generation.name, question, scope.signal);
      return withDictionaryAnswer(phrase, answer);
    });
  }

  /** Makes waiting searches look again at once. */
  wake(): void {
    this.waiter.wake();
  }

  /** Runs `read` on the live generation, once that can serve the scope. */
  async withGeneration<Answer>(
    scope: SearchScope,
    read: (generation: Generation) => Promise<Answer>,
  ): Promise<Answer> {
    // An index also goes missing when a rebuild replaces it, so the search is tried again on the new one.
    for (let missing: string | undefined; ;) {
      const generation = await this.waiter.generationFor(scope, { mayBeRecent: missing === undefined });
      if (generation.name === missing) throw indexLost(generation.node);
      try {
        return await read(generation);
      } catch (error) {
        if (!(error instanceof IndexMissing)) throw error;
        missing = generation.name;
      }
    }
  }

  private search<Answer>(
    request: SearchRequest,
    sortFields: Field[],
    noHits: Answer,
    ask: (index: string, query: EngineQuery) => Promise<Answer>,
  ): Promise<Answer> {
    const fields = [...sortFields, ...(request.filter ? fieldsIn(request.filter) : [])];
    const needsCurrentFormat = request.needsCurrentFormat || fields.some(isLaterAttribute);
    return this.withGeneration({ ...request, needsCurrentFormat }, async (generation) => {
      const query = engineQueryOf(request, generation);
      return query.tags.length > 0 ? ask(generation.name, query) : noHits;
    });
  }
}

function engineQueryOf(
  { node, phrase, sources, filter, signal }: SearchRequest,
  generation: Generation,
): EngineQuery {
  const held = sources
    .flatMap((source) => {
      const stored = findSource(generation, source);
      return stored ? [{ ...stored, isOwn: source.edges.length === 0 }] : [];
    })
    .filter(({ kind }) => kind === 'keyword' || phrase.kind === 'forgiving' || !phrase.keywordsOnly);
  return {
    phrase: phrase.kind === 'forgiving' && isEarlier(generation, node) ? byTokensAlone(phrase) : phrase,
    signal,
    tags: held.map(({ tag }) => tag),
    ownTags: held.filter(({ isOwn }) => isOwn).map(({ tag }) => tag),
    keywordTags: held.filter(({ kind }) => kind === 'keyword').map(({ tag }) => tag),
    filter: withSortableValues({
      kind: 'and',
      operands: [...typeFilters(node), ...(filter ? [filter] : [])],
    }),
  };
}

const isEarlier = (generation: Generation, node: GraphNode) =>
  isOfEarlierRelease(generation, indexedNodeOf(node)!);

/** As much of the phrase as an index without spellings and runs can answer. */
function byTokensAlone(phrase: ForgivingPhrase): ForgivingPhrase {
  const none = new Set<string>();
  const terms = phrase.terms.map(({ readings }) => ({
    mistypable: [],
    readings: readings.map(({ penalty, sequences, words, patterns }) => {
      const tokens = [...[...words].map((word) => [word]), ...patterns].map((pattern) => [pattern]);
      return { penalty, sequences: [...sequences, ...tokens], words: none, patterns: [], runs: none };
    }),
  }));
  return { ...phrase, terms };
}

function typeFilters(node: GraphNode): AttributeFilter[] {
  return node.discriminators.map(([column, value]) => ({
    kind: 'in',
    field: attributeFieldsOf(node).find((field) => field.column === column)!,
    values: [value],
  }));
}
