import { messageOf } from '#wording';
import { rmSync } from 'node:fs';
import { open, realpath, rename, stat } from 'node:fs/promises';
import { print } from '../output/print.js';

export type Write = (text: string) => Promise<void>;

/** Lets `fill` write to a file or stdout. A file is renamed into place at the end, so it is never seen partial. */
export async function writeTo(
  path: string | undefined,
  fill: (write: Write) => Promise<void>,
): Promise<void> {
  if (path === undefined || path === '-') return fill(writeToOutput);
  const existing = await stat(path).catch(() => undefined);
  const isDevice = existing !== undefined && !existing.isFile();
  const target = existing && !isDevice ? await realpath(path) : path;
  const draft = isDevice ? path : `${target}.${process.pid}.part`;
  const file = await open(draft, 'w', existing?.mode).catch((cause: NodeJS.ErrnoException) => {
    throw new Error(
      `Cannot write ${path}: ${cause.code === 'ENOENT' ? 'there is no such folder' : messageOf(cause)}`,
      { cause },
    );
  });
  const discard = () => isDevice || rmSync(draft, { force: true });
  const interrupt = (signal: NodeJS.Signals) => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, interrupt);
  try {
    await fill((text) => file.writeFile(text)).finally(() => file.close());
    if (!isDevice) await rename(draft, target);
  } finally {
    discard();
    for (const signal of ['SIGINT', 'SIGTERM']) process.off(signal, interrupt);
  }
}

/** Resolves once the text has left this process. */
export async function writeToOutput(text: string): Promise<void> {
  if (process.stdout.isTTY) print(text.replace(/^\ufeff|\r?\n$/g, '').replaceAll('\r\n', '\n'));
  else
    await new Promise<void>((resolve, reject) =>
      process.stdout.write(text, (error) => (error ? reject(error) : resolve())),
    );
}
