import { randomUUID } from 'node:crypto';
import { BrowserWindow, session } from 'electron';
import { confineSession } from './security.ts';

const FOOTER = `<div style="width:100%;text-align:center;font:8px sans-serif;color:#555">
<span class="pageNumber"></span> / <span class="totalPages"></span></div>`;

/** Prints in a hidden window with no scripts and no network. The report never touches the disk on its way. */
export async function printToPdf(html: Uint8Array<ArrayBuffer>): Promise<Buffer> {
  const printing = session.fromPartition(`print-${randomUUID()}`);
  confineSession(printing);
  printing.protocol.handle(
    'report',
    () =>
      new Response(html, {
        headers: {
          'content-type': 'text/html; charset=utf-8',
          'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
        },
      }),
  );
  const window = new BrowserWindow({
    show: false,
    webPreferences: { session: printing, javascript: false, sandbox: true, contextIsolation: true },
  });
  try {
    await window.loadURL('report://document/');
    return await window.webContents.printToPDF({
      pageSize: 'A4',
      printBackground: true,
      displayHeaderFooter: true,
      headerTemplate: '<span></span>',
      footerTemplate: FOOTER,
      margins: { top: 0.5, bottom: 0.6, left: 0.5, right: 0.5 },
    });
  } finally {
    window.destroy();
    printing.protocol.unhandle('report');
  }
}
