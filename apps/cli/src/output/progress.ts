import { formatCount, formatDuration } from '#wording';
import { canRedraw, liveArea } from './live-area.js';
import { note } from './print.js';
import { safeLine } from './safe-text.js';

const BAR_WIDTH = 20;
const REDRAW_MS = 100;
const LOG_MS = 2000;

export function progressBar(done: number, total: number): string {
  const share = total > 0 ? Math.min(1, Math.max(0, done / total)) : 0;
  const filled = Math.floor(share * BAR_WIDTH);
  return `${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${String(Math.floor(share * 100)).padStart(3)}%`;
}

/** A bar on a terminal, and an occasional line in a log. It goes to standard error. */
export class Progress {
  private readonly isLive = canRedraw(process.stderr);
  private shownAt = this.isLive ? -Infinity : performance.now();
  private first: { at: number; done: number } | undefined;

  constructor(
    private readonly label: string,
    private readonly unit: string,
  ) {}

  update(done: number, total?: number): void {
    const now = performance.now();
    this.first ??= { at: now, done };
    if (now - this.shownAt < (this.isLive ? REDRAW_MS : LOG_MS)) return;
    this.shownAt = now;

    const parts = [this.label];
    if (total === undefined) parts.push(`${formatCount(done)} ${this.unit}`);
    else parts.push(progressBar(done, total), `${formatCount(done)}/${formatCount(total)} ${this.unit}`);
    const perSecond = ((done - this.first.done) * 1000) / (now - this.first.at);
    if (perSecond > 0) parts.push(`${formatCount(Math.round(perSecond))}/s`);
    if (perSecond > 0 && total) parts.push(`${formatDuration(Math.max(0, total - done) / perSecond)} left`);

    if (this.isLive) liveArea.draw(process.stderr, [safeLine(parts.join('  '))]);
    else note(parts.join('  '));
  }

  end(): void {
    liveArea.clear();
  }
}
