/** The colours of the picture. The page's own are in style.css. */
export interface Theme {
  /** One for each group colour, then one for points without a group. */
  palette: string[];
  globe: string;
  graticule: string;
  markerRing: string;
  markerEdge: string;
}

const DARK: Theme = {
  palette: [
    '#5aa9ff',
    '#ff9f45',
    '#4fd690',
    '#ff6b8b',
    '#b592ff',
    '#f5dc5b',
    '#3fd8e0',
    '#f78ae0',
    '#a9e05a',
    '#ff7657',
    '#8a94ff',
    '#f0c9a0',
    '#7d8aa3',
  ],
  globe: '#131c2e',
  graticule: '#34466b',
  markerRing: '#ffffff',
  markerEdge: '#0a0e17',
};

const LIGHT: Theme = {
  palette: [
    '#4a94ee',
    '#f79b3a',
    '#37b97a',
    '#ee5f84',
    '#a37cf0',
    '#e3c22e',
    '#27bfcb',
    '#e277cc',
    '#8fc53f',
    '#ec6a4a',
    '#717be6',
    '#c79c6e',
    '#a3adbe',
  ],
  globe: '#ffffff',
  graticule: '#bfcadb',
  markerRing: '#182033',
  markerEdge: '#ffffff',
};

export const darkScheme = matchMedia('(prefers-color-scheme: dark)');
export const currentTheme = (): Theme => (darkScheme.matches ? DARK : LIGHT);

/** The red, green and blue of `#rrggbb`, from 0 to 255. */
export const channelsOf = (colour: string): number[] => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
