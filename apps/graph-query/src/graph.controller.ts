import { Reply } from '#bus';
import {
  ApiError,
  EXPORT_HEADER,
  graphRoutes,
  navigationsSchema,
  readJson,
  validate,
  type Author,
  type Navigation,
} from '#contracts';
import { Call, Handles } from '#service';
import { Settings } from '#settings';
import { Controller } from '@nestjs/common';
import { LiveQueries } from './changes/live-queries.js';
import { csvReply } from './csv/csv-reply.js';
import { ExportAudit } from './export-audit.js';
import { MetaService } from './meta/meta.service.js';
import type { Answer, QueryCall } from './query-runner.js';
import { readNavigations } from './request/read-navigations.js';
import { readResourceQuery } from './request/read-resource-query.js';

type FormattedCall = QueryCall & Author & { query: { format?: 'json' | 'csv' | undefined } };

/** Access is decided in the planner, for each node and field that a query touches. */
@Controller()
export class GraphController {
  constructor(
    private readonly runner: LiveQueries,
    private readonly metaService: MetaService,
    private readonly settings: Settings,
    private readonly exports: ExportAudit,
  ) {}

  @Handles(graphRoutes.query)
  query(call: Call<typeof graphRoutes.query>) {
    return this.answer(call, call.body);
  }

  @Handles(graphRoutes.queryByUrl)
  queryByUrl(call: Call<typeof graphRoutes.queryByUrl>) {
    const { query } = call.query;
    if (query === undefined) return this.metaService.describe(call);
    return this.answer(call, validate(navigationsSchema, readJson(query, this.settings.limits)));
  }

  @Handles(graphRoutes.meta)
  meta(call: Call<typeof graphRoutes.meta>) {
    return this.metaService.describe(call);
  }

  @Handles(graphRoutes.queryResource)
  async queryResource(call: Call<typeof graphRoutes.queryResource>) {
    const answer = await this.runner.run(call, (visibility) => [readResourceQuery(call.body, visibility)]);
    if (wantsCsv(call)) return this.exportCsv(call, answer);
    // Cuts the connection out of `{"set":…}` without parsing it.
    return new Reply(answer.json.subarray(answer.json.indexOf(':') + 1, -1), {
      status: 200,
      headers: answer.headers,
    });
  }

  private async answer(call: FormattedCall, navigations: Navigation[]): Promise<Reply> {
    if (!wantsCsv(call)) {
      const { json, headers, roots } = await this.runner.run(call, () => readNavigations(navigations));
      if (call.headers[EXPORT_HEADER] !== undefined) await this.exports.record(call, roots, 'json');
      return new Reply(json, { status: 200, headers });
    }
    if (navigations.length !== 1) {
      throw new ApiError(
        'INVALID_QUERY',
        `$: CSV holds one root navigation, and this query has ${navigations.length}.`,
      );
    }
    const counted = navigations.map((root) => ({ ...root, count: true }));
    return this.exportCsv(call, await this.runner.run(call, () => readNavigations(counted)));
  }

  private async exportCsv(call: Author, answer: Answer): Promise<Reply> {
    const reply = await csvReply(answer, this.settings.limits);
    await this.exports.record(call, answer.roots, 'csv');
    return reply;
  }
}

function wantsCsv({ query, headers }: FormattedCall): boolean {
  if (query.format) return query.format === 'csv';
  return /text\/csv|application\/json/i.exec(headers.accept ?? '')?.[0].toLowerCase() === 'text/csv';
}
