import * as fc from 'fast-check';
import { Writable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { SignalStream } from './signal-stream.js';

/** Takes one event each time that it is told to. */
function slowReader() {
  const events = [];
  let release;
  const output = new Writable({
    highWaterMark: 1,
    write(chunk, _encoding, done) {
      const [, name, data] = /^event: (\w+)\ndata: (.*)\n\n$/.exec(String(chunk)) ?? [];
      if (name) events.push({ name, ...JSON.parse(data) });
      release = done;
    },
  });
  const read = async () => {
    const done = release;
    release = undefined;
    done?.();
    await setImmediate();
    return Boolean(done);
  };
  return { events, output, read };
}

const offer = (stream, key, code) =>
  stream.offer({ key, at: 0, signal: code === null ? null : { key, code } });

test('a reader that lags gets only the latest value of each key', async () => {
  const { events, output, read } = slowReader();
  const stream = new SignalStream();
  stream.pipe(output);
  for (let step = 1; step <= 1000; step++) {
    offer(stream, 'progress', step);
    offer(stream, `passing/${step}`, step);
    offer(stream, `passing/${step}`, null);
  }
  while (await read());
  expect(events).toEqual([1, 1000].map((code) => ({ name: 'signal', key: 'progress', code })));
});

test('however a reader lags, it ends at the current state', async () => {
  const step = fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.option(fc.nat(), { freq: 3 }), fc.boolean());
  const property = fc.asyncProperty(fc.array(step, { maxLength: 30 }), async (steps) => {
    const { events, output, read } = slowReader();
    const stream = new SignalStream();
    stream.pipe(output);
    for (const [key, code, reads] of steps) {
      offer(stream, key, code);
      if (reads) await read();
    }
    while (await read());

    const living = (pairs) => new Map([...new Map(pairs)].filter(([, code]) => code != null));
    expect(living(events.map(({ key, code }) => [key, code]))).toEqual(living(steps));
  });
  await fc.assert(property, { seed: 7 });
});
