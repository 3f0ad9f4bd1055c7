/** Red is kept for errors. Neighbours differ most, since a callee's site often follows its caller's. */
const HUES = [218, 160, 262, 42, 192, 96, 288, 174, 236, 28, 135];

export function fillOf(site: number, isDark: boolean): string {
  const hue = HUES[site % HUES.length]!;
  return isDark ? `hsl(${hue} 36% 34%)` : `hsl(${hue} 60% 81%)`;
}

/** A colour of the style sheet, for a canvas. */
export const themeColor = (name: string): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
