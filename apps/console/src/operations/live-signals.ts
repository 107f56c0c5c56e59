import { useEffect, useState } from 'react';
import { client } from '../session/client.js';
import { useIsVisible } from '../session/connections.js';
import { SignalBoard, type BoardView } from './signal-board.js';

/** However fast signals change, the page is drawn no more often than this. */
const DRAW_MS = 100;
/** The page is also redrawn this often, so that the plots scroll while no signal changes. */
const TICK_MS = 1000;

export function useLiveSignals(isAllowed: boolean) {
  const [data, setData] = useState<BoardView>();
  const [error, setError] = useState<Error | null>(null);
  const [attempt, setAttempt] = useState(0);

  const isVisible = useIsVisible();

  useEffect(() => {
    if (!isAllowed || !isVisible) return;
    const stop = new AbortController();
    const board = new SignalBoard();
    let pendingDraw: number | undefined;
    const draw = () => {
      pendingDraw = undefined;
      if (board.connection !== 'connecting') setData(board.view(Date.now()));
    };
    const ticks = setInterval(draw, TICK_MS);

    async function follow() {
      for await (const event of client.signals.watch('', { signal: stop.signal })) {
        board.take(event, Date.now());
        pendingDraw ??= window.setTimeout(draw, DRAW_MS);
      }
    }
    follow().catch(setError);
    return () => {
      stop.abort();
      clearInterval(ticks);
      clearTimeout(pendingDraw);
    };
  }, [isAllowed, isVisible, attempt]);

  function refetch() {
    setError(null);
    setAttempt(attempt + 1);
  }
  return { data, error, refetch };
}
