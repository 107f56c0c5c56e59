import { ChangeStream } from '#changes';
import { JobQueues } from '#queue';
import { SearchEngineModule, SearchReaderModule } from '#search-engine';
import { Module } from '@nestjs/common';
import { IndexesController } from './api/indexes.controller.js';
import { Verifier } from './api/verifier.js';
import { ChangeConsumer } from './changes/change-consumer.js';
import { ChangeQueue } from './changes/change-queue.js';
import { ChangeWorker } from './changes/change-worker.js';
import { BatchWorker } from './jobs/batch-worker.js';
import { JobSteps } from './jobs/job-steps.js';
import { Jobs } from './jobs/jobs.js';
import { BatchDispatcher } from './supervision/batch-dispatcher.js';
import { IndexJanitor } from './supervision/index-janitor.js';
import { IndexReporter } from './supervision/index-reporter.js';
import { StallWatch } from './supervision/stall-watch.js';
import { Supervisor } from './supervision/supervisor.js';
import { Claims } from './writing/claims.js';
import { DocumentWriter } from './writing/document-writer.js';
import { Generations } from './writing/generations.js';

const writing = [JobQueues, Claims, Generations, DocumentWriter];
const changes = [ChangeStream, ChangeConsumer, ChangeQueue, ChangeWorker];
const jobs = [Jobs, JobSteps, BatchWorker];
const supervision = [Supervisor, BatchDispatcher, IndexJanitor, IndexReporter, StallWatch];

@Module({
  imports: [SearchEngineModule, SearchReaderModule],
  controllers: [IndexesController],
  providers: [...writing, ...changes, ...jobs, ...supervision, Verifier],
})
export class SearchIndexesModule {}
