import { exportText, selectionOf, usualFields, WholeNodes, type RootQuery } from '#export';
import { useEffect, useRef, useState } from 'react';
import { client } from '../session/client.js';
import { useViewer } from '../session/viewer.js';
import { DialogButton, FormDialog } from '../ui/dialog.js';
import { download } from '../ui/download.js';
import { Choice, SelectField, type FormValues } from '../ui/form.js';
import { Icon } from '../ui/icon.js';
import { useNotify } from '../ui/notices.js';
import { Progress } from '../ui/values.js';
import { countText } from '../ui/wording.js';
import { countOf, type Listing } from './listing.js';
import { dayOf } from './period.js';

interface Props {
  listing: Listing;
  /** What is listed, without its paging. */
  root: RootQuery;
  count: number;
}

export function ExportButton(props: Props) {
  if (useViewer().wholeFields(props.listing.node).length === 0 || props.count === 0) return null;
  return (
    <DialogButton dialog={<ExportDialog {...props} />}>
      <Icon name="download" />
      Export
    </DialogButton>
  );
}

function ExportDialog({ listing, root, count }: Props) {
  const viewer = useViewer();
  const notify = useNotify();
  const { meta } = viewer;
  const { node } = listing;
  const [progress, setProgress] = useState<{ done: number; total: number }>();
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);
  const withParts = usualFields(meta, node);
  const hasParts = withParts.paths.some((path) => path.includes('.'));

  async function run(values: FormValues): Promise<number> {
    const { signal } = (running.current = new AbortController());
    const format = values.raw('format') as 'csv' | 'jsonl';
    const selection = selectionOf(
      meta,
      node,
      values.raw('parts') ? withParts.paths : viewer.wholeFields(node),
    );
    // Not by rank: ranks can change between pages, which would skip or repeat nodes.
    const orderBy =
      root.orderBy ?? (root.phrase && viewer.reads(node, 'createdAt') ? 'createdAt desc' : undefined);
    const pages = new WholeNodes(client, meta, { signal }).pages(
      { ...root, orderBy, count: true },
      selection,
      { isExport: true },
    );
    let written = 0;
    const onProgress = (done: number, total: number) => setProgress({ done: (written = done), total });
    // The browser may keep a blob on disk, but not a string.
    const pieces = await Array.fromAsync(
      exportText(pages, { meta, selection, format, onProgress }),
      (text) => new Blob([text]),
    );
    download(
      `${listing.set}-${dayOf(new Date())}.${format}`,
      new Blob(pieces, { type: format === 'csv' ? 'text/csv' : 'application/jsonl' }),
    );
    return written;
  }

  return (
    <FormDialog
      title={`Export ${countOf(count, listing)}`}
      action="Export"
      onSubmit={run}
      onDone={(written) => notify(`Exported ${countOf(written, listing)}.`)}
    >
      <p className="muted">The file has everything that the list has, on all of its pages.</p>
      <SelectField label="Format" name="format">
        <option value="csv">CSV, for a spreadsheet</option>
        <option value="jsonl">JSON Lines</option>
      </SelectField>
      {hasParts && (
        <Choice
          name="parts"
          label="With deliveries and lines"
          hint={
            withParts.withheld.length > 0
              ? 'As far as you may read them.'
              : 'Such a file can be imported again.'
          }
        />
      )}
      {progress && (
        <div>
          <p className="hint">
            {countText(progress.done)} of {countText(progress.total)}
          </p>
          <Progress label="Progress of the export" {...progress} />
        </div>
      )}
    </FormDialog>
  );
}
