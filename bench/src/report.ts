export interface Row {
  work: string;
  unit: 'requests/s' | 'answers/s' | 'nodes/s' | 'ms' | 's' | 'MB';
  ordna: number;
  /** The peer or baseline, measured in the same run. */
  other?: number;
}

export interface Run {
  add(row: Row): void;
}

const rounded = (value: number) => value.toLocaleString('en', { maximumSignificantDigits: 3 });

/** Collects figures, and prints a table for each engine with the scales side by side. */
export class Report {
  private readonly rows: (Row & { engine: string; scale: string })[] = [];

  run(engine: string, scale: string): Run {
    return {
      add: (row) => {
        this.rows.push({ ...row, engine, scale });
        console.error(
          `${engine} ×${scale}  ${row.work} (${row.unit}): ${cellsOf(row).filter(Boolean).join('  ')}`,
        );
      },
    };
  }

  toMarkdown(): string {
    const scales = [...new Set(this.rows.map(({ scale }) => scale))];
    const header = ['Work', ...scales.flatMap((scale) => [`Ordna ×${scale}`, 'Other', 'Ratio'])];
    if (scales.length > 1) header.push(`×${scales.at(-1)} over ×${scales[0]}`);

    const tables = [...Map.groupBy(this.rows, ({ engine }) => engine)].map(([engine, rows]) => {
      const lines = [...Map.groupBy(rows, ({ work, unit }) => `${work} (${unit})`)].map(([work, byScale]) => [
        work,
        ...scales.flatMap((scale) => cellsOf(byScale.find((row) => row.scale === scale))),
        ...(scales.length > 1
          ? [byScale.length === scales.length ? (byScale.at(-1)!.ordna / byScale[0]!.ordna).toFixed(2) : '']
          : []),
      ]);
      const table = [header, header.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`);
      return `### Engine: ${engine}\n\n${table.join('\n')}`;
    });
    return tables.join('\n\n');
  }
}

function cellsOf(row: Row | undefined): string[] {
  if (!row) return ['', '', ''];
  const { ordna, other } = row;
  return [rounded(ordna), ...(other === undefined ? ['', ''] : [rounded(other), (ordna / other).toFixed(2)])];
}
