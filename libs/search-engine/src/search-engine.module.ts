import { Settings } from '#settings';
import { Module, type OnApplicationShutdown } from '@nestjs/common';
import { SearchEngine } from './engine.js';
import { PostgresEngine } from './postgres/postgres-engine.js';

/** Connects on first use, so a service starts while its engine is down. */
export async function openEngine(settings: Settings): Promise<SearchEngine> {
  if (!settings.elasticsearchUrl)
    return new PostgresEngine(settings.databaseUrl, settings.limits.queryMs, settings.databasePoolSize);
  // The client takes a while to load, and much memory.
  const { ElasticsearchEngine } = await import('./elasticsearch/elasticsearch-engine.js');
  return new ElasticsearchEngine(settings);
}

@Module({
  providers: [{ provide: SearchEngine, inject: [Settings], useFactory: openEngine }],
  exports: [SearchEngine],
})
export class SearchEngineModule implements OnApplicationShutdown {
  constructor(private readonly engine: SearchEngine) {}

  onApplicationShutdown(): Promise<void> {
    return this.engine.close();
  }
}
