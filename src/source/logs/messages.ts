import type { Opening, StartMessage } from "./format.ts";
import { type Cut, MAX_ENTRY_SIZE } from "./lines.ts";

/** What a program that runs several others puts before each line of theirs. */
const MARGINS = [
  /[\w.-]{1,80} +\|(?: |$)/, // docker compose, foreman
  /\[[\w@/.:-]{1,80}\] /, // concurrently, kubectl --prefix
  /[\w@/.-]{1,80}:(?:test|dev|start)[\w:-]{0,40}: /, // turbo
];
const MARGIN = new RegExp(`^(?:${MARGINS.map(({ source }) => source).join("|")})`);
const MAX_OPEN = 16;

interface OpenMessage {
  readonly opening: Opening;
  readonly line: number;
  text: string;
  cut: Cut | undefined;
}

/** Joins lines into messages. The lines of programs with different margins may interleave, so each has its own. */
export class Messages {
  firstTooLong: number | undefined;
  private readonly open = new Map<string, OpenMessage>();
  private readonly formats: readonly StartMessage[];
  private lastFormat: StartMessage | undefined;
  private unmargined: OpenMessage | undefined;
  private lastNumber = 0;
  private lastMargin = "";

  constructor(formats: readonly StartMessage[]) {
    this.formats = formats;
  }

  read(whole: string, number: number, cut?: Cut): void {
    const followsNul = number === this.lastNumber;
    this.lastNumber = number;
    const margin = MARGIN.exec(whole)?.[0] ?? "";
    const line = whole.slice(margin.length);
    const own = this.at(margin);
    // Until a message starts behind it, what looks like a margin may be SQL, as in `flags | 4`.
    const [message, text] = own ? [own, line] : [this.unmargined, whole];
    if (!followsNul) this.lastMargin = own ? margin : "";

    if (!followsNul && this.append(message, message?.opening.continues?.(text), cut)) return;
    const opening = this.start(line, number);
    if (opening) {
      this.begin(margin, { opening, line: number, text: opening.text, cut });
    } else if (followsNul) {
      // The message is cut already, but its format may be counting quotes to find its end.
      this.at(this.lastMargin)?.opening.continues?.(whole);
    } else if (!this.append(message, message?.opening.mayContinue?.(text), cut)) {
      this.close(own ? margin : "");
    }
  }

  end(): void {
    for (const margin of ["", ...this.open.keys()]) this.close(margin);
  }

  private at(margin: string): OpenMessage | undefined {
    return margin ? this.open.get(margin) : this.unmargined;
  }

  private start(line: string, number: number): Opening | undefined {
    const likely = this.lastFormat?.(line, number);
    if (likely) return likely;
    for (const format of this.formats) {
      const opening = format === this.lastFormat ? undefined : format(line, number);
      if (!opening) continue;
      this.lastFormat = format;
      return opening;
    }
    return undefined;
  }

  private begin(margin: string, message: OpenMessage): void {
    this.close(margin);
    if (margin) this.close("");
    if (this.open.size === MAX_OPEN) this.close([...this.open.keys()][0] ?? "");
    if (margin) this.open.set(margin, message);
    else this.unmargined = message;
    this.lastMargin = margin;
  }

  private append(message: OpenMessage | undefined, text: string | undefined, cut: Cut | undefined): boolean {
    if (!message || text === undefined) return false;
    if (message.cut) return true;
    if (message.text.length + text.length < MAX_ENTRY_SIZE) {
      message.text += (message.opening.separator ?? "\n") + text;
      message.cut = cut;
    } else {
      message.cut = "too-long";
    }
    return true;
  }

  private close(margin: string): void {
    const message = this.at(margin);
    if (!message) return;
    if (margin) this.open.delete(margin);
    else this.unmargined = undefined;
    const { opening, line, text, cut } = message;
    if (cut === "too-long" && opening.close) this.firstTooLong ??= line;
    opening.close?.({ line, text, isCut: cut !== undefined });
  }
}
