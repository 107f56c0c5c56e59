import { searchAdvancedTopic, searchAwaitedTopic } from '#contracts';
import { Database } from '#database';
import { ServiceContext } from '#service';
import { Module } from '@nestjs/common';
import { SearchEngine } from '../engine.js';
import { SearchEngineModule } from '../search-engine.module.js';
import { SearchReader } from './search-reader.js';

@Module({
  imports: [SearchEngineModule],
  providers: [
    {
      provide: SearchReader,
      inject: [ServiceContext, Database, SearchEngine],
      useFactory({ bus, settings }: ServiceContext, database: Database, engine: SearchEngine) {
        const reader = new SearchReader(database, engine, settings.limits.indexWaitMs, () =>
          bus.publish(searchAwaitedTopic, {}),
        );
        bus.subscribe(searchAdvancedTopic, () => reader.wake());
        return reader;
      },
    },
  ],
  exports: [SearchReader],
})
export class SearchReaderModule {}
