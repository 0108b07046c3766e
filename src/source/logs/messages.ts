import type { Opening, StartMessage } from "./format.ts";
import { type Cut, MAX_ENTRY_SIZE, NOT_TEXT } from "./lines.ts";

/** What a program that runs several others puts before each line of theirs. */
const MARGINS = [
  /[\w.-]{1,80} +\|(?: |$)/, // docker compose, foreman
  /\[(?:\d|[A-Za-z@][\w@/.:-]{0,80})\] /, // concurrently, kubectl --prefix; not a process id
  /[\w@/.-]{1,80}:(?:test|dev|start)[\w:-]{0,40}: /, // turbo
];
const MARGIN = new RegExp(`^(?:${MARGINS.map(({ source }) => source).join("|")})`);
const MAX_OPEN = 16;

interface OpenMessage {
  readonly opening: Opening;
  /** Its margin without the padding, which may change. */
  readonly program: string;
  readonly line: number;
  text: string;
  cut: Cut | undefined;
  /** Junk followed it. That is part of it only if it goes on afterwards. */
  hasGap: boolean;
}

/** Joins lines into messages. The lines of programs with different margins may interleave, so each has its own. */
export class Messages {
  firstTooLong: number | undefined;
  /** Of the lines that belong to no message. */
  firstJunk: number | undefined;
  private readonly formats: readonly StartMessage[];
  private lastFormat: StartMessage | undefined;
  private readonly behindMargins = new Map<string, OpenMessage>();
  private latest: OpenMessage | undefined;
  private lastNumber = 0;

  constructor(formats: readonly StartMessage[]) {
    this.formats = formats;
  }

  read(whole: string, number: number, cut?: Cut): void {
    const followsNul = number === this.lastNumber;
    this.lastNumber = number;
    if (whole === "" && (cut === "nul" || followsNul)) return this.skipJunk(this.latest, number);

    const margin = MARGIN.exec(whole)?.[0] ?? "";
    const program = margin && margin.replaceAll(" ", "");
    const line = whole.slice(margin.length);
    const own = program ? this.behindMargins.get(program) : undefined;
    // What looks like a margin may be a logger's own prefix, which its further lines lack, or SQL, as in `flags | 4`.
    const message = own ?? (program && this.latest?.program ? undefined : this.latest);
    const text = own ? line : whole;

    if (!followsNul && this.append(message, message?.opening.continues?.(text), cut)) return;
    const opening = this.start(line, number);
    if (opening) {
      this.begin({ opening, program, line: number, text: opening.text, cut, hasGap: false });
    } else if (followsNul) {
      this.skipJunk(message, number);
    } else if (!this.append(message, message?.opening.mayContinue?.(text), cut)) {
      if (cut === "nul" || NOT_TEXT.test(line)) this.skipJunk(message, number);
      else this.close(message);
    }
  }

  end(): void {
    for (const message of this.behindMargins.values()) this.close(message);
    this.close(this.latest);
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

  private begin(message: OpenMessage): void {
    if (!this.latest?.program) this.close(this.latest);
    if (message.program) {
      this.close(this.behindMargins.get(message.program));
      if (this.behindMargins.size === MAX_OPEN) this.close(this.behindMargins.values().next().value);
      this.behindMargins.set(message.program, message);
    }
    this.latest = message;
  }

  private append(message: OpenMessage | undefined, text: string | undefined, cut: Cut | undefined): boolean {
    if (!message || text === undefined) return false;
    if (message.hasGap) message.cut ??= "nul";
    if (message.cut) return true;
    if (message.text.length + text.length < MAX_ENTRY_SIZE) {
      message.text += (message.opening.separator ?? "\n") + text;
      message.cut = cut;
    } else {
      message.cut = "too-long";
    }
    return true;
  }

  private skipJunk(message: OpenMessage | undefined, number: number): void {
    if (!message?.cut) this.firstJunk ??= number;
    if (message) message.hasGap = true;
  }

  private close(message: OpenMessage | undefined): void {
    if (!message) return;
    const { opening, program, line, text, cut } = message;
    if (program) this.behindMargins.delete(program);
    if (message === this.latest) this.latest = undefined;
    if (cut === "too-long" && opening.close) this.firstTooLong ??= line;
    opening.close?.({ line, text, isCut: cut !== undefined });
  }
}
