/** Lines at the bottom of a terminal that are drawn again in place. Other output clears them first. */
class LiveArea {
  private drawn: { stream: NodeJS.WriteStream; height: number } | undefined;

  /** The caller must escape the lines, as `safeLine` does. */
  draw(stream: NodeJS.WriteStream, lines: string[]): void {
    const room = Math.max(2, (stream.rows || 24) - 1);
    const shown =
      lines.length > room ? [...lines.slice(0, room - 1), `… ${lines.length - room + 1} more`] : lines;
    this.clear();
    // With wrapping off, each line takes one row, so that the rows can be counted.
    stream.write(`\x1b[?7l${shown.join('\n')}\x1b[?7h\n`);
    this.drawn = { stream, height: shown.length };
  }

  clear(): void {
    this.drawn?.stream.write(`\x1b[${this.drawn.height}F\x1b[J`);
    this.drawn = undefined;
  }
}

export const liveArea = new LiveArea();

export const canRedraw = (stream: NodeJS.WriteStream) => Boolean(stream.isTTY) && process.env.TERM !== 'dumb';
