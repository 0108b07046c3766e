import { standInFor } from "../syntax/lexer/stand-ins.ts";

/** Each code page, with a character of two bytes as it reads in Latin-1. GBK's pattern covers Big5's too. */
const CODE_PAGES = [
  { name: "shift_jis", pair: /[\x81-\x9F\xE0-\xFC][^]/g },
  { name: "gbk", pair: /[\x81-\xFE][^]/g },
];
const PUNCTUATION = /[@[\\\]^`{|}~]/;

function isValidIn(codePage: string, bytes: Buffer): boolean {
  try {
    new TextDecoder(codePage, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** An accent mostly follows a plain letter, and a run of Japanese or Chinese mostly does not. */
function looksWestern(latin1: string): boolean {
  const runs = latin1.match(/[a-z]?[\x80-\xFF][\x40-\xFF]*/gi) ?? [];
  return runs.filter((run) => /^[a-z]/i.test(run)).length * 2 > runs.length;
}

function pairsItsBackticks(text: string): boolean {
  return text.split("`").length % 2 === 1;
}

/**
 * In Shift JIS and GBK a character's second byte may read as `\` or a backtick, which would move the end of a string.
 * Those bytes get stand-ins. The rest of `text`, which has a character for each byte, is left as it is, because
 * baseline ids are made from it.
 */
export function withSecondBytesMasked(text: string, bytes: Buffer): string {
  const latin1 = bytes.toString("latin1");
  const codePage = CODE_PAGES.find(({ name }) => isValidIn(name, bytes));
  if (!codePage || looksWestern(latin1)) return text;
  let masked = "";
  for (const { index } of latin1.matchAll(codePage.pair)) {
    const second = latin1.charAt(index + 1);
    if (PUNCTUATION.test(second)) masked += text.slice(masked.length, index + 1) + standInFor(second);
  }
  masked += text.slice(masked.length);
  return pairsItsBackticks(text) && !pairsItsBackticks(masked) ? text : masked;
}
