import type { AggregatePlan } from '../plan/aggregate-plan.js';
import { JsonSlice } from './json-slice.js';

/** The groups of a navigation's aggregates as one table. Of several aggregates, the first column names each row's. */
export class GroupTable {
  readonly headers: string[];
  /** Each column's path in a group. */
  private readonly paths: string[][];

  constructor(private readonly aggregates: AggregatePlan[]) {
    const all = [
      ...aggregates.flatMap(({ keys }) => keys.map(({ key }) => ['key', key])),
      ['count'],
      ...aggregates.flatMap(({ measures }) => measures.map(({ measure, key }) => [measure, key])),
    ];
    this.paths = [...new Map(all.map((path) => [path.join('.'), path])).values()];
    const names = this.paths.map((path) => path.slice(path[0] === 'key' ? 1 : 0).join('.'));
    this.headers = aggregates.length > 1 ? ['aggregate', ...names] : names;
  }

  hasMore(connection: JsonSlice): boolean {
    return this.aggregates.some(({ key }) => connection.at(['aggregates', key, 'hasMore']).text === 'true');
  }

  *rows(connection: JsonSlice): Generator<JsonSlice[]> {
    for (const { key } of this.aggregates) {
      const name = this.aggregates.length > 1 ? [new JsonSlice(Buffer.from(JSON.stringify(key)))] : [];
      for (const group of connection.at(['aggregates', key, 'groups']).elements())
        yield [...name, ...this.paths.map((path) => group.at(path))];
    }
  }
}
