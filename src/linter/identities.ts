import { digest } from "../config/package.ts";
import { groupedBy } from "../source/group-by.ts";
import { memo } from "../source/memo.ts";
import type { Snippet } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { normalise } from "../syntax/normalise.ts";
import type { Origin, Reported } from "./diagnostics.ts";

const LENGTH = 16;

function textOf({ variants }: Snippet): string {
  return variants.map(({ text }) => text).join("\0");
}

function placeOf({ active, span, origin }: Reported): string {
  // What is not analysed is reported once for a snippet, wherever its variants go wrong.
  const start = active.rule.on === "unread" ? origin.snippet.start : origin.variant.toFile(span).start;
  return `${active.rule.id} ${start}`;
}

/**
 * Gives findings the ids that baselines store. An id is a hash of the statement's tokens and of the marked ones. For
 * embedded SQL those are the tokens of its released reading, so that reading more of a statement changes no id.
 */
export class Identities {
  private readonly text: string;
  private readonly statements = new Map<Span, { readonly hash: string; readonly excerpt: string }>();
  private readonly unchanged = new Set<Snippet>();
  private released = new Map<string, Reported[]>();

  constructor(text: string) {
    this.text = text;
  }

  /** `lint` gives the findings of the released reading. It is called only if that differs where there are findings. */
  async recall(
    reported: readonly Reported[],
    released: readonly Snippet[],
    lint: () => Promise<Reported[]>,
  ): Promise<void> {
    const texts = new Map(released.map((snippet) => [snippet.start, textOf(snippet)]));
    const snippets = new Set(reported.map(({ origin }) => origin.snippet).filter(({ isEmbedded }) => isEmbedded));
    for (const snippet of snippets) if (texts.get(snippet.start) === textOf(snippet)) this.unchanged.add(snippet);
    if (this.unchanged.size === snippets.size) return;
    this.released = groupedBy(await lint(), placeOf);
  }

  excerptOf(origin: Origin): string {
    return this.statementOf(origin).excerpt;
  }

  of(finding: Reported): string {
    const { snippet, variant } = finding.origin;
    const former = this.released.get(placeOf(finding))?.shift();
    if (former) return this.ofTokens(former);
    if (!snippet.isEmbedded || this.unchanged.has(snippet)) return this.ofTokens(finding);
    // The released reading has no such finding. The code as it is written is as steady a thing to go by.
    const written = ({ start, end }: Span): string => this.text.slice(start, end).replace(/[\s,;'"`]/g, "");
    return digest(written(snippet), written(variant.toFile(finding.span))).slice(0, LENGTH);
  }

  private ofTokens({ span, origin }: Reported): string {
    return digest(this.statementOf(origin).hash, this.normalised(span, origin)).slice(0, LENGTH);
  }

  private normalised({ start, end }: Span, { variant, snippet }: Origin): string {
    return normalise(variant.text.slice(start, end), snippet.dialect);
  }

  private statementOf(origin: Origin): { readonly hash: string; readonly excerpt: string } {
    return memo(this.statements, origin.statement, () => {
      const whole = this.normalised(origin.statement, origin);
      return { hash: digest(whole), excerpt: whole.slice(0, 120).replaceAll("\uFFFC", "…") };
    });
  }
}
