import { DEFAULT_LIMITS } from '#settings';
import { LoadGate } from './load-gate.js';

const MB = 1024 * 1024;
const UNREAD = 'ORDNA_LIMIT_UNREAD_ANSWER_BYTES';

let gate, refused;
beforeEach(() => {
  const limits = { requestsInFlight: 8, bytesInFlight: 8 * MB, unreadAnswerBytes: 10 * MB };
  [gate, refused] = [new LoadGate({ ...DEFAULT_LIMITS, ...limits }), []];
});

function answer(bytes, mayRefuse = true) {
  const admission = gate.enter('ann', 0);
  gate.holdAnswer(admission, bytes, mayRefuse);
  return admission;
}

const upload = (identityId, count, bytes) =>
  Array.from({ length: count }, (_, at) => {
    const admission = gate.enter(identityId, bytes);
    gate.beginUpload(admission, () => refused.push(`${identityId} ${at}`));
    return admission;
  });

it('holds large answers up to the limit, and small ones always', () => {
  const first = answer(20 * MB);
  expect(() => answer(2 * MB)).toThrow(UNREAD);
  answer(1000);

  gate.leave(first);
  answer(4 * MB);
  answer(4 * MB);
  expect(() => answer(4 * MB)).toThrow(UNREAD);
});

it("holds every write's answer, and admits no write while over the limit", () => {
  answer(8 * MB, false);
  gate.demandRoomForWrite();
  const second = answer(8 * MB, false);
  expect(() => gate.demandRoomForWrite()).toThrow(UNREAD);
  gate.leave(second);
  gate.holdAnswer(second, 8 * MB, false);
  gate.demandRoomForWrite();
});

describe.each([
  ['places', 1],
  ['bytes', 2 * MB],
])('when the %s are used up', (_room, bytes) => {
  const count = bytes === 1 ? 8 : 4;

  it("one identity's unfinished uploads give up to half of them to others, oldest first", () => {
    const [oldest] = upload('ann', count, bytes);
    expect(() => gate.enter('ann', bytes)).toThrow('Too many requests');
    expect(refused).toEqual([]);

    for (let at = 0; at < count / 2; at++) gate.enter('bo', bytes);
    expect(refused).toEqual(Array.from({ length: count / 2 }, (_, at) => `ann ${at}`));
    gate.leave(oldest);
    expect(() => gate.enter('bo', bytes)).toThrow('Too many requests');
  });

  it('requests that have arrived keep theirs', () => {
    for (const admission of upload('ann', count, bytes)) gate.endUpload(admission);
    expect(() => gate.enter('bo', bytes)).toThrow('Too many requests');
  });
});

it('a lone body may pass the limit, and is not displaced', () => {
  upload('ann', 1, 9 * MB);
  expect(() => gate.enter('bo', 1)).toThrow('Too many requests');
});
