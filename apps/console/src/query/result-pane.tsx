import { isOrdnaError } from '#client';
import { memo } from 'react';
import { download } from '../ui/download.js';
import { Card } from '../ui/page.js';
import { Empty, messageOf, Skeleton } from '../ui/states.js';
import { countText } from '../ui/wording.js';
import { Highlighted } from './highlighted.js';
import type { Answer } from './query-run.js';

/** An answer can be 64 MB, which no page can draw. */
const MAX_SHOWN_CHARACTERS = 200_000;

interface Props {
  answer: Answer | undefined;
  error: Error | null;
  isRunning: boolean;
}

export const ResultPane = memo(function ResultPane({ answer, error, isRunning }: Props) {
  const tools = (
    <div className="actions">
      <span className="hint" role="status">
        {answer && `Answered in ${countText(answer.milliseconds)} ms`}
      </span>
      {answer && (
        <button
          onClick={() => download('result.json', new Blob([answer.text], { type: 'application/json' }))}
        >
          Download
        </button>
      )}
    </div>
  );
  return (
    <Card title="Result" className="pane" tools={tools}>
      {isRunning && <Skeleton rows={6} />}
      {error && (
        <p className="note bad" role="alert">
          {isOrdnaError(error) && <strong>{error.code}</strong>}
          {messageOf(error)}
        </p>
      )}
      {answer && (
        <pre className="result" tabIndex={0}>
          <Highlighted code={answer.text.slice(0, MAX_SHOWN_CHARACTERS)} />
        </pre>
      )}
      {answer && answer.text.length > MAX_SHOWN_CHARACTERS && (
        <p className="note">Only the start is shown. Download the answer for all of it.</p>
      )}
      {!isRunning && !error && !answer && (
        <Empty icon="play" title="Run the query to see its answer">
          <p>
            <kbd>Ctrl</kbd> <kbd>Enter</kbd>
          </p>
        </Empty>
      )}
    </Card>
  );
});
