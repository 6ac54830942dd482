/** The system's choice of light or dark applies until the user makes one. */
const STORED_AS = 'airledger-theme';
const { dataset } = document.documentElement;

export function restoreTheme(): void {
  const theme = localStorage.getItem(STORED_AS);
  if (theme) dataset.theme = theme;
}

export function switchTheme(): void {
  const isDark = dataset.theme ? dataset.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  dataset.theme = isDark ? 'light' : 'dark';
  localStorage.setItem(STORED_AS, dataset.theme);
}
