// Mail clients drop scripts, SVG and often the style sheet, and Outlook lays out tables only. So the page is tables
// with inline styles, and the sheet adds nothing but dark colours and narrower margins.

export const SHEET = `
@media (max-width: 480px) {
  .page { padding: 0 !important }
  .card { padding: 24px 18px !important; border: 0 !important; border-radius: 0 !important }
  .figure { font-size: 22px !important }
}
@media (prefers-color-scheme: dark) {
  body, .page { background: #0f1117 !important }
  .card { background: #181b24 !important; border-color: #272b38 !important }
  .text { color: #e9ebf2 !important }
  .muted { color: #9fa7bb !important }
  .accent { color: #a0a5fc !important }
  .rule { border-color: #272b38 !important }
  .bar { background: #8b90f8 !important }
  .track { background: #272b38 !important }
  .note { background: #352a15 !important; color: #f2c069 !important }
}`;

export const FONT = 'font-family:-apple-system,Segoe UI,Roboto,Helvetica,Arial,sans-serif;word-break:break-word';
export const TEXT = 'color:#191d28;font-size:15px;line-height:21px';
export const MUTED = 'color:#596175;font-size:13px;line-height:19px';
export const ACCENT = '#4f46e5';
