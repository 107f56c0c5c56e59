import { exactNumber, parseRequestJson, type JsonObject, type JsonValue } from '#json';
import { messageOf } from '#wording';
import { getManyValues, isMany, none } from 'stream-chain/core';
import { jsoncParser, type JsoncToken } from 'stream-json/core/jsonc/parser.js';
import type { Text } from '../lines.js';
import type { JsonRecord } from './json-records.js';
import { contentOf, isOrdersKey, listsOrders, mayWrap, twoListsError, unwrap } from './wrappers.js';

const MAX_DEPTH = 64;
const MAX_WRAPPER_DEPTH = 3;
/** Array lengths that suggest a list of orders: above any list in an order but its lines, and above its lines. */
const LONG_LISTS = [200, 20_001];
const MAX_RECORD_LENGTH = 32 * 1024 * 1024;

/** Reads one or more JSON documents of any size, and holds one order at a time. */
export async function* readJsonDocument(text: Text): AsyncGenerator<JsonRecord[]> {
  const parse = jsoncParser({
    streamValues: false,
    streamWhitespace: false,
    streamComments: false,
    packComments: false,
    jsonStreaming: true,
  });
  const assembler = new RecordAssembler();
  const feed = (piece: string | typeof none) => {
    let tokens;
    try {
      tokens = parse(piece as string);
    } catch (cause) {
      const reason =
        piece === none ? 'it ends too early' : messageOf(cause).replace(/^Parser cannot parse input: /, '');
      throw new Error(`The file is not valid JSON at line ${assembler.line}: ${reason}.`, { cause });
    }
    if (isMany(tokens)) for (const token of getManyValues(tokens)) assembler.take(token);
  };
  for await (const piece of text()) {
    // The parser counts no lines, so it gets them one at a time.
    for (const line of piece.match(/[^\n]*\n|[^\n]+/g) ?? []) {
      const isFence = line.startsWith('```') && assembler.isBetweenDocuments;
      if (!isFence) feed(assembler.isBetweenDocuments ? line.replace(/^\ufeff/, '') : line);
      if (line.endsWith('\n')) assembler.line++;
    }
    if ((assembler.heldLength += piece.length) > MAX_RECORD_LENGTH) {
      throw new Error(
        `By line ${assembler.line}, more than 32 MB of JSON hold no whole order. The orders must be an array, ` +
          'on its own or under the key "orders".',
      );
    }
    yield assembler.records.splice(0);
  }
  feed(none);
  yield assembler.records;
}

interface Frame {
  container: JsonObject | JsonValue[];
  /** The key whose value comes next. */
  key: string;
  line: number;
  /** This array lists the orders, so its elements are emitted instead of kept. */
  isList: boolean;
  /** This array comes after the orders, so its elements are dropped. */
  isIgnored?: boolean;
}

class RecordAssembler {
  readonly records: JsonRecord[] = [];
  line = 1;
  /** About how much text has been read since the last record. */
  heldLength = 0;
  private readonly frames: Frame[] = [];
  /** The key of the list that this document's orders came from. */
  private listKey: string | undefined;
  private readonly lineOf = new WeakMap<object, number>();
  private needsCheck = false;

  get isBetweenDocuments(): boolean {
    return this.frames.length === 0;
  }

  take(token: JsoncToken): void {
    const { frames, line } = this;
    switch (token.name) {
      case 'startObject':
      case 'startArray': {
        if (frames.length > MAX_DEPTH)
          throw new Error(`The JSON is nested more than ${MAX_DEPTH} deep at line ${line}.`);
        const isArray = token.name === 'startArray';
        frames.push({ container: isArray ? [] : {}, key: '', line, isList: isArray && frames.length === 0 });
        return;
      }
      case 'endObject':
      case 'endArray': {
        const frame = frames.pop()!;
        const isHeld = frames.length <= MAX_WRAPPER_DEPTH + 1 && !frames.some(({ isList }) => isList);
        if (isHeld) this.lineOf.set(frame.container, frame.line);
        return this.add(frame.container, frame.line);
      }
      case 'keyValue':
        frames.at(-1)!.key = this.noted(token.value);
        return;
      case 'stringValue':
        return this.add(this.noted(token.value), line);
      case 'numberValue':
        this.needsCheck ||= token.value.length > 30 || /e/i.test(token.value);
        return this.add(exactNumber(token.value), line);
      case 'nullValue':
      case 'trueValue':
      case 'falseValue':
        return this.add(token.value, line);
    }
  }

  private noted(text: string): string {
    this.needsCheck ||= text.includes('\0') || !text.isWellFormed();
    return text;
  }

  private add(value: JsonValue, line: number): void {
    const frame = this.frames.at(-1);
    if (!frame) {
      if (this.listKey === undefined) this.emit(unwrap(value), line);
      else if (!isOrdersKey(this.listKey) && contentOf(value as JsonObject)?.length) {
        throw twoListsError(this.listKey);
      }
      this.listKey = undefined;
    } else if (frame.isIgnored) {
      this.heldLength = 0;
    } else if (frame.isList) {
      this.emit(this.frames.length === 1 ? unwrap(value) : [value], line);
    } else if (Array.isArray(frame.container)) {
      const length = frame.container.push(value);
      if (length === 1 || LONG_LISTS.includes(length)) this.considerList(frame, frame.container, line);
    } else if (frame.key === '__proto__') {
      Object.defineProperty(frame.container, frame.key, { value, enumerable: true, configurable: true });
    } else frame.container[frame.key] = value;
  }

  private considerList(frame: Frame, elements: JsonValue[], line: number): void {
    if (this.frames.length > MAX_WRAPPER_DEPTH + 1) return;
    const around = this.frames.slice(0, -1);
    if (around.some(({ container }) => Array.isArray(container))) return;
    const { container: parent, key } = around.pop()!;
    if (!around.every((outer) => mayWrap(outer.container as JsonObject, outer.key))) return;
    if (isOrdersKey(this.listKey)) return void (frame.isIgnored = true);
    // A short list may yet prove to be part of an order, such as its refunds.
    if (elements.length === 1 && !isOrdersKey(key)) return;
    if (!listsOrders(parent as JsonObject, key, elements[0], elements.length === LONG_LISTS[1])) return;
    if (this.listKey !== undefined) throw twoListsError(this.listKey);
    [this.listKey, frame.isList] = [key, true];
    this.emit(elements.splice(0), line);
  }

  private emit(values: JsonValue[], from: number): void {
    for (const value of values) {
      const line = this.lineOf.get(value as object) ?? from;
      const text = this.needsCheck ? JSON.stringify(value) : undefined;
      try {
        // `parseRequestJson` refuses what the server could not store.
        this.records.push({ line, value: text === undefined ? value : parseRequestJson(text) });
      } catch (error) {
        this.records.push({ line, text, fault: messageOf(error) });
      }
    }
    [this.heldLength, this.needsCheck] = [0, false];
  }
}
