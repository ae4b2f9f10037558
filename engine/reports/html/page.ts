import { Markup, markup, type Content } from '../markup.ts';

const STYLE = new Markup(`
:root { --ink: #1c2430; --soft: #566173; --line: #d9dee6; --wash: #f4f6f9; --accent: #1f5fbf;
  --pass: #17703a; --fail: #b3261e; --warn: #8a5a00; --skip: #566173; --inconclusive: #5b43b0; --error: #99307a; }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { margin: 0 auto; padding: 32px; max-width: 1040px; color: var(--ink); background: #fff;
  font: 14px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; } h2 { margin: 32px 0 8px; font-size: 18px; } h3 { margin: 20px 0 6px; font-size: 15px; }
h2, h3, summary { break-after: avoid; } tr, figure { break-inside: avoid; }
p { margin: 6px 0; } .soft { color: var(--soft); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 5px 12px 5px 0; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; }
th { color: var(--soft); font-weight: 600; overflow-wrap: normal; } tbody th { width: 170px; }
.numbers td:not(:first-child) { white-space: nowrap; font-variant-numeric: tabular-nums; }
.status, .level { white-space: nowrap; } .status { font-weight: 600; }
.pass, .conforms { color: var(--pass); } .fail, .does-not-conform { color: var(--fail); } .warn { color: var(--warn); }
.skip { color: var(--skip); } .inconclusive, .not-shown { color: var(--inconclusive); } .error { color: var(--error); }
.banner { margin: 20px 0; padding: 14px 18px; border-left: 5px solid; border-radius: 4px; background: var(--wash); }
.banner strong { font-size: 20px; } .banner p { color: var(--ink); }
code, pre { font: 12px/1.45 ui-monospace, Consolas, monospace; }
pre { margin: 6px 0; padding: 10px; border-radius: 4px; background: var(--wash); white-space: pre-wrap; }
details { margin: 4px 0; } summary { cursor: pointer; } details > :not(summary) { margin-left: 16px; }
details > table { width: calc(100% - 16px); }
figure { margin: 12px 0; } figcaption { font-weight: 600; } svg { width: 100%; height: auto; }
svg text { fill: var(--soft); font-size: 11px; } .cells { white-space: nowrap; }
.cells span { display: inline-block; width: 16px; margin-right: 1px; text-align: center; background: var(--wash); }
.cells .pass { background: #dcf1e3; } .cells .fail { background: #fadcd9; } .cells .warn { background: #fcefcf; }
@media print { body { padding: 0; font-size: 11px; } code, pre { font-size: 10px; } summary { list-style: none; }
  .evidence:not([open]) { display: none; } }
`);

/** Self-contained, and its policy forbids scripts and requests whatever ends up in it. */
export function page(title: string, body: Content): string {
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
</head>
<body><main>
<h1>${title}</h1>
${body}
</main></body>
</html>
`.text;
}
