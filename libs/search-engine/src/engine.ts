import type { Field } from '#graph-model';
import type { SearchedPhrase, DictionaryAnswer, DictionaryQuestion } from '#phrase';
import type { AttributeFilter, Hit, HitPage } from './search-request.js';

export type EngineName = 'elasticsearch' | 'postgres';

export interface IndexedValue {
  /** Separated by spaces, since a list would take many times the memory. */
  tokens: string;
  /** Set for a keyword: all its tokens concatenated. */
  joined?: string;
  /** The value's other spellings and its longer runs, for forgiving search. Each is separated by spaces, or empty. */
  spellings: string;
  runs: string;
  /** The number of the value's field: its index in `Generation.sources`. */
  tag: number;
  /** Equal for values that are indexed alike. */
  key: string;
  /** This same object will come in later documents, so what is made from it is worth keeping. */
  recurs?: boolean;
}

/** By `attributeNameOf`, as `sortableText` writes them. A null has no entry. */
export type Attributes = Readonly<Record<string, string | string[]>>;

export interface SearchDocument {
  id: string;
  /** A hash of the content. Null in a tombstone, the empty document that keeps a deleted node's version. */
  digest: string | null;
  values: readonly IndexedValue[];
  attributes: Attributes;
}

export interface IdRange {
  /** Null leaves that end open. */
  after: string | null;
  through: string | null;
}

export interface EngineQuery<Searched = SearchedPhrase> {
  /** An engine ignores the `mistypable` spellings of a forgiving phrase. `withDictionaryAnswer` turns them into words. */
  phrase: Searched;
  /** The fields to search; never empty. `ownTags` and `keywordTags` are subsets of it. */
  tags: readonly number[];
  ownTags: readonly number[];
  keywordTags: readonly number[];
  /** Its values are written by `sortableText`. */
  filter: AttributeFilter;
  /** Stops the search in the engine, which then throws the signal's reason. */
  signal?: AbortSignal;
}

export interface EngineSortKey {
  /** Absent when sorting by rank. */
  column?: string;
  descending: boolean;
}

export interface EnginePage {
  sort: readonly EngineSortKey[];
  nullsFirst: boolean;
  after?: readonly (string | null)[];
  limit: number;
  count: boolean;
}

/**
 * What Elasticsearch and PostgreSQL both do for Ordna. A method throws `SEARCH_UNAVAILABLE` when the
 * engine cannot answer in full, and `IndexMissing` for an index that is gone.
 */
export abstract class SearchEngine {
  abstract readonly name: EngineName;

  /** Does nothing if the index exists. */
  abstract create(index: string, attributes: readonly Field[]): Promise<void>;
  /** Does nothing if the index is gone. */
  abstract drop(index: string): Promise<void>;
  abstract existingIndexes(): Promise<Set<string>>;

  /**
   * Leaves a document alone if it has a higher version. Throws `DocumentsRejected` for those that fail by
   * themselves. With `refresh`, searches show the documents once it returns.
   */
  abstract write(
    index: string,
    documents: readonly SearchDocument[],
    options: { version: number; refresh: boolean },
  ): Promise<void>;
  abstract refresh(index: string): Promise<void>;
  /** The first documents of the range, in id order and without tombstones. */
  abstract digests(index: string, range: IdRange, limit: number): Promise<Map<string, string>>;

  /** Whether searches for this phrase give its matches and no more. */
  abstract isExact(phrase: SearchedPhrase): boolean;
  /** With `limit`, it may stop once it has that many. */
  abstract all(index: string, query: EngineQuery, limit?: number): Promise<Hit[]>;
  abstract page(index: string, query: EngineQuery, page: EnginePage): Promise<HitPage>;
  /** The answer comes from all documents and fields, whoever may read them, so it must never be shown. */
  abstract askDictionary(
    index: string,
    question: DictionaryQuestion,
    signal?: AbortSignal,
  ): Promise<DictionaryAnswer>;

  abstract close(): Promise<void>;
}
