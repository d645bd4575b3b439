export type Theme = 'light' | 'dark' | 'auto';

const LIGHT = {
  surface: '#ffffff',
  ink: '#18181b',
  muted: '#62626b',
  line: '#e4e4e7',
  quiet: '#f1f1f3',
  accent: '#4f46e5',
  tint: '#e3e5fd',
  caution: '#a14a08',
};

export type Palette = typeof LIGHT;

const DARK: Palette = {
  surface: '#18181b',
  ink: '#f4f4f5',
  muted: '#a8a8b1',
  line: '#333338',
  quiet: '#27272b',
  accent: '#818cf8',
  tint: '#2f3157',
  caution: '#fbbf24',
};

/** Colours are written out for each scheme, because programs that convert SVG seldom know custom properties. */
export function themeCss(theme: Theme, rules: (palette: Palette) => string): string {
  if (theme !== 'auto') return rules(theme === 'dark' ? DARK : LIGHT);
  return `${rules(LIGHT)}@media (prefers-color-scheme:dark){${rules(DARK)}}`;
}

/** A finished page or image, with the style sheet that its security policy has to allow. */
export interface RenderedWidget {
  text: string;
  css: string;
}
