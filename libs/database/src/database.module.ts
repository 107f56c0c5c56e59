import { ServiceContext } from '#service';
import { Global, Module, type OnApplicationShutdown } from '@nestjs/common';
import { Database } from './database.js';

async function openForService({ name, settings, log, health }: ServiceContext): Promise<Database> {
  const database = await Database.open(
    {
      url: settings.databaseUrl,
      applicationName: `ordna-${name}`,
      poolSize: settings.databasePoolSize,
      parameters: { lock_timeout: settings.limits.lockWaitMs },
    },
    log,
  );
  // A full pool counts as healthy. A real outage drops its connections, and the query then runs and fails.
  health.add('postgresql', async () => database.isBusy || (await database.query('select')));
  return database;
}

@Global()
@Module({
  providers: [{ provide: Database, inject: [ServiceContext], useFactory: openForService }],
  exports: [Database],
})
export class DatabaseModule implements OnApplicationShutdown {
  constructor(private readonly database: Database) {}

  onApplicationShutdown(): Promise<void> {
    return this.database.close();
  }
}
