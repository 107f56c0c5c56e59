import { useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { useViewer } from '../session/viewer.js';
import { Card, Page } from '../ui/page.js';
import { Empty } from '../ui/states.js';
import { Progress } from '../ui/values.js';
import { counted, countText } from '../ui/wording.js';
import { inFormWords } from './form-words.js';
import { BadRows, FirstOrders, Totals, writtenBy } from './import-report.js';
import {
  changeSettings,
  chooseFile,
  forgetFile,
  startImport,
  stopImport,
  useImport,
  type ImportState,
} from './import-state.js';
import './import.css';
import { ColumnMapping, ReadingSettings } from './reading-settings.js';

export function ImportPage() {
  const state = useImport();
  const isOver = useDroppedFile(state?.stage !== 'importing');
  const viewer = useViewer();
  if (!state)
    return (
      <Page title="Import" className="narrow">
        <DropZone isOver={isOver} />
      </Page>
    );

  const { stage, report, columns, options, file } = state;
  const isOpen = stage === 'checking' || stage === 'checked';
  const mayUpdate = viewer.mayOnSome(['actors', 'order'], 'applyCommands') && 'orders' in viewer.meta.sets;
  return (
    <Page title="Import" className="narrow">
      <Status state={state} />
      {report && <BadRows report={report} />}
      {isOpen && report && <FirstOrders report={report} />}
      {isOpen && columns && <ColumnMapping columns={columns} options={options} />}
      {isOpen && <ReadingSettings key={file.name + file.lastModified} state={state} mayUpdate={mayUpdate} />}
    </Page>
  );
}

/** Takes a file that is dropped anywhere, where the browser would leave the page to show it. */
function useDroppedFile(isWanted: boolean): boolean {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      addEventListener(
        type,
        (event) => {
          if (!event.dataTransfer?.types.includes('Files')) return;
          event.preventDefault();
          setOver(type === 'dragover');
          const [file] = event.dataTransfer.files;
          if (type === 'drop' && file && isWanted) chooseFile(file);
        },
        stop,
      );
    }
    return () => stop.abort();
  }, [isWanted]);
  return isOver;
}

function DropZone({ isOver }: { isOver: boolean }) {
  const input = useRef<HTMLInputElement>(null);
  return (
    <div className={isOver ? 'card drop is-over' : 'card drop'}>
      <Empty icon="upload" title="Drop your shop’s export here">
        <p>
          From Shopify, WooCommerce, Amazon, eBay, Etsy, Square or Magento, or any CSV, Excel or JSON file
          with a row for each order line. Nothing is written until you have checked it.
        </p>
        <button className="primary" autoFocus onClick={() => input.current!.click()}>
          Choose a file
        </button>
        <input
          ref={input}
          type="file"
          hidden
          onChange={({ target }) => target.files?.[0] && chooseFile(target.files[0])}
        />
      </Empty>
    </div>
  );
}

function Status({ state }: { state: ImportState }) {
  const { file, stage, progress, report, error, columns, isStopped } = state;
  const isBusy = stage === 'checking' || stage === 'importing';
  const summary = useRef<HTMLParagraphElement>(null);
  // Each stage has other buttons, so the one that was pressed is gone.
  useEffect(() => void (document.activeElement === document.body && summary.current?.focus()), [stage]);

  return (
    <Card
      title={file.name}
      className="import-status"
      tools={stage !== 'importing' && <button onClick={forgetFile}>Choose another file</button>}
    >
      <p ref={summary} tabIndex={-1} role="status">
        <strong>{summaryOf(state)}</strong>
      </p>
      {isBusy && (
        <div>
          {progress?.total ? (
            <Progress label="Progress of the import" done={progress.done} total={progress.total} />
          ) : (
            <progress aria-label="Reading the file" />
          )}
          <p className="hint">
            {progress?.total
              ? `${countText(progress.done)} of ${counted(progress.total, 'row')}`
              : `${counted(progress?.done ?? 0, 'row')} read`}
          </p>
          {progress?.trouble && <p className="note">{progress.trouble}. Trying again for up to a minute.</p>}
        </div>
      )}
      {error && (
        <p className="note bad advice" role="alert">
          {inFormWords(error)}
        </p>
      )}
      {report && (
        <div className="form" aria-busy={isBusy}>
          <Totals
            report={report}
            layout={columns?.layout}
            isCompared={stage === 'imported' || state.isUpdate}
          />
        </div>
      )}
      <div className="actions">
        {stage === 'checked' && !error && report && writtenBy(report) > 0 && (
          <button className="primary" onClick={startImport}>
            Import {counted(writtenBy(report), 'order')}
          </button>
        )}
        {stage === 'importing' && (
          <>
            <button aria-disabled={isStopped} onClick={stopImport}>
              Stop
            </button>
            <span className="hint">Keep this tab open. You can use its other pages meanwhile.</span>
          </>
        )}
        {stage === 'imported' && (error ?? isStopped) && (
          <button className="primary" onClick={startImport}>
            Go on
          </button>
        )}
        {stage === 'imported' && <button onClick={() => changeSettings({})}>Check it again</button>}
        {stage === 'imported' && <OrdersLink />}
      </div>
    </Card>
  );
}

const OrdersLink = () => 'orders' in useViewer().meta.sets && <Link href="/">See the orders</Link>;

function summaryOf({ stage, report, error, isStopped, isUpdate }: ImportState): string {
  if (stage === 'checking') return 'Checking the file…';
  if (stage === 'importing') return isStopped ? 'Stopping…' : 'Importing…';
  const orders = counted(report ? writtenBy(report) : 0, 'order');
  if (stage === 'checked')
    return error
      ? 'The file cannot be imported like this.'
      : `Would import ${orders}${isUpdate ? '' : ', but for any that the store has already'}. Nothing has been written yet.`;
  return (error ?? isStopped)
    ? `Stopped after ${orders}. Going on adds no duplicates.`
    : `Imported ${orders}.`;
}
