import { readFile } from 'node:fs/promises';
import { ASSETS } from '../../surfaces/web/assets.js';

const ROOT = new URL('../../../', import.meta.url);
/** What scripts/bundle-chart-view.js makes of ./view. */
const BUNDLE = new URL('dist/chart-view.js', ROOT);
const STYLES = new URL('assets/chart-view.css', ROOT);

/** Holds no data: the client hands the page each answer. The dashboard's own script gives the chart its tooltips. */
export async function chartPage(): Promise<string> {
  const [script, styles] = await Promise.all([readFile(BUNDLE, 'utf8'), readFile(STYLES, 'utf8')]);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Tracked time</title>
<style>${ASSETS.styles.body}${styles}</style>
</head>
<body>
<main></main>
<script type="module">${ASSETS.script.body}</script>
<script type="module">${script}</script>
</body>
</html>`;
}
