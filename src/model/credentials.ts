const MASK = '***';

/** Patterns of credentials. In each, the first group is the text before the secret, which is kept. */
const CREDENTIALS = [
  // The password in a URL, or a token in the place of its user.
  /(:\/\/[^\s/:@]*:)[^\s/]+(?=@)/g,
  /(:\/\/)[^\s/:@]{8,}(?=@)/g,
  // The value of an environment variable, and of a flag or a field that is named as a secret.
  /([A-Z][A-Z\d]=)(?:"[^"]*"|'[^']*'|[^\s=]\S*)/g,
  /((?:auth|key|pass|pwd?|secret|sig|token)[\w-]{0,20}=)(?:"[^"]*"|'[^']*'|[^\s=]\S*)/gi,
  /((?:pass(?:word|wd|phrase)|secret|token|(?:api|access|private)[ -]?key|_key|密码|密钥)["'`*]* ?[:：=] ?)(?=\S*[\d_@!$])\S{6,}/gi,
  /((?:^| )(?:--(?:password|token|secret|api-key) |(?:-u|--user) [^\s:]+:))\S+/g,
  /(\b(?:Bearer|Basic) )(?=\S*\d)\S{8,}/gi,
  // Keys whose issuers give them a prefix.
  /(\b)(?:[spr]k[-_](?:ant|proj|live|test)[-_]|gh[oprsu]_|github_pat_|glpat-|xox[a-z]-|hf_(?=[A-Za-z]{30})|AKIA|ASIA|AIza|eyJ)[\w.-]{8,}/g,
  // A UUID, and the forty characters of an AWS secret.
  /(\b)[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi,
  /(^|\s)(?=\S*\d)(?=\S*[A-Z]{3})(?=\S*[a-z])[A-Za-z\d/+]{40}(?!\S)/g,
  // Any other long run of letters with digits scattered among them, also after a prefix such as `npm_`.
  /(^|[^a-z\d])(?=(?:[a-z]*\d+(?=[a-z])){3})[a-z\d]{20,}/gi,
];

/** Most names are plain words, which no pattern above can match, so they skip the search. */
const PLAIN_WORDS = /^[A-Z]?[a-z ]*$/;

/** Hides what looks like a key or a password in a short text that is about to become a name. */
export const maskCredentials = (text: string): string =>
  PLAIN_WORDS.test(text)
    ? text
    : CREDENTIALS.reduce((masked, pattern) => masked.replace(pattern, `$1${MASK}`), text);
