import { ServiceContext } from '#service';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { JobQueue, type QueueDefinition } from './job-queue.js';
import { RedisClusterError, tryRedis } from './redis.js';

/** Opens a service's queues, and closes them before its database closes. */
@Injectable()
export class JobQueues implements OnModuleInit, OnModuleDestroy {
  private readonly opened: { close(): Promise<void> }[] = [];

  constructor(private readonly context: ServiceContext) {}

  /** A service may start while Redis is down, but not with Redis in cluster mode, where queues can never work. */
  async onModuleInit(): Promise<void> {
    const { redisUrl, namespace } = this.context.settings;
    if (!redisUrl) return;
    await tryRedis(redisUrl, namespace).catch((error: unknown) => {
      if (error instanceof RedisClusterError) throw new Error(`Redis cannot be used: ${error.message}`);
    });
  }

  open<Data>(definition: QueueDefinition<Data>): JobQueue<Data> {
    const queue = new JobQueue(definition, this.context.settings, this.context.log);
    this.opened.push(queue);
    return queue;
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.opened.map((queue) => queue.close()));
  }
}
