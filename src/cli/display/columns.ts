// Plain-text tables, from which all the reports are made.

type Row = readonly string[];

const lengthOf = (cell: string): number => cell.length;

/** Lines of cells, padded to line up. `alignment` has an `l` or an `r` for each column. */
export function showColumns(rows: readonly Row[], alignment: string, widthOf = lengthOf): string {
  const widths = Array.from(alignment, (_, column) =>
    rows.reduce((most, row) => Math.max(most, widthOf(row[column] ?? '')), 0),
  );
  const pad = (cell: string, column: number): string => {
    const padding = ' '.repeat(widths[column] - widthOf(cell));
    return alignment[column] === 'r' ? padding + cell : cell + padding;
  };
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** Two columns, without the rows that have no value. */
export function showFacts(facts: readonly (readonly [name: string, value: string | false | undefined])[]): string {
  const rows = facts.flatMap(([name, value]) => (value ? [[name, value]] : []));
  return showColumns(rows, 'll');
}
