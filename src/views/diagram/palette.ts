export const LIGHT = {
  page: "#f6f6f4",
  card: "#ffffff",
  line: "#e4e4e0",
  ink: "#1b1d24",
  muted: "#5f636e",
  grey: "#9b9ea7",
  accent: "#6d42d8",
  strong: "#2563eb",
  pass: "#15803d",
  marginal: "#f0b100",
  onMarginal: "#1b1d24",
  fail: "#d02626",
};

export type Palette = typeof LIGHT;

export const DARK: Palette = {
  page: "#0e1015",
  card: "#171a21",
  line: "#2a2e39",
  ink: "#e9eaee",
  muted: "#9ea3b0",
  grey: "#626876",
  accent: "#b29bff",
  strong: "#6aa6ff",
  pass: "#4ccb7f",
  marginal: "#f5c542",
  onMarginal: "#171a21",
  fail: "#ff7b7b",
};

export const FONT = 'Inter, -apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, Arial, sans-serif';

/** Colours are written out, because many programs that show SVG know no CSS variables. */
export const diagramCss = (colour: Palette): string => `
.diagram text { fill: ${colour.ink}; font-size: 12px; }
.diagram .sheet { fill: ${colour.card}; }
.diagram .rail { fill: none; stroke: ${colour.ink}; stroke-width: 2; stroke-linecap: round; }
.diagram .rail.trunk { stroke-width: 3; }
.diagram .rail.merged { stroke: ${colour.accent}; stroke-width: 2.5; }
.diagram .rail.abandoned { stroke: ${colour.grey}; stroke-dasharray: 4 5; }
.diagram .rail.back { stroke: ${colour.muted}; stroke-width: 1.5; stroke-dasharray: 1 5; }
.diagram .head { fill: ${colour.accent}; }
.diagram .head.back { fill: ${colour.muted}; }
.diagram .plate { fill: ${colour.card}; stroke: ${colour.ink}; stroke-width: 1.5; }
.diagram .plate.trunk { fill: ${colour.ink}; }
.diagram .plate.merged { stroke: ${colour.accent}; stroke-width: 2; }
.diagram .plate.abandoned { stroke: ${colour.grey}; }
.diagram .glyph { fill: none; stroke: ${colour.ink}; stroke-width: 1.6; stroke-linecap: round; stroke-linejoin: round; }
.diagram .glyph.abandoned { stroke: ${colour.muted}; }
.diagram .glyph.inverse { stroke: ${colour.card}; }
.diagram .glyph.bold { stroke-width: 2.4; }
.diagram .name, .diagram .score { font-weight: 600; text-anchor: middle; }
.diagram .name.trunk { fill: ${colour.card}; }
.diagram .name.abandoned, .diagram .score.abandoned { fill: ${colour.muted}; }
.diagram .score.merged { fill: ${colour.accent}; }
.diagram .caption { fill: ${colour.muted}; font-size: 11.5px; }
.diagram .caption.centred { text-anchor: middle; }
.diagram .score, .diagram .caption { paint-order: stroke; stroke: ${colour.card}; stroke-width: 4; stroke-linejoin: round; }
.diagram .disc { stroke: ${colour.card}; stroke-width: 2; }
.diagram .disc.STRONG_PASS { fill: ${colour.strong}; }
.diagram .disc.PASS { fill: ${colour.pass}; }
.diagram .disc.MARGINAL { fill: ${colour.marginal}; }
.diagram .disc.FAIL { fill: ${colour.fail}; }
.diagram .grade { fill: ${colour.card}; font-size: 11px; font-weight: 700; text-anchor: middle; }
.diagram .grade.MARGINAL { fill: ${colour.onMarginal}; }
.diagram .title { font-size: 17px; font-weight: 700; }
`;
