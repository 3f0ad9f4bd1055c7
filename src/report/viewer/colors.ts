/** Red is kept for errors. */
const HUES = [215, 172, 262, 42, 196, 138, 290, 80, 236, 155];

export function hueOf(name: string): number {
  let hash = 7;
  for (let at = 0; at < name.length; at++) hash = (hash * 31 + name.charCodeAt(at)) % 65_521;
  return HUES[hash % HUES.length]!;
}

export const fillOf = (name: string, isDark: boolean): string =>
  isDark ? `hsl(${hueOf(name)} 38% 36%)` : `hsl(${hueOf(name)} 62% 80%)`;

/** A colour of the style sheet, for a canvas. */
export const themeColor = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
