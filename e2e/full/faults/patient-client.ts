import { waitFor } from '#testing';
import { setTimeout } from 'node:timers/promises';

export const PAUSE_MS = 150;
/** A request may meet two replicas that die, `iam` and its own service, and each is given up after 11 s. */
export const HANG_MS = 25_000;
const GIVE_UP_MS = 300_000;

/** Gives undefined if there is no answer in time. */
export function answerWithin(limitMs, request) {
  return Promise.race([request, setTimeout(limitMs, undefined, { ref: false })]);
}

/** Sends to either gateway, and throws on any outcome that no fault can excuse. */
export class PatientClient {
  refusals = {};

  constructor(ordna, hangMs = HANG_MS) {
    this.ordna = ordna;
    this.hangMs = hangMs;
  }

  /** Gives an answer with an `expected` status, or undefined for a 503 or a gateway that was killed. */
  async send(dice, path, body?, options = {}) {
    const { ordna, hangMs } = this;
    const { method = 'POST', headers, token = ordna.credentials.token, expected = [200] } = options;
    const replica = options.replica ?? dice.below(ordna.urls.length);
    const gateway = ordna.service('gateway', replica);
    const pid = gateway.pid;
    let answer;
    try {
      answer = await answerWithin(
        hangMs,
        ordna.client(token, ordna.urls[replica]).request(method, path, body, headers),
      );
    } catch (error) {
      if (error.cause?.code === 'ECONNREFUSED') return undefined;
      // The socket closes before this process learns of the exit.
      await waitFor(() => !pid || gateway.pid !== pid, hangMs).catch(() => {
        throw new Error(`A running gateway broke off ${path}: ${error.cause}`, { cause: error });
      });
      return undefined;
    }
    if (!answer) throw new Error(`${method} ${path} hung`);
    if (expected.includes(answer.status)) return answer;
    if (answer.status !== 503) throw new Error(`${method} ${path} got ${answer.status}: ${answer.text}`);
    const code = answer.body.error.code ?? answer.body.error;
    this.refusals[code] = (this.refusals[code] ?? 0) + 1;
    return undefined;
  }

  async insist(dice, path, body?, options?) {
    for (const deadline = Date.now() + GIVE_UP_MS; Date.now() < deadline; await setTimeout(PAUSE_MS)) {
      const answer = await this.send(dice, path, body, options);
      if (answer) return answer;
    }
    throw new Error(`${path} was never answered`);
  }
}
