import type { Field } from '#graph-model';
import type { DictionaryAnswer, DictionaryQuestion, SearchedPhrase, Term } from '#phrase';
import { elasticsearchAccess, type Settings } from '#settings';
import { Client, type estypes } from '@elastic/elasticsearch';
import { LRUCache } from 'lru-cache';
import type { EnginePage, EngineQuery, IdRange, SearchDocument, SearchEngine } from '../engine.js';
import type { Hit, HitPage } from '../search-request.js';
import { AGE_KEYS } from './age-keys.js';
import { bulkBodiesOf } from './bulk-bodies.js';
import { askDictionary } from './dictionary.js';
import { checkBulkItems, checkShards, errorTypeOf, translateFailure } from './failures.js';
import { forgivingQuery } from './forgiving-query.js';
import { DIGEST, indexSettings, mappingFor, REVERSED } from './layout.js';
import { OpenSearches } from './open-searches.js';
import { pageOrderOf } from './page-order.js';
import { isExactTerm, isSuffix, termsQuery, type RankedQuery } from './phrase-query.js';

/** The most hits that one request may ask for. */
const RESULT_WINDOW = 10_000;
const WRITE_SUFFIX = '-write';
const PROBE_MS = 5000;
/** The slowest indexing that a write waits for, on top of the usual time limit. */
const BYTES_PER_MS = 200;

export class ElasticsearchEngine implements SearchEngine {
  readonly name = 'elasticsearch';
  private readonly client: Client;
  private readonly prefix: string;
  private readonly timeoutMs: number;
  private readonly indexSettings: estypes.IndicesIndexSettings;
  private readonly searches: OpenSearches;
  private readonly mappedFields = new LRUCache<string, Set<string>>({ max: 1000 });

  constructor(settings: Settings) {
    const { nodes, headers } = elasticsearchAccess(settings);
    this.timeoutMs = settings.limits.queryMs;
    this.indexSettings = indexSettings(settings);
    this.client = new Client({ nodes, headers, requestTimeout: this.timeoutMs, maxRetries: nodes.length });
    this.searches = new OpenSearches(() => this.existingIndexes(), nodes.length);
    this.prefix = `${settings.namespace}-`;
  }

  async create(index: string, attributes: readonly Field[]): Promise<void> {
    try {
      await this.client.indices.create({
        index: this.prefix + index,
        aliases: { [this.prefix + index + WRITE_SUFFIX]: {} },
        settings: this.indexSettings,
        mappings: mappingFor(attributes),
      });
    } catch (error) {
      if (errorTypeOf(error) !== 'resource_already_exists_exception') throw translateFailure(error, index);
    }
  }

  async drop(index: string): Promise<void> {
    await this.send(
      index,
      this.client.indices.delete({ index: this.prefix + index, ignore_unavailable: true }),
    );
  }

  async existingIndexes(): Promise<Set<string>> {
    const request = { index: `${this.prefix}*`, expand_wildcards: 'open' as const };
    const indexes = await this.send('*', this.client.indices.getAlias(request, { requestTimeout: PROBE_MS }));
    const writable = Object.entries(indexes).filter(([name, { aliases }]) => name + WRITE_SUFFIX in aliases);
    return new Set(writable.map(([name]) => name.slice(this.prefix.length)));
  }

  async write(
    index: string,
    documents: readonly SearchDocument[],
    { version, refresh }: { version: number; refresh: boolean },
  ): Promise<void> {
    // Writes go through an alias. A write to a deleted index's own name would recreate it with a guessed mapping.
    const path = `/${encodeURIComponent(this.prefix + index + WRITE_SUFFIX)}/_bulk`;
    const filter_path = 'items.index._id,items.index.status,items.index.error.type';
    const querystring = { require_alias: true, refresh, timeout: '5s', filter_path };
    const answers: estypes.BulkResponse[] = [];
    for (const bulkBody of bulkBodiesOf(documents, version, await this.fieldsOf(index))) {
      const request = this.client.transport.request<estypes.BulkResponse>(
        { method: 'POST', path, querystring, bulkBody },
        { requestTimeout: this.timeoutMs + Math.round(bulkBody.length / BYTES_PER_MS) },
      );
      answers.push(await this.send(index, request));
    }
    const metNewerVersion = checkBulkItems(
      answers.flatMap(({ items }) => items),
      index,
    );
    // A newer write replaced this one, and must be searchable before this call returns.
    if (metNewerVersion && refresh) await this.refresh(index);
  }

  async refresh(index: string): Promise<void> {
    const { _shards } = await this.send(index, this.client.indices.refresh({ index: this.prefix + index }));
    if (_shards) checkShards(_shards);
  }

  async digests(index: string, { after, through }: IdRange, limit: number): Promise<Map<string, string>> {
    const query = { range: { id: { gt: after ?? '', lte: through ?? undefined } } };
    const { rows } = await this.search(index, { query, sort: ['id', DIGEST], size: limit });
    return new Map(rows as [string, string][]);
  }

  isExact(phrase: SearchedPhrase): boolean {
    return sequencesOf(phrase).every(isExactTerm);
  }

  async all(index: string, query: EngineQuery, limit = Infinity): Promise<Hit[]> {
    const { query: ranked, topScore, minScore } = await this.queryOf(index, query);
    const size = Math.min(limit, RESULT_WINDOW);
    const request = { query: ranked, min_score: minScore, sort: ['id', '_score'], size };
    const hits: Hit[] = [];
    for (;;) {
      // The lowest score, so that a hit whose rank changes between two requests does not come twice.
      const search_after = hits.length > 0 ? [hits.at(-1)!.id, 0] : undefined;
      const { rows } = await this.search(index, { ...request, search_after }, query.signal);
      for (const [id, score] of rows as [string, number][]) hits.push({ id, rank: topScore - score });
      if (rows.length < size || hits.length >= limit) return hits;
    }
  }

  async page(index: string, query: EngineQuery, page: EnginePage): Promise<HitPage> {
    const { query: ranked, topScore, minScore } = await this.queryOf(index, query);
    const hasAgeKeys = (await this.fieldsOf(index, query.signal)).has(AGE_KEYS[0]);
    const { hitOf, ...order } = pageOrderOf(page, topScore, hasAgeKeys);
    const request = {
      query: ranked,
      min_score: minScore,
      ...order,
      size: page.limit,
      track_total_hits: page.count,
    };
    const { rows, total } = await this.search(index, request, query.signal);
    return { hits: rows.map(hitOf), total: page.count ? total : undefined };
  }

  askDictionary(
    index: string,
    question: DictionaryQuestion,
    signal?: AbortSignal,
  ): Promise<DictionaryAnswer> {
    return askDictionary(question, (request) => this.searchWhole(index, request, signal));
  }

  close(): Promise<void> {
    return this.client.close();
  }

  private async queryOf(index: string, { phrase, ...query }: EngineQuery): Promise<RankedQuery> {
    const hasReversed =
      sequencesOf(phrase).some(isSuffix) && (await this.fieldsOf(index, query.signal)).has(REVERSED);
    const reversedTags = hasReversed ? query.keywordTags : [];
    return phrase.kind === 'terms'
      ? termsQuery({ ...query, phrase }, reversedTags)
      : forgivingQuery({ ...query, phrase }, reversedTags);
  }

  private async fieldsOf(index: string, signal?: AbortSignal): Promise<Set<string>> {
    let fields = this.mappedFields.get(index);
    if (!fields) {
      const name = this.prefix + index;
      const answer = await this.read(
        index,
        (options) => this.client.indices.getMapping({ index: name }, options),
        signal,
      );
      fields = new Set(Object.keys(answer[name]!.mappings.properties ?? {}));
      this.mappedFields.set(index, fields);
    }
    return fields;
  }

  /** Throws unless every shard has answered. */
  private async searchWhole(index: string, request: estypes.SearchRequest, signal?: AbortSignal) {
    const complete = {
      index: this.prefix + index,
      track_total_hits: false,
      allow_partial_search_results: false,
      ...request,
    };
    const answer = await this.read(index, (options) => this.client.search(complete, options), signal);
    checkShards(answer._shards, answer.timed_out);
    return answer;
  }

  /** Reads sort values only, which is many times faster than reading hits' ids. */
  private async search(index: string, request: estypes.SearchRequest, signal?: AbortSignal) {
    const filter_path = 'timed_out,_shards.failed,hits.total.value,hits.hits.sort';
    const answer = await this.searchWhole(
      index,
      { stored_fields: '_none_', filter_path, ...request },
      signal,
    );
    const found = answer.hits as Partial<typeof answer.hits> | undefined;
    return {
      rows: found?.hits?.map((hit) => hit.sort as unknown[]) ?? [],
      total: (found?.total as estypes.SearchTotalHits | undefined)?.value ?? 0,
    };
  }

  private read<Answer>(
    index: string,
    request: (options: { signal: AbortSignal }) => Promise<Answer>,
    given?: AbortSignal,
  ): Promise<Answer> {
    return this.searches.during((signal) => this.send(index, request({ signal }), signal), given);
  }

  private send<Answer>(index: string, request: Promise<Answer>, signal?: AbortSignal): Promise<Answer> {
    return request.catch((error: unknown) => {
      signal?.throwIfAborted();
      throw translateFailure(error, index);
    });
  }
}

function sequencesOf(phrase: SearchedPhrase): readonly Term[] {
  if (phrase.kind === 'terms') return phrase.terms;
  return phrase.terms.flatMap(({ readings }) => readings.flatMap(({ sequences }) => sequences));
}
