/** A text as one word of a shell command. */
export function quotedWord(text: string): string {
  if (/^[\w.:/-][\w.:/@-]*$/.test(text)) return text;
  // Double quotes are preferred, since they also work on Windows. But a shell still acts on these characters in them.
  const needsSingleQuotes = /["$`\\!%]/.test(text);
  return needsSingleQuotes ? `'${text.replaceAll("'", String.raw`'\''`)}'` : `"${text}"`;
}
