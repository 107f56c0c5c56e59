import { Semaphore } from '#waiting';
import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';

const SLOTS = 3;
const SLOTS_PER_CALLER = 2;
const REST_PER_WORK = 3;
const LONGEST_REST_MS = 250;

/**
 * Limits the runs that changes set off, so that a flood of writes leaves time for ordinary requests. Changes that come
 * while a run waits its turn are all covered by that run.
 */
@Injectable()
export class Pace {
  private readonly slots = new Semaphore(SLOTS, { share: SLOTS_PER_CALLER });

  /** The result comes at once, but the slot stays taken for a rest that grows with the time of the work. */
  run<Result>(work: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
    return new Promise((resolve, reject) => {
      const workAndRest = async () => {
        const start = performance.now();
        await work().then(resolve, reject);
        await sleep(Math.min((performance.now() - start) * REST_PER_WORK, LONGEST_REST_MS));
      };
      this.slots.run(workAndRest, signal).catch(reject);
    });
  }
}
