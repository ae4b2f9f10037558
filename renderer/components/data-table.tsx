import { Table } from '@mantine/core';
import type { ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  width?: number | string;
  isNumeric?: boolean;
  cell(row: Row): ReactNode;
}

interface DataTableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: Column<Row>[];
  /** Makes the whole row a target for the pointer. A cell must hold the same link for the keyboard. */
  hrefOf?(row: Row): string;
}

export function DataTable<Row>({ label, rows, columns, hrefOf }: DataTableProps<Row>): ReactNode {
  return (
    <div className="panel" style={{ overflow: 'clip' }}>
      <Table aria-label={label} horizontalSpacing={12} highlightOnHover={hrefOf !== undefined}>
        <Table.Thead bg="var(--sunken)">
          <Table.Tr>
            {columns.map(({ title, width, isNumeric }) => (
              <Table.Th key={title} w={width} ta={isNumeric ? 'right' : undefined}>
                {title}
              </Table.Th>
            ))}
          </Table.Tr>
        </Table.Thead>
        <Table.Tbody>
          {rows.map((row, index) => (
            <Table.Tr
              key={index}
              style={{ cursor: hrefOf && 'pointer' }}
              onClick={({ target }) => {
                if (hrefOf && !(target as Element).closest('a, button, label, input')) location.hash = hrefOf(row);
              }}
            >
              {columns.map(({ title, isNumeric, cell }) => (
                <Table.Td key={title} className="wrap" ta={isNumeric ? 'right' : undefined}>
                  {cell(row)}
                </Table.Td>
              ))}
            </Table.Tr>
          ))}
        </Table.Tbody>
      </Table>
    </div>
  );
}
