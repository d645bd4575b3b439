export type Cell = string | number | boolean | null;

/** A heading, and how to read its cell from a row. */
export type Column<Row> = [heading: string, cell: (row: Row) => Cell | undefined];
