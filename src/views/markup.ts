/** Text that stays text in HTML and XML, also in an attribute. XML has no way at all to hold the last few. */
export const markup = (text: string): string =>
  text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`).replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd");
