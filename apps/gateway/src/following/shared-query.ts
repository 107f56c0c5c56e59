import { Reply, type Bus, type RequestHead } from '#bus';
import { ApiError, DIGEST_HEADER, ERRORS, LIVE_HEADER, MIN_POSITION_HEADER, type Route } from '#contracts';
import { RETRY_PAUSE_MS } from '#waiting';
import { setTimeout as sleep } from 'node:timers/promises';
import type { LoadGate } from '../forwarding/load-gate.js';
import type { Answer, Subscriber } from './subscriber.js';

/** A graph query as it goes over the bus. */
export interface LiveRequest {
  route: Route;
  head: RequestHead & Required<Pick<RequestHead, 'caller'>>;
  body: Buffer;
}

/** Past this, subscribers are told of an outage, so that nobody takes an old answer for a current one. */
const PATIENCE_MS = 10_000;

export function refusalOf(error: ApiError): Answer {
  const { head, body } = Reply.error(error);
  return { head, body: Buffer.from(body) };
}

/**
 * Runs one query for all who subscribe to it with the same rights. It keeps a request open, which `graph-query`
 * answers when the answer has changed. Newcomers get a fresh run, since they may know of a later write.
 */
export class SharedQuery {
  /** Each with the digest of the last answer that it was given. */
  private readonly members = new Map<Subscriber, unknown>();
  private readonly newcomers = new Map<Subscriber, LiveRequest>();
  private interrupt?: () => void;
  private isRunning = false;

  constructor(
    private readonly bus: Bus,
    private readonly gate: LoadGate,
    private readonly onUnused: () => void,
  ) {}

  add(subscriber: Subscriber, request: LiveRequest): void {
    this.newcomers.set(subscriber, request);
    this.interrupt?.();
    if (!this.isRunning) void this.run(request);
  }

  remove(subscriber: Subscriber): void {
    this.members.delete(subscriber);
    this.newcomers.delete(subscriber);
    if (this.members.size === 0) this.interrupt?.();
  }

  private async run(request: LiveRequest): Promise<void> {
    this.isRunning = true;
    let [seen, failingSince] = ['', Infinity];
    while (this.members.size + this.newcomers.size > 0) {
      const joining = new Map(this.newcomers);
      const answer = await this.ask(request, joining.size > 0 ? [...joining.values()] : seen);
      const { status, headers } = answer.head;
      // A wait was interrupted, or has ended without a change.
      if (status === ERRORS.CANCELLED.status) continue;
      const refusal = status < 400 ? this.distribute(answer, joining, request) : answer;
      if (!refusal) [seen, failingSince] = [String(headers?.[LIVE_HEADER]), Infinity];
      else if (joining.size > 0) for (const each of joining.keys()) this.expel(each, refusal);
      else {
        // The next request is answered at once, and so tells when an outage is over.
        [seen, failingSince] = ['', Math.min(failingSince, performance.now())];
        const mayPass = refusal.head.status === 503 && performance.now() - failingSince < PATIENCE_MS;
        if (mayPass) await sleep(RETRY_PAUSE_MS);
        else for (const each of [...this.members.keys()]) this.expel(each, refusal);
      }
    }
    this.onUnused();
  }

  /** Asks for an answer at once for newcomers' requests, or else for one that differs from what has been `seen`. */
  private async ask({ route, head, body }: LiveRequest, after: LiveRequest[] | string): Promise<Answer> {
    const isWait = typeof after === 'string';
    const headers = { [LIVE_HEADER]: isWait ? after : '', ...(!isWait && latestPositionIn(after)) };
    const pending = this.bus.send(route, { ...head, headers }, body);
    if (isWait) this.interrupt = () => pending.cancel();
    const answer = await pending.reply.catch(refusalOf);
    this.interrupt = undefined;
    return answer;
  }

  /** Returns the refusal if too much waits to be read already. */
  private distribute(
    answer: Answer,
    joining: Map<Subscriber, unknown>,
    { head }: LiveRequest,
  ): Answer | undefined {
    let release: () => void;
    try {
      release = this.gate.holdPushed(head.caller.identityId, answer.body.length);
    } catch (error) {
      return refusalOf(error as ApiError);
    }
    for (const each of joining.keys()) if (this.newcomers.delete(each)) this.members.set(each, undefined);
    const digest = answer.head.headers?.[DIGEST_HEADER];
    const behind = [...this.members].flatMap(([each, given]) => (given === digest ? [] : each));
    for (const each of behind) this.members.set(each, digest);
    void Promise.all(behind.map((each) => each.offer(answer))).then(release);
    return undefined;
  }

  private expel(subscriber: Subscriber, refusal: Answer): void {
    if (this.members.delete(subscriber) || this.newcomers.delete(subscriber)) subscriber.outlet.fail(refusal);
  }
}

function latestPositionIn(requests: LiveRequest[]): Record<string, string> {
  const positions = requests.flatMap(({ head }) => head.headers?.[MIN_POSITION_HEADER] ?? []);
  // Positions are digits, so the longer one is the later.
  const latest = positions.sort((a, b) => a.length - b.length || (a < b ? -1 : 1)).at(-1);
  return latest === undefined ? {} : { [MIN_POSITION_HEADER]: latest };
}
