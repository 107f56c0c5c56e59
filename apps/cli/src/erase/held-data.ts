import { filterText, type OrdnaClient } from '#client';
import type { Trace } from '#contracts';
import { selectionOf, setNamed, usualFields, WholeNodes } from '#export';

/** Each actor as the graph has it now, unless it is deleted, and with its whole history. */
export async function heldData(client: OrdnaClient, traces: Trace[]) {
  const meta = await client.graph.meta();
  const reader = new WholeNodes(client, meta);
  const nodeOf = async ({ type, id }: Trace) => {
    const edge = setNamed(meta, type);
    if (edge === undefined) return null;
    const notes =
      meta.nodes[type]!.edges.notes?.node === 'note' && meta.nodes.note?.fields.text ? ['notes.text'] : [];
    const selection = selectionOf(meta, type, [...usualFields(meta, type).paths, ...notes]);
    const [page] = await Array.fromAsync(
      reader.pages({ edge, filter: `${type}Id == ${filterText(id)}` }, selection),
    );
    return page?.nodes[0] ?? null;
  };
  const held = [];
  for (const trace of traces)
    held.push({
      ...trace,
      node: trace.isDeleted ? null : await nodeOf(trace),
      history: await client.erasure.history(trace.type, trace.id),
    });
  return held;
}
