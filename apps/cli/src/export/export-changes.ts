import { isOrdnaError, type GraphMeta, type OrdnaClient } from '#client';
import { idFieldOf, selectionOf, WholeNodes } from '#export';
import { formatCount } from '#wording';
import { open, readFile, type FileHandle } from 'node:fs/promises';
import { z } from 'zod';
import { explainFileError } from '../files/file-error.js';
import { note, warn } from '../output/print.js';
import { stopRequested } from '../running/stop-requested.js';
import { writeTo, writeToOutput } from './destination.js';
import type { ExportFlags } from './export-flags.js';

/** The fields are kept, since the usual ones change with the model, and a cursor fits one query only. */
const savedSchema = z.object({ set: z.string(), fields: z.array(z.string()), cursor: z.string() });

const TAIL_BYTES = 64 * 1024;

/** Writes a set's feed as JSON Lines. The cursor is saved after its lines, so a crash may repeat some but loses none. */
export async function exportChanges(
  client: OrdnaClient,
  meta: GraphMeta,
  { set, paths }: { set: string; paths: string[] },
  flags: ExportFlags,
): Promise<void> {
  const { cursorFile, filter, follow, output } = flags;
  if (flags.phrase !== undefined)
    throw new Error('--follow and --cursor-file take no --phrase. Use --filter');
  if (flags.format === 'csv' || (!flags.format && /\.csv$/i.test(output ?? '')))
    throw new Error(
      '--follow and --cursor-file write JSON Lines, since a CSV file cannot tell of removed nodes',
    );
  const saved = await readSaved(cursorFile);
  const node = meta.sets[set]!;
  const idField = idFieldOf(meta, node);
  if (!idField) throw new Error(`To follow ${set}, you must be allowed to read their ids`);
  const fields = saved?.set === set && !flags.fields ? saved.fields : [...new Set([...paths, idField])];

  const stopping = new AbortController();
  if (follow) void stopRequested().then(() => stopping.abort());
  const { signal } = stopping;
  const onRetry = ({ message }: Error) => warn(`${message}. Trying again.`);
  const nodes = new WholeNodes(client, meta, { signal, onRetry, patienceMs: follow ? Infinity : undefined });
  const pages = nodes.changes({ edge: set, filter }, selectionOf(meta, node, fields), {
    cursor: saved?.cursor,
    follow,
    signal,
    onRetry,
  });
  const counts = { nodes: 0, removed: 0 };
  let file: FileHandle | undefined;
  try {
    for await (const { nodes, removed, cursor } of pages) {
      const lines = [...nodes, ...removed.map((id) => ({ [idField]: id, _removed: true }))];
      const text = lines.map((line) => `${JSON.stringify(line)}\n`).join('');
      // Opened only now, so that a refused query leaves the file as it was.
      if (output !== undefined && output !== '-')
        file ??= await openOutput(output, { keeps: saved !== undefined });
      if (text !== '') await (file ? append(file, text) : writeToOutput(text));
      if (cursorFile)
        await writeTo(cursorFile, (write) => write(`${JSON.stringify({ set, fields, cursor })}\n`));
      [counts.nodes, counts.removed] = [counts.nodes + nodes.length, counts.removed + removed.length];
    }
  } catch (error) {
    if (isOrdnaError(error, 'CURSOR_EXPIRED', 'INVALID_CURSOR') && cursorFile)
      throw new Error(`${error.message.replace(/\.$/, '')}. To start again, delete ${cursorFile}`, {
        cause: error,
      });
    if (!signal.aborted) throw error;
  } finally {
    await file?.close();
  }
  note(`Exported ${formatCount(counts.nodes)} changed and ${formatCount(counts.removed)} removed ${set}.`);
}

async function readSaved(path: string | undefined): Promise<z.output<typeof savedSchema> | undefined> {
  if (path === undefined) return undefined;
  const text = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) =>
    error.code === 'ENOENT' ? '' : explainFileError(path)(error),
  );
  try {
    return text.trim() === '' ? undefined : savedSchema.parse(JSON.parse(text));
  } catch (cause) {
    throw new Error(`${path} is not a cursor file of "ordna export"`, { cause });
  }
}

/** A file that is kept loses the half line that a crash may have left. */
async function openOutput(path: string, { keeps }: { keeps: boolean }): Promise<FileHandle> {
  const file = await open(path, keeps ? 'a+' : 'w').catch(explainFileError(path));
  const { size } = await file.stat();
  let end = size;
  while (end > 0) {
    const start = Math.max(0, end - TAIL_BYTES);
    const { buffer } = await file.read({ buffer: Buffer.alloc(end - start), position: start });
    end = start + buffer.lastIndexOf('\n') + 1;
    if (end > start) break;
  }
  if (end < size) await file.truncate(end);
  return file;
}

async function append(file: FileHandle, text: string): Promise<void> {
  await file.appendFile(text);
  if ((await file.stat()).isFile()) await file.datasync();
}
