const MAX_LENGTH = 8 * 1024 * 1024;

/** Gathers a cell's value, or the runs of a formatted text. */
export class CellText {
  private text = '';
  private isInValue = false;
  /** Japanese text may carry a phonetic guide (`rPh`), which is not part of the value. */
  private isInPronunciation = false;

  open(name: string): void {
    if (name === 'rPh') this.isInPronunciation = true;
    this.isInValue = (name === 'v' || name === 't') && !this.isInPronunciation;
  }

  add(text: string): void {
    if (this.isInValue && (this.text += text).length > MAX_LENGTH)
      throw new Error('it has a text of more than 8 MB');
  }

  close(name: string): void {
    if (name === 'rPh') this.isInPronunciation = false;
    this.isInValue = false;
  }

  /** What XML cannot hold, such as a carriage return, is written as `_x000D_`. */
  take(): string {
    const { text } = this;
    this.text = '';
    if (!text.includes('_x')) return text;
    return text
      .replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))
      .toWellFormed();
  }
}
