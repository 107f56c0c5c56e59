import { didYouMean } from '#contracts';
import { exportText, selectionOf, setNamed, usualFields, WholeNodes } from '#export';
import { formatCount, quote } from '#wording';
import { keepHeapLean } from '../lean-heap.js';
import { note, printJson, warn } from '../output/print.js';
import { Progress } from '../output/progress.js';
import { connect } from '../sessions/connect.js';
import { writeTo } from './destination.js';
import { exportChanges } from './export-changes.js';
import type { ExportFlags } from './export-flags.js';

export async function exportNodes(name: string, flags: ExportFlags): Promise<void> {
  keepHeapLean();
  const client = connect(flags);
  const meta = await client.graph.meta();
  const set = setNamed(meta, name);
  if (set === undefined)
    throw new Error(
      `There is no set ${quote(name)} that you may query.${didYouMean(name, Object.keys(meta.sets))}`,
    );
  const node = meta.sets[set]!;
  const { paths, withheld } = flags.fields ? { paths: flags.fields, withheld: [] } : usualFields(meta, node);
  if (paths.length === 0)
    throw new Error(flags.fields ? '--fields names no field' : `You may read no field of ${set}`);
  if (withheld.length > 0) warn(`The export lacks what you may not read: ${withheld.join(', ')}.`);
  if (flags.follow || flags.cursorFile !== undefined)
    return exportChanges(client, meta, { set, paths }, flags);
  const selection = selectionOf(meta, node, paths);

  const { phrase, phraseFields = ['*'], filter, output } = flags;
  const search = phrase !== undefined && {
    phrase,
    phraseMode: flags.forgiving ? ('forgiving' as const) : undefined,
    phraseFields: phraseFields.includes('*') ? '*' : phraseFields,
    // Not by rank: ranks can change between pages, which would skip or repeat nodes.
    orderBy: meta.nodes[node]!.fields.createdAt && 'createdAt desc',
  };
  const pages = new WholeNodes(client, meta).pages({ edge: set, filter, count: true, ...search }, selection, {
    isExport: true,
  });

  const isToFile = output !== undefined && output !== '-';
  const isJson = isToFile ? /\.(jsonl|ndjson)$/i.test(output) : flags.json;
  const format = flags.format ?? (isJson ? 'jsonl' : 'csv');

  const progress = new Progress('Exporting', set);
  let written = 0;
  const onProgress = (count: number, total: number) => progress.update((written = count), total);
  await writeTo(output, async (write) => {
    for await (const text of exportText(pages, { meta, selection, format, onProgress })) await write(text);
  }).finally(() => progress.end());

  if (isToFile && flags.json) printJson({ set, nodes: written, file: output });
  else
    note(`Exported ${formatCount(written)} ${written === 1 ? node : set}${isToFile ? ` to ${output}` : ''}.`);
}
