import { ChangeStream } from '#changes';
import { isOutage } from '#contracts';
import { Database, DatabaseModule } from '#database';
import { ModelSource } from '#graph-model';
import { SearchReaderModule } from '#search-engine';
import { retry } from '#waiting';
import { Module } from '@nestjs/common';
import { ChangeLog } from './changes/change-log.js';
import { ChangeWatch } from './changes/change-watch.js';
import { LiveQueries } from './changes/live-queries.js';
import { Pace } from './changes/pace.js';
import { Relay } from './changes/relay.js';
import { ExportAudit } from './export-audit.js';
import { ChangeScanner } from './feed/change-scanner.js';
import { FeedController } from './feed/feed.controller.js';
import { Feed } from './feed/feed.js';
import { GraphController } from './graph.controller.js';
import { GraphqlController } from './graphql/graphql.controller.js';
import { MetaService } from './meta/meta.service.js';
import { CursorCodec } from './plan/cursor-codec.js';
import { QueryRunner } from './query-runner.js';
import { HitFinder } from './search/hit-finder.js';
import { Readers } from './servers/readers.js';

@Module({
  imports: [DatabaseModule, SearchReaderModule],
  controllers: [GraphController, GraphqlController, FeedController],
  providers: [
    QueryRunner,
    Readers,
    HitFinder,
    MetaService,
    ChangeStream,
    ChangeLog,
    Relay,
    ChangeWatch,
    Pace,
    LiveQueries,
    ChangeScanner,
    Feed,
    ExportAudit,
    {
      provide: ModelSource,
      inject: [Database],
      useFactory: (database: Database) => new ModelSource(database),
    },
    {
      provide: CursorCodec,
      inject: [Database],
      useFactory: async (database: Database) =>
        new CursorCodec(await retry({ when: isOutage }, () => database.secret('graph-cursors'))),
    },
  ],
})
export class GraphQueryModule {}
