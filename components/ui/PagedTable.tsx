import { useState, type ReactNode } from "react";
import { Button } from "./Button.tsx";

const PAGE_SIZE = 25;

interface PagedTableProps<Row> {
  label: string;
  headers: ReactNode[];
  rows: readonly Row[];
  cells: (row: Row) => ReactNode[];
}

/** A table of any length. On a narrow screen it scrolls sideways within its own frame. */
export function PagedTable<Row>({ label, headers, rows, cells }: PagedTableProps<Row>): ReactNode {
  const [wanted, setPage] = useState(0);
  const last = Math.max(Math.ceil(rows.length / PAGE_SIZE) - 1, 0);
  const page = Math.min(wanted, last);
  const first = page * PAGE_SIZE;
  const shown = rows.slice(first, first + PAGE_SIZE);
  return (
    <div className="stack tight">
      <div className="table-frame" role="group" aria-label={label} tabIndex={0}>
        <table>
          <thead>
            <tr>
              {headers.map((header, i) => (
                <th key={i} scope="col">
                  {header}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((row, position) => (
              <tr key={first + position}>
                {cells(row).map((cell, i) => (
                  <td key={i}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {last > 0 && (
        <div className="row spread">
          <p className="hint" role="status">
            {first + 1} to {first + shown.length} of {rows.length.toLocaleString("en")}
          </p>
          <div className="row">
            <Button busy={page === 0} onClick={() => setPage(page - 1)}>
              Previous
            </Button>
            <Button busy={page === last} onClick={() => setPage(page + 1)}>
              Next
            </Button>
          </div>
        </div>
      )}
    </div>
  );
}
