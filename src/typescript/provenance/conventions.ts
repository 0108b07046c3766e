/**
 * One way in which a web framework hands a function the request. A parameter must fit every field that is set. Each
 * must show how the function is reached: one that is registered in another file may have any middleware before it.
 */
export interface RequestParameter {
  readonly name?: RegExp;
  readonly index?: number;
  /** The method that its function is registered with. */
  readonly givenTo?: RegExp;
  /** The name that its function is exported by, alone or inside a wrapper. */
  readonly exportedAs?: RegExp;
  /** A directive of its function or its file. */
  readonly directive?: string;
  readonly decorator?: RegExp;
  /** The parts of it that the client writes, as dotted paths with `()` after a method. An empty one is all of it. */
  readonly parts: readonly string[];
}

export interface Framework {
  readonly name: string;
  /** Where its requests are documented. */
  readonly docs: string;
  readonly parameters: readonly RequestParameter[];
  /** The calls that only send an answer, by their dotted names. */
  readonly responds?: RegExp;
  /** What its middleware reads the input by, before that is parsed. */
  readonly unparsed?: RegExp;
  /** The decorators, pipes and guards that check no row. */
  readonly checksNothing?: RegExp;
}

/** What libraries mean by the code around a query. */
export interface Conventions {
  readonly frameworks: readonly Framework[];
  /** The methods that give a router or a procedure something to run before its handlers. */
  readonly addsMiddleware: RegExp;
  /** The options that hold the values of a statement's placeholders. */
  readonly valueOptions: readonly string[];
  /** The methods of a prepared statement that take those values. */
  readonly valueMethods: readonly string[];
  /** The calls that give their first argument back in another form, by their dotted names. */
  readonly converts: RegExp;
  /** The same for those that give it back as `data`. */
  readonly convertsToData: RegExp;
  /** The calls that give back what their callback returns. */
  readonly runsCallback: RegExp;
  /** The properties under which an object names the row that it refers to. */
  readonly reference: readonly string[];
}
