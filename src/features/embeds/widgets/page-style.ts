import { ROW_HEIGHT } from '../addresses.js';
import { chartColours } from './charts.js';
import { themeCss, type Palette, type Theme } from './theme.js';

const LAYOUT = `
*{box-sizing:border-box;margin:0}
body{font:14px/20px system-ui,-apple-system,'Segoe UI',Roboto,sans-serif;font-variant-numeric:tabular-nums;display:flex;min-height:100vh}
main{position:relative;display:flex;flex-direction:column;gap:12px;width:100%;padding:16px 20px 14px}
svg{display:block;overflow:visible}
header{display:grid;grid-template-columns:minmax(0,1fr) auto;align-items:baseline}
h1{font-size:15px;font-weight:600;overflow:hidden;overflow-wrap:anywhere;display:-webkit-box;-webkit-box-orient:vertical;-webkit-line-clamp:2}
.scope{grid-column:1/-1;margin-top:2px}
.scope,footer{font-size:12px;line-height:16px}
.total{font-weight:600;white-space:nowrap;letter-spacing:-.01em}
.total small{font-size:max(13px,.5em);font-weight:500}
header .total{font-size:20px;padding-left:12px}
.middle{flex:1;display:flex;flex-direction:column;justify-content:center}
.middle>.total{font-size:clamp(32px,11vw,48px);line-height:1.1;letter-spacing:-.025em}
.blank{align-items:center;text-align:center;border-radius:8px;padding:8px}
.blank b{font-weight:500}
.rows{width:100%;border-spacing:0;font-size:13px}
.rows th,.rows td{position:relative;height:${ROW_HEIGHT}px;padding:0}
.rows th{width:100%;max-width:0;font-weight:400}
.rows td{padding-left:14px;text-align:right;white-space:nowrap}
.rows thead th{height:0}
.rows svg{position:absolute;top:2px;left:0;width:100%;height:${ROW_HEIGHT - 4}px}
.name{position:relative;display:block;padding:0 8px;text-align:left;white-space:nowrap;overflow:hidden;text-overflow:ellipsis}
.plot{position:relative;flex:1}
.plot>svg{position:absolute;width:100%;height:100%}
.columns{min-height:100px;margin:10px 4px 20px 50px}
.tick{font-size:11px}
.progress{flex:1;display:flex;align-items:center;gap:16px}
.progress>svg{flex:none}
.facts{min-width:0;max-width:240px;font-size:13px}
.facts .total{font-size:clamp(18px,7vw,28px);line-height:32px}
.facts p{white-space:nowrap;overflow:hidden;text-overflow:ellipsis}
.facts .wraps{white-space:normal}
.burn-up{align-self:stretch;margin:14px 0 18px 24px}
footer{margin-top:auto;display:flex;flex-wrap:wrap;justify-content:space-between;gap:2px 8px}
.notice{width:100%;font-weight:500}
.demo{padding:0 7px;border-radius:8px;font-size:11px;font-weight:500}
.unseen{position:absolute;top:0;left:0;width:1px;height:1px;overflow:hidden;clip-path:inset(50%);white-space:nowrap}
@media (max-width:519px){.burn-up,.minor{display:none}}
@media (max-width:379px){main{padding-inline:14px}header{display:block}h1:has(+.total){-webkit-line-clamp:1}header .total{padding:2px 0 0}.tick{font-size:10px}.columns{margin-left:44px}.progress{gap:12px}}
`.replaceAll('\n', '');

const colours = (palette: Palette): string =>
  `body{background:${palette.surface};color:${palette.ink}}.muted,footer,small{color:${palette.muted}}` +
  `.notice{color:${palette.caution}}.blank{background:${palette.quiet}}main{border-color:${palette.line}}` +
  `.demo{background:${palette.tint};color:${palette.ink}}${chartColours(palette)}`;

/** The page fills its frame. In a window far taller than its own `height`, it becomes a card. */
export function pageStyle(theme: Theme, height: number): string {
  const card = `margin:auto;width:min(760px,100% - 24px);min-height:${height}px;border:1px solid;border-radius:12px`;
  return (
    `:root{color-scheme:${theme === 'auto' ? 'light dark' : theme}}${LAYOUT}` +
    `@media (min-height:${height + 200}px) and (min-width:520px){main{${card}}}` +
    `@media (min-height:${height + 200}px){main{align-self:center;min-height:${height}px}}${themeCss(theme, colours)}`
  );
}
